"""What a plan is held to."""

from __future__ import annotations

from dataclasses import dataclass

from ..runtime.errors import InputError, require_between, require_positive, require_whole

MAX_SENSORS = 100_000
# A sum of prices may pass the budget, and a coverage miss its target, by rounding alone.
COST_TOLERANCE = 1e-9
_PERCENT_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Goal:
    """The most coverage within the limits or, given `target_percent`, the least cost to reach it.

    Relays cost money, but do not count as sensors.
    """

    sensor_count: int | None = None
    budget: float | None = None
    target_percent: float | None = None

    def __post_init__(self) -> None:
        if self.sensor_count is None and self.budget is None:
            raise InputError("Nothing limits the plan. Give a number of sensors, or a budget.")
        if self.sensor_count is not None:
            require_whole("The number of sensors", self.sensor_count, 1, MAX_SENSORS)
            object.__setattr__(self, "sensor_count", int(self.sensor_count))
        if self.budget is not None:
            require_between("The budget", self.budget, 0)
        if self.target_percent is not None:
            require_positive("The target coverage", self.target_percent, 100)

    def affords(self, cost: float) -> bool:
        return self.budget is None or cost <= self.budget * (1 + COST_TOLERANCE)

    def is_reached_by(self, percent: float) -> bool:
        target = self.target_percent
        return target is not None and percent >= target - _PERCENT_TOLERANCE
