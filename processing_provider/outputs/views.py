"""The layer of wedges that show where each sensor looks."""

from __future__ import annotations

from itertools import compress

from qgis.core import QgsWkbTypes

from ..geo.fields import TYPE_FIELD
from ..geo.result import Result
from ..geo.wedge import wedge
from ..parameters.declare import POLYGONS, Parameter, features_output
from ..translation import tr
from .base import TableOutput
from .files.columns import column
from .files.table import Table
from .sensors.style import paint_views
from .sensors.table import sensor_columns
from .styles.style import Level, Style


class ViewLayer(TableOutput):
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
