"""How the gain of a site, and the height that a target needs, look on the map."""

from __future__ import annotations

import math

from qgis.core import QgsRasterLayer

from ...translation import tr
from .rasters import paint_bands

# Shares of the greatest gain. The bands narrow toward it, as only the best sites matter.
_GAIN_BANDS = (
    (0.1, "#1b0c41"),
    (0.25, "#4a0c6b"),
    (0.4, "#781c6d"),
    (0.55, "#b0325b"),
    (0.7, "#dd513a"),
    (0.85, "#f98e09"),
    (0.95, "#f9cb35"),
    (1.0, "#fcffa4"),
)
_HEIGHT_BANDS_M = (
    (0.0, "#fde725"),
    (2.0, "#7ad151"),
    (10.0, "#22a884"),
    (30.0, "#2a788e"),
    (100.0, "#414487"),
    (math.inf, "#440154"),
)


def paint_gain(layer: QgsRasterLayer) -> None:
    """Dark where a sensor adds little, and brightest where it adds most."""
    greatest = layer.dataProvider().bandStatistics(1).maximumValue
    greatest, bands, low = greatest if greatest > 0 else 1.0, [], 0.0
    for share, colour in _GAIN_BANDS:
        high = share * greatest
        label = tr("{low:.3g} to {high:.3g}").format(low=low, high=high)
        bands.append((high if share < 1 else math.inf, colour, label))
        low = high
    paint_bands(layer, bands)


def paint_height_needed(layer: QgsRasterLayer) -> None:
    """Bright where the ground itself is in sight, and darker the deeper it is hidden."""
    bands, low_m = [], 0.0
    for high_m, colour in _HEIGHT_BANDS_M:
        label = tr("over {low:g} m") if high_m == math.inf else tr("up to {high:g} m")
        text = label.format(low=low_m, high=high_m) if high_m else tr("the ground is in sight")
        bands.append((high_m, colour, text))
        low_m = high_m
    paint_bands(layer, bands)
