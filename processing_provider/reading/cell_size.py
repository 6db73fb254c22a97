"""The size of a DEM's cells on the ground, whatever its CRS."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np
from qgis.core import QgsCsException, QgsDistanceArea, QgsPointXY

from ...core.errors import InputError
from ...core.window import Window
from ..job import Job
from ..translation import tr
from .crs import describe_extent, metres_per_unit, name_of
from .grid import Grid

# A projection whose scale is this near to 1 is taken at its word.
_TRUE_TO_SCALE = 0.01
_NOTABLE_VARIATION = 0.02
_NOTABLE_SKEW_DEG = 2.0


class CellSize(NamedTuple):
    """`up_deg` is the azimuth of the grid's top, clockwise from the CRS's grid north."""

    width_m: float
    height_m: float
    up_deg: float


def measure_cells(grid: Grid, window: Window, dem_name: str, job: Job) -> CellSize:
    """Measure at the window's centre, and warn where one size does not fit all of it."""
    ruler = _Ruler(grid, job)
    if not grid.crs.isValid():
        message = tr(
            '"{layer}" has no CRS, so its coordinates are taken to be metres. If they are not, '
            "set its CRS in the layer's properties."
        )
        job.log.warn(message.format(layer=dem_name))
    rows = np.linspace(window.top + 0.5, window.bottom - 0.5, 3)
    cols = np.linspace(window.left + 0.5, window.right - 0.5, 3)
    width_m, height_m, skew_deg = ruler.cell_at(rows[1], cols[1])
    if not (width_m > 0 and height_m > 0):
        message = tr('"{layer}" spans {extent}, which is not on Earth. Set its right CRS.')
        extent = describe_extent(grid.extent(window), grid.crs)
        raise InputError(message.format(layer=dem_name, extent=extent))

    sizes_m = np.array([ruler.cell_at(*cell)[:2] for cell in itertools.product(rows, cols)])
    variation = np.max((np.nanmax(sizes_m, 0) - np.nanmin(sizes_m, 0)) / (width_m, height_m))
    if variation > _NOTABLE_VARIATION:
        message = tr(
            'The true size of the cells of "{layer}" varies by {variation:.1%} across the job, '
            "and so will distances. Watch a smaller area, or reproject the DEM to a local CRS."
        )
        job.log.warn(message.format(layer=dem_name, variation=variation))
    if skew_deg > _NOTABLE_SKEW_DEG:
        message = tr(
            'The cells of "{layer}" are skewed by {skew:.0f}° on the ground, which bends '
            "distances and directions. Reproject the DEM to a local CRS."
        )
        job.log.warn(message.format(layer=dem_name, skew=skew_deg))

    _, x_per_col, x_per_row, _, y_per_col, y_per_row = grid.transform
    nominal_m = np.hypot((x_per_col, x_per_row), (y_per_col, y_per_row)) * ruler.metres_per_unit
    if not grid.crs.isGeographic() and np.allclose(
        (width_m, height_m), nominal_m, _TRUE_TO_SCALE, 0
    ):
        width_m, height_m = map(float, nominal_m)
    message = tr('Cells of "{layer}" ({crs}) are {width:.4g} by {height:.4g} m.')
    job.log.log(
        message.format(layer=dem_name, crs=name_of(grid.crs), width=width_m, height=height_m)
    )
    return CellSize(width_m, height_m, _up_deg(grid, rows[1], cols[1]))


def _up_deg(grid: Grid, row: float, col: float) -> float:
    (x, y), (up_x, up_y) = grid.to_map(row, col), grid.to_map(row - 1, col)
    # A degree of longitude shrinks toward the poles.
    shrinkage = math.cos(math.radians(y)) if grid.crs.isGeographic() else 1
    return math.degrees(math.atan2((up_x - x) * shrinkage, up_y - y))


class _Ruler:
    """Measures on the CRS's ellipsoid, or on the map where it has none."""

    def __init__(self, grid: Grid, job: Job) -> None:
        self._grid = grid
        self.metres_per_unit = metres_per_unit(grid.crs)
        self._ellipsoid = QgsDistanceArea()
        if grid.crs.isValid() and grid.crs.ellipsoidAcronym():
            self._ellipsoid.setSourceCrs(grid.crs, job.context.transformContext())
            self._ellipsoid.setEllipsoid(grid.crs.ellipsoidAcronym())

    def cell_at(self, row: float, col: float) -> tuple[float, float, float]:
        """Width and height in metres, and degrees off a right angle. NaN off the Earth."""
        width_m, height_m, rising_m, falling_m = (
            self._span_m(
                self._grid.to_map(row - down, col - right),
                self._grid.to_map(row + down, col + right),
            )
            for down, right in ((0, 0.5), (0.5, 0), (-0.5, 0.5), (0.5, 0.5))
        )
        # The diagonals of a parallelogram differ by its skew.
        sine = abs(rising_m**2 - falling_m**2) / (4 * width_m * height_m)
        return width_m, height_m, math.degrees(math.asin(min(sine, 1)))

    def _span_m(self, start: tuple[float, float], end: tuple[float, float]) -> float:
        """NaN where it cannot be measured, which QGIS reports as 0."""
        if not self._ellipsoid.willUseEllipsoid():
            return math.dist(start, end) * self.metres_per_unit or math.nan
        try:
            return self._ellipsoid.measureLine(QgsPointXY(*start), QgsPointXY(*end)) or math.nan
        except QgsCsException:
            return math.nan
