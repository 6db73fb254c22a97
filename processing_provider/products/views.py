"""The layer of wedges that show where each sensor looks."""

from __future__ import annotations

import math
from itertools import compress

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ..mapped.deployment import MappedSensor
from ..mapped.fields import TYPE_FIELD
from ..mapped.grid import CellSize, Grid
from ..mapped.result import Result
from ..parameters.declare import POLYGONS, Parameter, features_output
from ..styles import Level, Style, paint_views
from ..translation import tr
from ..writing.columns import column
from ..writing.sensors import sensor_columns
from ..writing.table import Table
from .base import TableProduct

_ARC_STEP_DEG = 3


class ViewLayer(TableProduct):
    name = "OUTPUT_VIEWS"
    style = Style(paint_views, Level.AREAS)

    def parameter(self) -> Parameter:
        help_text = tr(
            "A wedge for each sensor: its range and field of view, whatever the terrain hides."
        )
        return features_output(self.name, tr("Fields of view"), help_text, POLYGONS)

    def table(self, result: Result) -> Table:
        sensors = result.deployment.sensors
        looks = [not each.sensor.kind.relay for each in sensors]
        wedges = [wedge(each, result.grid, result.cell) for each in compress(sensors, looks)]
        columns = sensor_columns(result.deployment, result.figures)
        if any(each.type_name for each in sensors):
            columns.append(column(TYPE_FIELD, str, [each.type_name or None for each in sensors]))
        columns = [each._replace(values=list(compress(each.values, looks))) for each in columns]
        return Table(columns, wedges, QgsWkbTypes.Type.Polygon, result.grid.crs)


def wedge(mapped: MappedSensor, grid: Grid, cell: CellSize) -> QgsGeometry:
    """From the minimum range out to the range, in metres on the ground whatever the CRS."""
    kind = mapped.sensor.kind
    offsets_deg = (
        np.linspace(-0.5, 0.5, math.ceil(kind.hfov_deg / _ARC_STEP_DEG) + 1) * kind.hfov_deg
    )
    bearings = np.radians(mapped.sensor.azimuth_deg + offsets_deg)
    row, col = grid.to_cells(mapped.point.x(), mapped.point.y())

    def arc(radius_m: float) -> list[QgsPointXY]:
        rows = row - radius_m * np.cos(bearings) / cell.height_m
        cols = col + radius_m * np.sin(bearings) / cell.width_m
        return [QgsPointXY(x, y) for x, y in zip(*grid.to_map(rows, cols))]

    outer, inner = arc(kind.range_m), arc(kind.min_range_m)[::-1] if kind.min_range_m else []
    if kind.pans:
        rings = [outer + (inner or [QgsPointXY(mapped.point)])]
    else:
        rings = [ring[:-1] for ring in (outer, inner) if ring]
    return QgsGeometry.fromPolygonXY([[*ring, ring[0]] for ring in rings])
