"""The cameras' sheets."""

from __future__ import annotations

from typing import ContextManager

from ...geo.result import Result
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output, Subject, TakeTile
from ..files.destinations import Destinations


class Sheets(Output):
    name = "OUTPUT_SHEETS"
    needs_parts, needs_linework = False, True

    def parameter(self) -> Parameter:
        help_text = tr(
            "A PDF with a page for each camera: the picture that it will give, a side view with "
            "its blind foot, a small map, and the settings for the installer."
        )
        return file_output(self.name, tr("Camera sheets"), help_text, tr("PDF files (*.pdf)"))

    def gathering(
        self, subject: Subject, destinations: Destinations
    ) -> ContextManager[TakeTile | None]:
        self._study = subject.study
        self._has_cameras = subject.model.signal is None and not all(
            each.kind.relay for each in subject.deployment.on_grid
        )
        if not self._has_cameras:
            subject.log.warn(tr("No camera sheets are written, as the plan has no camera."))
        return super().gathering(subject, destinations)

    def write(self, result: Result, destinations: Destinations) -> None:
        from .document import write_sheets

        if self._has_cameras:
            write_sheets(result, self._study, destinations.file(self.name), destinations.log)
