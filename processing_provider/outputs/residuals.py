"""The layer of measured losses beside the model's."""

from __future__ import annotations

from qgis.core import (
    QgsGeometry,
    QgsGraduatedSymbolRenderer,
    QgsMarkerSymbol,
    QgsRendererRange,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..geo.palette import EXISTING_SENSOR, NEW_SENSOR
from ..geo.result import Result
from ..parameters.declare import POINTS, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput
from .files.columns import column
from .files.table import Table
from .styles.style import Level, Style

_NOTABLE_DB = 6
# The attribute of the survey, by its field.
_FIGURES = {
    "length_m": "distances_m",
    "loss_db": "measured_db",
    "model_db": "modelled_db",
    "resid_db": "residuals_db",
    "loo_db": "left_out_db",
}


def _paint(layer: QgsVectorLayer) -> None:
    classes = (
        (-1000, -_NOTABLE_DB, EXISTING_SENSOR, tr("Over {} dB better than modelled")),
        (-_NOTABLE_DB, _NOTABLE_DB, "white", tr("Within {} dB")),
        (_NOTABLE_DB, 1000, NEW_SENSOR, tr("Over {} dB worse than modelled")),
    )
    ranges = [
        QgsRendererRange(
            low, high, QgsMarkerSymbol.createSimple({"color": colour}), label.format(_NOTABLE_DB)
        )
        for low, high, colour, label in classes
    ]
    layer.setRenderer(QgsGraduatedSymbolRenderer("resid_db", ranges))


class ResidualLayer(TableOutput):
    name = "OUTPUT_RESIDUALS"
    style = Style(_paint, Level.LINES)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A point for each cell that was measured: its loss, the model's before calibration, "
            "what is left of the difference after it, and that with the point itself left out."
        )
        return features_output(self.name, tr("Measured against modelled"), help_text, POINTS)

    def why_empty(self, subject: Subject) -> str:
        if subject.deployment.survey is None:
            return tr('The layer of residuals is empty. Give a "Measured signal".')
        return ""

    def table(self, result: Result) -> Table:
        survey = result.deployment.survey
        columns = [
            column("radio", str, survey.ends if survey else []),
            column("readings", int, survey.counts if survey else []),
            *(
                column(name, float, getattr(survey, own).round(2) if survey else [])
                for name, own in _FIGURES.items()
            ),
        ]
        points = [QgsGeometry.fromPointXY(each) for each in survey.points] if survey else []
        return Table(columns, points, QgsWkbTypes.Type.Point, result.grid.crs)
