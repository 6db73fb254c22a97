"""The layer of the runs from sensors to hubs."""

from __future__ import annotations

from qgis.core import (
    QgsGeometry,
    QgsLineSymbol,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..geo.fields import COST_FIELD, HUB_FIELD, ID_FIELD, RUN_FIELD
from ..geo.palette import CABLE
from ..geo.result import Result
from ..parameters.declare import LINES, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput
from .files.columns import column
from .files.table import Table
from .styles.style import Level, Style


def _paint(layer: QgsVectorLayer) -> None:
    symbol = QgsLineSymbol.createSimple({"line_color": CABLE, "line_width": "0.4"})
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


class RunLayer(TableOutput):
    name = "OUTPUT_RUNS"
    style = Style(_paint, Level.LINES)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A line from each new sensor to its hub, with its cost and its length, which includes "
            "the sensor's height."
        )
        return features_output(self.name, tr("Runs to the hubs"), help_text, LINES)

    def why_empty(self, subject: Subject) -> str:
        if subject.study.hubs is None:
            return tr("The layer of runs is empty. Give hubs for them to lead to.")
        return ""

    def table(self, result: Result) -> Table:
        runs = [(each.sensor_id, each.run) for each in result.deployment.sensors if each.run]
        columns = [
            column(ID_FIELD, int, [sensor_id for sensor_id, _ in runs]),
            column(HUB_FIELD, str, [run.hub.name for _, run in runs]),
            column(RUN_FIELD, float, [run.length_m for _, run in runs]),
            column(COST_FIELD, float, [run.cost for _, run in runs]),
        ]
        lines = [QgsGeometry.fromPolylineXY(run.way) for _, run in runs]
        return Table(columns, lines, QgsWkbTypes.Type.LineString, result.grid.crs)
