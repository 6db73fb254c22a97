"""The plan for CAD."""

from __future__ import annotations

from ...geo.result import Result
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output
from ..files.destinations import Destinations


class Dxf(Output):
    name = "OUTPUT_DXF"
    needs_parts, needs_linework = False, True

    def parameter(self) -> Parameter:
        help_text = tr(
            "The sensors, their views, cables and links, each on a layer of its own, in the unit "
            "and the coordinates of your drawing."
        )
        return file_output(self.name, tr("Drawing for CAD"), help_text, tr("DXF files (*.dxf)"))

    def write(self, result: Result, destinations: Destinations) -> None:
        from .document import dxf_of

        if not result.deployment.sensors:
            destinations.log.warn(tr("No DXF file is written, as the plan has no sensor."))
            return
        destinations.file(self.name).write_bytes(dxf_of(result))
