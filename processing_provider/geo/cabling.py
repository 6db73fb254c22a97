"""The runs that join sensors to hubs."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsPointXY


class Hub(NamedTuple):
    """`ports` and `watts` are what it can supply, where it says so."""

    number: int
    name: str
    ports: float | None = None
    watts: float | None = None


class HubRun(NamedTuple):
    """`way` leads from the sensor to the hub, on the map. The length has the sensor's height.

    It `is_paid` unless another sensor of its site bears the run. `long_cost` is 0 if it is short.
    """

    hub: Hub
    length_m: float
    way: list[QgsPointXY]
    cost_per_m: float
    long_cost: float
    is_paid: bool

    @property
    def cost(self) -> float:
        return self.length_m * self.cost_per_m + self.long_cost if self.is_paid else 0.0
