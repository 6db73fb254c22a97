"""The report on a layout."""

from __future__ import annotations

from ...geo.result import Result
from ...parameters.declare import Parameter, page_output
from ...translation import tr
from ..base import Output
from ..files.destinations import Destinations


class Report(Output):
    name = "OUTPUT_REPORT"
    needs_overview = needs_linework = needs_matplotlib = True

    def parameter(self) -> Parameter:
        help_text = tr(
            "One page to pass on: the map, the figures, blind spots, sensors and settings."
        )
        return page_output(self.name, tr("Report"), help_text)

    def needs_front(self, is_priced: bool) -> bool:
        return is_priced

    def write(self, result: Result, destinations: Destinations) -> None:
        from .coverage_page import coverage_page

        destinations.write_text(self.name, coverage_page(result))
