"""The workbook for the installer."""

from __future__ import annotations

from ..mapped.result import Result
from ..parameters.declare import Parameter, file_output
from ..translation import tr
from ..writing.outputs import Outputs
from ..writing.schedule import schedule_of
from ..writing.workbook import write_workbook
from .base import Product


class Schedule(Product):
    name = "OUTPUT_SCHEDULE"
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "A workbook for the installer: where each sensor goes and how it is aimed, the bill, "
            "and the coverage of each target."
        )
        return file_output(self.name, tr("Schedule"), help_text, tr("Excel workbooks (*.xlsx)"))

    def write(self, result: Result, outputs: Outputs) -> None:
        write_workbook(schedule_of(result), outputs.file(self.name))
