"""Warns where it matters which north a direction counts from."""

from __future__ import annotations

from ...host.log import Log
from ...translation import tr

# More than UTM's north is ever off, within its zones.
_NOTABLE_DEG = 3.5
# For a narrow view, a turn by this share of its width is notable too.
_NOTABLE_SHARE_OF_VIEW = 0.1


def warn_of_grid_north(layer_name: str, angle_deg: float, hfov_deg: float, log: Log) -> None:
    """For directions that were taken to be from grid north, which is `angle_deg` off true."""
    if abs(angle_deg) > min(_NOTABLE_DEG, _NOTABLE_SHARE_OF_VIEW * hfov_deg):
        message = tr(
            'The directions of "{layer}" are taken to be from the grid north of the DEM, which is '
            "{angle:.1f}° off true north there. If they come from a compass or a GPS, set "
            '"Directions that you give count from" (AZIMUTH_NORTH, Advanced) to true north.'
        )
        log.warn(message.format(layer=layer_name, angle=abs(angle_deg)))
