"""The table of how well each feature is covered."""

from __future__ import annotations

from typing import ContextManager

from ..geo.result import Result
from ..parameters.declare import TABLE, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput, TakeTile
from .files.columns import column
from .files.destinations import Destinations
from .files.table import Table


class TargetTable(TableOutput):
    name = "OUTPUT_TARGETS"
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr("A row for each feature to watch: the density it needs, and its coverage.")
        return features_output(self.name, tr("Coverage of each feature"), help_text, TABLE)

    def gathering(
        self, subject: Subject, destinations: Destinations
    ) -> ContextManager[TakeTile | None]:
        if subject.study.targets is None:
            subject.log.warn(
                tr('The table of features is empty. Choose "Features to watch" to fill it.')
            )
        return super().gathering(subject, destinations)

    def table(self, result: Result) -> Table:
        targets = result.targets
        return Table(
            [
                column("layer", str, [each.name.layer for each in targets]),
                column("feature_id", int, [each.name.feature_id for each in targets]),
                column("name", str, [each.name.name or None for each in targets]),
                column("density", float, [each.need or None for each in targets]),
                column("cover_pct", float, [each.percent for each in targets]),
            ]
        )
