"""Level ground, for a site that comes without a DEM."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsRectangle

from ....core.domain.window import Window
from ...geo.crs import metres_per_unit
from ...geo.grid import Grid
from ...translation import tr
from .height_unit import HeightUnit

# Further than a camera shows any useful detail. Only what is within reach is ever read.
_MARGIN_M = 2000.0
_CELL_SIZES_M = (0.5, 1.0, 2.0, 5.0, 10.0)
# Of the rectangle round the site: as many as a search takes seconds for.
_MOST_CELLS = 1_500_000


class FlatGround:
    """Height 0, on square cells round `site`, which is in `crs`.

    Cells start at multiples of their size, so they lie alike whatever else is on the map.
    """

    def __init__(
        self, site: QgsRectangle, crs: QgsCoordinateReferenceSystem, cell_m: float | None
    ) -> None:
        self.name, self.unit = tr("flat ground"), HeightUnit(1.0, "")
        unit_m = metres_per_unit(crs)
        self.cell_m = cell_m or fitting_cell_m(site.area() * unit_m**2)
        step, box = self.cell_m / unit_m, site.buffered(_MARGIN_M / unit_m)
        left, top = math.floor(box.xMinimum() / step), math.ceil(box.yMaximum() / step)
        shape = math.ceil(box.height() / step) + 1, math.ceil(box.width() / step) + 1
        self.grid = Grid((left * step, step, 0, top * step, 0, -step), shape, crs)

    def read(self, window: Window, floor_m: float = -math.inf) -> NDArray[np.float32]:
        heights_m = np.full(window.shape, np.nan, np.float32)
        heights_m[window.intersection(self.grid.window).relative_to(window).slices] = 0
        return heights_m


def fitting_cell_m(area_m2: float) -> float:
    fitting = (size_m for size_m in _CELL_SIZES_M if area_m2 <= _MOST_CELLS * size_m**2)
    return next(fitting, _CELL_SIZES_M[-1])


def utm_zone_at(degrees: QgsPointXY) -> QgsCoordinateReferenceSystem:
    zone = int((degrees.x() + 180) % 360 // 6) + 1
    return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if degrees.y() >= 0 else 32700) + zone}")
