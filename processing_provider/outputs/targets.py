"""The table of how well each feature is covered."""

from __future__ import annotations

from ..geo.result import Result
from ..parameters.declare import TABLE, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput
from .files.columns import column, rounded
from .files.table import Table


class TargetTable(TableOutput):
    name = "OUTPUT_TARGETS"
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A row for each feature to watch: its coverage, whether it passes, a line's longest "
            "gap, and the density and the angles at which a point is seen."
        )
        return features_output(self.name, tr("Coverage of each feature"), help_text, TABLE)

    def why_empty(self, subject: Subject) -> str:
        if subject.study.targets is None:
            return tr('The table of features is empty. Choose "Features to watch" to fill it.')
        return ""

    def table(self, result: Result) -> Table:
        targets, views = result.targets, [each.seen_as for each in result.targets]
        return Table(
            [
                column("layer", str, [each.name.layer for each in targets]),
                column("feature_id", int, [each.name.feature_id for each in targets]),
                column("name", str, [each.name.name or None for each in targets]),
                column("density", float, [each.need or None for each in targets]),
                column("cover_pct", float, [each.percent for each in targets]),
                column("passed", bool, [each.passed for each in targets]),
                column("gap_m", float, [each.gap_m for each in targets]),
                column("sensor_id", int, [each and each.sensor_id for each in views]),
                column("best_ppm", float, [each and rounded(each.px_per_m) for each in views]),
                column("side_deg", float, [each and rounded(each.side_deg) for each in views]),
                column("down_deg", float, [each and rounded(each.down_deg) for each in views]),
            ]
        )
