"""The plans from the cheapest useful one up to the budget: their figures, and their sensors."""

from __future__ import annotations

from ..geo.deployment import Deployment
from ..geo.fields import PLAN_FIELD
from ..geo.result import Result
from ..parameters.declare import POINTS, TABLE, Parameter, features_output
from ..translation import tr
from .base import TableOutput
from .files.columns import column
from .files.table import Table
from .sensors.style import paint_plans
from .sensors.table import sensor_table
from .styles.style import Level, Style


class _OfFront(TableOutput):
    def needs_front(self, is_priced: bool) -> bool:
        return True


class FrontTable(_OfFront):
    name = "OUTPUT_FRONT"

    def parameter(self) -> Parameter:
        help_text = tr(
            "A table of about ten plans, from the cheapest useful one up to the chosen one, each "
            "optimized for its own cost. Without a price list, the cost is the number of sensors. "
            "The search takes up to four times as long."
        )
        return features_output(self.name, tr("Coverage by cost"), help_text, TABLE)

    def table(self, result: Result) -> Table:
        plans = [each.on_grid for each in result.deployment.front]
        columns = [
            column(PLAN_FIELD, int, range(1, len(plans) + 1)),
            column("cost", float, [plan.cost for plan in plans]),
            column("sensors", int, [each.sensor_count for each in result.deployment.front]),
            column("cover_pct", float, [plan.percent for plan in plans]),
            column("twice_pct", float, [plan.twice_percent for plan in plans]),
        ]
        if result.network is not None:
            columns.append(column("max_load", int, [plan.max_load for plan in plans]))
        return Table(columns)


class PlanLayer(_OfFront):
    name = "OUTPUT_PLANS"
    style = Style(paint_plans, Level.POINTS)

    def parameter(self) -> Parameter:
        help_text = tr(
            "The new sensors of every plan in the coverage by cost. The field plan says which."
        )
        return features_output(self.name, tr("Sensors of each plan"), help_text, POINTS)

    def table(self, result: Result) -> Table:
        sensors = [sensor for plan in result.deployment.front for sensor in plan.sensors]
        numbers = [
            number for number, plan in enumerate(result.deployment.front, 1) for _ in plan.sensors
        ]
        table = sensor_table(Deployment(sensors), None, result.grid)
        table.columns.insert(0, column(PLAN_FIELD, int, numbers))
        return table
