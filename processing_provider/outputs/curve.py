"""The table of what each further sensor adds."""

from __future__ import annotations

from ..geo.result import Result
from ..parameters.declare import TABLE, Parameter, features_output
from ..translation import tr
from .base import TableOutput
from .files.columns import column
from .files.table import Table


class CurveTable(TableOutput):
    name = "OUTPUT_CURVE"

    def parameter(self) -> Parameter:
        return features_output(
            self.name,
            tr("Coverage by number of sensors"),
            tr("A table of the coverage with only the first 1, 2, 3 and more new sensors."),
            TABLE,
        )

    def table(self, result: Result) -> Table:
        """From 0 new sensors if there are existing ones."""
        existing = result.deployment.existing_count
        percents = result.figures.cumulative_percent[max(existing - 1, 0) :]
        first = 0 if existing else 1
        counts = range(first, first + len(percents))
        return Table([column("sensors", int, counts), column("cover_pct", float, percents)])
