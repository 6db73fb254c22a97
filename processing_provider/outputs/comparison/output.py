"""The table and the page of a comparison of methods."""

from __future__ import annotations

from ...geo.result import Result
from ...parameters.declare import TABLE, Parameter, features_output, page_output
from ...translation import tr
from ..base import Output, TableOutput
from ..files.columns import column
from ..files.destinations import Destinations
from ..files.table import Table


class ComparisonTable(TableOutput):
    name = "OUTPUT_TABLE"

    def parameter(self) -> Parameter:
        help_text = tr(
            "A row for each method: mean, standard deviation and best of its coverage, "
            "and the CPU seconds and evaluations of a run."
        )
        return features_output(self.name, tr("Comparison"), help_text, TABLE, by_default=True)

    def table(self, result: Result) -> Table:
        """The best mean first."""
        assert result.comparison is not None  # nosec B101
        summaries = result.comparison.summaries
        return Table(
            [
                column("method", str, [each.method.label for each in summaries]),
                column("runs", int, [each.runs for each in summaries]),
                column("mean_pct", float, [each.mean_percent for each in summaries]),
                column("stdev_pct", float, [each.stdev_percent for each in summaries]),
                column("best_pct", float, [each.best_percent for each in summaries]),
                column("cpu_s", float, [each.mean_cpu_s for each in summaries]),
                column("evals", float, [each.mean_evaluations for each in summaries]),
            ]
        )


class ComparisonReport(Output):
    name = "OUTPUT_REPORT"
    needs_matplotlib = True

    def parameter(self) -> Parameter:
        help_text = tr("One page with the table, the t-test, and coverage against time.")
        return page_output(self.name, tr("Report"), help_text, by_default=True)

    def write(self, result: Result, destinations: Destinations) -> None:
        from .page import comparison_page

        assert result.comparison is not None  # nosec B101
        page = comparison_page(
            result.comparison, result.dem_name, result.record.settings, result.warnings
        )
        destinations.write_text(self.name, page)
