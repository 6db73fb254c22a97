"""Lengths and directions on the ground, whatever the CRS."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from osgeo import osr
from qgis.core import QgsPoint

from ...core.runtime.errors import InputError
from ..host.gdal_errors import gdal_errors
from .crs import metres_per_unit, wkt_of
from .grid import Grid

# Finer than any compass, and coarser than the noise of the measurement.
_NORTH_DECIMALS = 3
_KEPT_PLACES = 4096


class Ruler:
    """Measures on the CRS's ellipsoid, or on the map where it has none.

    QGIS's own ruler gives 0 in some CRSs that have no EPSG code.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid, self._crs = grid, osr.SpatialReference(wkt_of(grid.crs))
        self._to_angles = None
        # Each sensor is asked about several times, and again after every edit of another.
        self._north_deg = lru_cache(_KEPT_PLACES)(self._north_at_deg)
        if self._crs.IsProjected() or self._crs.IsGeographic():
            geographic = self._crs.CloneGeogCS()
            for crs in (self._crs, geographic):
                crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
            self._to_angles = osr.CoordinateTransformation(self._crs, geographic)

    def cell_at(self, row: float, col: float) -> tuple[float, float, float]:
        """Width and height in metres, and degrees off a right angle. NaN off the planet."""
        across = self._position_m(row, col + 0.5) - self._position_m(row, col - 0.5)
        down = self._position_m(row + 0.5, col) - self._position_m(row - 0.5, col)
        width_m, height_m = math.hypot(*across), math.hypot(*down)
        skew = math.atan2(abs(across @ down), math.hypot(*np.cross(across, down)))
        return width_m, height_m, math.degrees(skew)

    def up_deg(self, row: float, col: float) -> float:
        """The azimuth of the grid's top, clockwise from the CRS's grid north."""
        (x, y), (up_x, up_y) = self._grid.to_map(row, col), self._grid.to_map(row - 1, col)
        # A degree of longitude shrinks toward the poles.
        shrinkage = math.cos(math.radians(y)) if self._grid.crs.isGeographic() else 1
        return math.degrees(math.atan2((up_x - x) * shrinkage, up_y - y))

    def true_north_deg(self, point: QgsPoint) -> float:
        """Add this to a true bearing there to get an azimuth from grid north. 0 without a CRS."""
        return self._north_deg(point.x(), point.y())

    def _north_at_deg(self, at_x: float, at_y: float) -> float:
        if self._to_angles is None or self._crs.IsGeographic():
            return 0.0
        row, col = self._grid.to_cells(at_x, at_y)
        place = self._position_m(row, col)
        if np.isnan(place).any():
            return 0.0
        down = self._position_m(row + 0.5, col) - self._position_m(row - 0.5, col)
        across = self._position_m(row, col + 0.5) - self._position_m(row, col - 0.5)
        east = np.array([-place[1], place[0], 0])
        # The step along the meridian, which goes neither east nor west.
        x, y = self._grid.to_map(row - across @ east, col + down @ east)
        return round(math.degrees(math.atan2(x - at_x, y - at_y)), _NORTH_DECIMALS)

    def _position_m(self, row: float, col: float) -> NDArray:
        """In space, from the planet's centre."""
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


@lru_cache(2)
def ruler_of(grid: Grid) -> Ruler:
    """One for all that a run reads and writes, so that it measures each place once."""
    return Ruler(grid)
