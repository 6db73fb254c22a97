"""The size of a DEM's cells on the ground, whatever its CRS."""

from __future__ import annotations

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from osgeo import osr

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...gdal_errors import gdal_errors
from ...log import Log
from ...mapped.crs import describe_extent, metres_per_unit, name_of, wkt_of
from ...mapped.grid import CellSize, Grid
from ...translation import tr

# A projection whose scale is this near to 1 is taken at its word.
_TRUE_TO_SCALE = 0.01
_NOTABLE_VARIATION = 0.02
_NOTABLE_SKEW_DEG = 2.0


def measure_cells(grid: Grid, window: Window, dem_name: str, log: Log) -> CellSize:
    """Measure at the window's centre, and warn where one size does not fit all of it."""
    ruler = _Ruler(grid)
    if not grid.crs.isValid():
        message = tr(
            '"{layer}" has no CRS, so its coordinates are taken to be metres. If they are not, '
            "set its CRS in the layer's properties."
        )
        log.warn(message.format(layer=dem_name))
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
        log.warn(message.format(layer=dem_name, variation=variation))
    if skew_deg > _NOTABLE_SKEW_DEG:
        message = tr(
            'The cells of "{layer}" are skewed by {skew:.0f}° on the ground, which bends '
            "distances and directions. Reproject the DEM to a local CRS."
        )
        log.warn(message.format(layer=dem_name, skew=skew_deg))

    _, x_per_col, x_per_row, _, y_per_col, y_per_row = grid.transform
    nominal_m = np.hypot((x_per_col, x_per_row), (y_per_col, y_per_row)) * metres_per_unit(grid.crs)
    if not grid.crs.isGeographic() and np.allclose(
        (width_m, height_m), nominal_m, _TRUE_TO_SCALE, 0
    ):
        width_m, height_m = map(float, nominal_m)
    message = tr('Cells of "{layer}" ({crs}) are {width:.4g} by {height:.4g} m.')
    log.log(message.format(layer=dem_name, crs=name_of(grid.crs), width=width_m, height=height_m))
    return CellSize(width_m, height_m, _up_deg(grid, rows[1], cols[1]))


def _up_deg(grid: Grid, row: float, col: float) -> float:
    (x, y), (up_x, up_y) = grid.to_map(row, col), grid.to_map(row - 1, col)
    # A degree of longitude shrinks toward the poles.
    shrinkage = math.cos(math.radians(y)) if grid.crs.isGeographic() else 1
    return math.degrees(math.atan2((up_x - x) * shrinkage, up_y - y))


class _Ruler:
    """Measures on the CRS's ellipsoid, or on the map where it has none.

    QGIS's own ruler gives 0 in some CRSs that have no EPSG code.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid, self._crs = grid, osr.SpatialReference(wkt_of(grid.crs))
        self._to_angles = None
        if self._crs.IsProjected() or self._crs.IsGeographic():
            geographic = self._crs.CloneGeogCS()
            for crs in (self._crs, geographic):
                crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
            self._to_angles = osr.CoordinateTransformation(self._crs, geographic)

    def cell_at(self, row: float, col: float) -> tuple[float, float, float]:
        """Width and height in metres, and degrees off a right angle. NaN off the Earth."""
        across = self._position_m(row, col + 0.5) - self._position_m(row, col - 0.5)
        down = self._position_m(row + 0.5, col) - self._position_m(row - 0.5, col)
        width_m, height_m = math.hypot(*across), math.hypot(*down)
        skew = math.atan2(abs(across @ down), math.hypot(*np.cross(across, down)))
        return width_m, height_m, math.degrees(skew)

    def _position_m(self, row: float, col: float) -> NDArray:
        """In space, from the Earth's centre."""
        x, y = self._grid.to_map(row, col)
        if self._to_angles is None:
            return np.array([x, y, 0]) * metres_per_unit(self._grid.crs)
        try:
            with gdal_errors(""):
                angles = self._to_angles.TransformPoint(float(x), float(y))[:2]
        except InputError:
            angles = math.inf, math.inf
        longitude, latitude = np.multiply(angles, self._crs.GetAngularUnits())
        if not abs(latitude) <= math.pi / 2 + 1e-9:
            return np.full(3, np.nan)
        major_m, minor_m = self._crs.GetSemiMajor(), self._crs.GetSemiMinor()
        reduced = math.atan2(minor_m * math.sin(latitude), major_m * math.cos(latitude))
        from_axis_m = major_m * math.cos(reduced)
        return np.array(
            [
                from_axis_m * math.cos(longitude),
                from_axis_m * math.sin(longitude),
                minor_m * math.sin(reduced),
            ]
        )
