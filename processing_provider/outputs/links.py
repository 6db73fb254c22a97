"""The layer of the links that routes use."""

from __future__ import annotations

import math

from qgis.core import QgsGeometry, QgsWkbTypes

from ..geo.result import Result
from ..parameters.declare import LINES, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput
from .files.columns import column
from .files.table import Table
from .styles.radio import paint_links
from .styles.style import Level, Style

_FIGURES = "length_m", "loss_db", "margin_db", "clearance"


class LinkLayer(TableOutput):
    name = "OUTPUT_LINKS"
    style = Style(paint_links, Level.LINES)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A line from each connected sensor or relay to the next on its way to a gateway, with "
            "its length, loss, margin and clearance. The gateways' ids are -1, -2 and so on."
        )
        return features_output(self.name, tr("Links"), help_text, LINES)

    def why_empty(self, subject: Subject) -> str:
        if subject.deployment.gateways is None:
            return tr("The layer of links is empty. Give gateways for them to lead to.")
        return ""

    def table(self, result: Result) -> Table:
        network = result.network
        routes, loads = (
            (network.on_grid.routes, list(network.on_grid.load)) if network else ([], [])
        )
        ids, points = (network.ids, network.points) if network else ([], [])
        columns = [
            column("from_id", int, [ids[link.sender] for link in routes]),
            column("to_id", int, [ids[link.receiver] for link in routes]),
            *(column(name, float, [_known(getattr(r, name)) for r in routes]) for name in _FIGURES),
            column("load", int, [loads[link.sender] for link in routes]),
        ]
        lines = [QgsGeometry.fromPolylineXY([points[r.sender], points[r.receiver]]) for r in routes]
        return Table(columns, lines, QgsWkbTypes.Type.LineString, result.grid.crs)


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
