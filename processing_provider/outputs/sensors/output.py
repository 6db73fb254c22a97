"""The layer of sensors."""

from __future__ import annotations

from dataclasses import replace

from ...geo.result import Result
from ...parameters.declare import POINTS, Parameter, features_output
from ..base import TableOutput
from ..files.table import Table
from ..styles.style import Level, Style
from .style import paint_sensors
from .table import sensor_table


class SensorLayer(TableOutput):
    """Each algorithm has its own words for it."""

    name = "OUTPUT_SENSORS"
    style = Style(paint_sensors, Level.POINTS)

    def __init__(self, label: str, help_text: str, by_default: bool = True) -> None:
        self._label, self._help_text, self._by_default = label, help_text, by_default

    def parameter(self) -> Parameter:
        return features_output(self.name, self._label, self._help_text, POINTS, self._by_default)

    def table(self, result: Result) -> Table:
        table = sensor_table(result.deployment, result.figures, result.grid, result.network)
        return replace(table, run_settings=result.record.run_settings)
