"""The report on a layout."""

from __future__ import annotations

from ..mapped.result import Result
from ..parameters.declare import Parameter, page_output
from ..translation import tr
from ..writing.outputs import Outputs
from .base import Product


class Report(Product):
    name = "OUTPUT_REPORT"
    needs_overview = needs_matplotlib = True

    def parameter(self) -> Parameter:
        help_text = tr(
            "One page to pass on: the map, the figures, blind spots, sensors and settings."
        )
        return page_output(self.name, tr("Report"), help_text)

    def needs_front(self, is_priced: bool) -> bool:
        return is_priced

    def write(self, result: Result, outputs: Outputs) -> None:
        from ..report.coverage_page import coverage_page

        outputs.write_text(self.name, coverage_page(result))
