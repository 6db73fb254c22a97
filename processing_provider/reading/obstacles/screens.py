"""Turns the obstacles that are seen under or through into core's screens."""

from __future__ import annotations

from typing import Sequence

from ....core.domain.screens import Screen, Screens
from ...host.log import Log
from ...translation import tr
from ..cells.shapes import POLYGON, lines_of
from ..tables.reprojection import single_parts
from .layer import DrawnObstacle


def screens_of(drawn: Sequence[DrawnObstacle], log: Log) -> Screens:
    """On the cells of the whole DEM."""
    screens = []
    for each in drawn:
        log.stop_if_cancelled()
        for part in single_parts(each.geometry):
            paths = [[(p.y(), p.x()) for p in line.asPolyline()] for line in lines_of(part)]
            is_area = part.type() == POLYGON
            screens.append(Screen(paths, each.base_m, each.height_m, each.opacity, is_area))
    if screens:
        message = tr(
            "Obstacles that are seen under or through, and so are not raised: {:,}. The ground "
            "under them is watched. A radio signal ignores them."
        )
        log.note(message.format(len(screens)))
    return Screens(screens)
