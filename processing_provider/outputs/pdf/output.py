"""The printed plan."""

from __future__ import annotations

from ...geo.result import Result
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output
from ..files.destinations import Destinations


class Pdf(Output):
    name = "OUTPUT_PDF"
    needs_overview = needs_linework = True

    def parameter(self) -> Parameter:
        help_text = tr(
            "For a client: the drawing, to scale, with what passes and a title block; and then the "
            "schedule."
        )
        return file_output(self.name, tr("Printed plan"), help_text, tr("PDF files (*.pdf)"))

    def write(self, result: Result, destinations: Destinations) -> None:
        from .document import write_pdf

        write_pdf(result, destinations.file(self.name), destinations.log)
