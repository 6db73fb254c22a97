"""The CRS in which a plan is drawn: one in which a scale holds."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
)

from ....core.domain.sensor import Sensor
from ...geo.crs import is_on_globe, metres_per_unit, wkt_of
from ...geo.grid import CellSize, Grid
from ...host.gdal_errors import gdal_errors
from ...translation import tr
from ..files.in_memory import memory_folder, write_image
from ..files.table import Table

# A ruler laid on the paper is no better than this.
_SCALE_TOLERANCE = 0.005
_PLAIN_METRES = 'LOCAL_CS["Plan",LOCAL_DATUM["Plan",0],UNIT["metre",1]]'
_CONTROL_POINTS_A_SIDE = 5


class Projection:
    """The job's own CRS; but in place of degrees or Mercator, a local transverse Mercator."""

    def __init__(self, grid: Grid, cell: CellSize, middle: QgsPointXY) -> None:
        self._grid, self._cell = grid, cell
        self.crs = self.job_crs = grid.crs
        self._to_map: QgsCoordinateTransform | None = None
        if not grid.crs.isValid():
            self.crs = QgsCoordinateReferenceSystem.fromWkt(_PLAIN_METRES)
        elif is_on_globe(grid.crs) and not _is_true_to_scale(grid, cell):
            self.crs = _centred_on(middle, grid.crs)
            context = QgsCoordinateTransformContext()
            self._to_map = QgsCoordinateTransform(grid.crs, self.crs, context)

    def shape(self, in_job: QgsGeometry) -> QgsGeometry:
        shape = QgsGeometry(in_job)
        if self._to_map is not None and not shape.isNull():
            shape.transform(self._to_map)
        return shape

    def table(self, in_job: Table) -> Table:
        return replace(in_job, geometries=list(map(self.shape, in_job.geometries)), crs=self.crs)

    def extent(self, outline: QgsGeometry) -> QgsRectangle:
        return self.shape(outline.densifyByCount(8)).boundingBox()

    def azimuth_deg(self, sensor: Sensor) -> float:
        """From the top of the map."""
        turn = math.radians(sensor.azimuth_deg)
        row, col, (width_m, height_m, _) = sensor.row + 0.5, sensor.col + 0.5, self._cell
        here = self._point(self._grid, row, col)
        ahead = (row - math.cos(turn) * width_m / height_m, col + math.sin(turn))
        return float(here.azimuth(self._point(self._grid, *ahead)) % 360)

    def write_picture(self, path: str, image: NDArray, grid: Grid) -> None:
        """A GeoTIFF with north up, of a picture that lies on `grid`."""
        if self._to_map is None and not grid.is_rotated:
            write_image(path, image, Grid(grid.transform, grid.window.shape, self.crs))
            return
        # Points that are carried forward find their way over the date line, as GDAL's may not.
        rows, cols = (np.linspace(0, size, _CONTROL_POINTS_A_SIDE) for size in image.shape[:2])
        places = [(self._point(grid, row, col), row, col) for row in rows for col in cols]
        points = [gdal.GCP(at.x(), at.y(), 0, col, row) for at, row, col in places]
        with memory_folder() as folder, gdal_errors(tr("The map cannot be drawn.")):
            write_image(f"{folder}/plain.tif", image)
            plain = gdal.Open(f"{folder}/plain.tif", gdal.GA_Update)
            plain.SetGCPs(points, wkt_of(self.crs))
            gdal.Warp(path, plain, format="GTiff", tps=True, resampleAlg="bilinear")
            del plain

    def _point(self, grid: Grid, row: float, col: float) -> QgsPointXY:
        point = QgsPointXY(*grid.to_map(row, col))
        return self._to_map.transform(point) if self._to_map else point


def _is_true_to_scale(grid: Grid, cell: CellSize) -> bool:
    _, x_per_col, x_per_row, _, y_per_col, y_per_row = grid.transform
    steps = np.hypot((x_per_col, x_per_row), (y_per_col, y_per_row)) * metres_per_unit(grid.crs)
    is_true = np.allclose(steps, (cell.width_m, cell.height_m), _SCALE_TOLERANCE, 0)
    return bool(is_true) and not grid.crs.isGeographic()


def _centred_on(
    middle: QgsPointXY, crs: QgsCoordinateReferenceSystem
) -> QgsCoordinateReferenceSystem:
    own = osr.SpatialReference(wkt_of(crs))
    local = own.CloneGeogCS()
    for each in (own, local):
        each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    angles = osr.CoordinateTransformation(own, local).TransformPoint(middle.x(), middle.y())
    east_deg, north_deg = np.degrees(np.multiply(angles[:2], local.GetAngularUnits()))
    local.SetTM(north_deg, (east_deg + 180) % 360 - 180, 1, 0, 0)
    return QgsCoordinateReferenceSystem.fromWkt(local.ExportToWkt())
