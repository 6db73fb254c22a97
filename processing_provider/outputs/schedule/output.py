"""The workbook for the installer."""

from __future__ import annotations

from ...geo.result import Result
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output
from ..files.destinations import Destinations
from .tables import schedule_of
from .workbook import write_workbook


class Schedule(Output):
    name = "OUTPUT_SCHEDULE"
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A workbook for the installer: where each sensor goes and how it is aimed, the bill, "
            "and the coverage of each target."
        )
        return file_output(self.name, tr("Schedule"), help_text, tr("Excel workbooks (*.xlsx)"))

    def write(self, result: Result, destinations: Destinations) -> None:
        write_workbook(schedule_of(result), destinations.file(self.name))
