"""Sensors on the map."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Sequence

from qgis.core import QgsFields, QgsPoint

from ...core.domain.model import Model
from ...core.domain.radio import Propagation
from ...core.domain.results import Plan
from ...core.domain.sensor import Sensor
from ...core.domain.window import Window
from .baseline import Given
from .cabling import HubRun
from .network import Gateways
from .survey import Survey


class Equipment(NamedTuple):
    """What an installer must know of a device, and the model need not. None is not known."""

    focal_mm: float | None = None
    pixels_v: float | None = None
    watts: float | None = None
    mbps: float | None = None


@dataclass(frozen=True)
class MappedSensor:
    """`sensor` counts its cell and azimuth on the DEM's grid; the rest is as on the map."""

    sensor: Sensor
    sensor_id: int
    point: QgsPoint
    azimuth_deg: float
    ground_m: float
    existing: bool = False
    site_id: int | None = None
    # Those of the feature that it was read from, if any.
    attributes: list[Any] = field(default_factory=list)
    # The name of its type, if it has one, and its price if it is to be bought.
    type_name: str = ""
    cost: float | None = None
    # The cost of its site, if it is the first there.
    site_cost: float | None = None
    # The name of the site that it stands on, or else its own.
    site_name: str = ""
    given: Given = field(default_factory=Given)
    equipment: Equipment = field(default_factory=Equipment)
    # Its way to a hub, if there are hubs and it is to be bought.
    run: HubRun | None = None
    # Where they have been worked out: the private ground that it films, and how far its target is.
    private_m2: float | None = None
    target_m: float | None = None


@dataclass(frozen=True)
class MappedPlan:
    """One plan of a front: its figures as core gave them, and its new sensors on the map."""

    on_grid: Plan
    sensors: list[MappedSensor]

    @property
    def sensor_count(self) -> int:
        return sum(not each.sensor.kind.relay for each in self.sensors)


@dataclass(frozen=True)
class Deployment:
    """Sensors, the fields of the layer that some of them came from, and what they report to."""

    sensors: list[MappedSensor] = field(default_factory=list)
    fields: QgsFields = field(default_factory=QgsFields)
    # The indexes of those of the fields that only repeat each sensor's id, or its site's.
    id_fields: frozenset[int] = frozenset()
    gateways: Gateways | None = None
    # The part of the grid that the new sensors were placed on.
    searched: Window | None = None
    # The cheaper plans that were asked for beside it, and then itself.
    front: list[MappedPlan] = field(default_factory=list)
    # A sign or a code, if any price named one.
    currency: str = ""
    # The signal that was measured at those of its radios that are in place.
    survey: Survey | None = None

    def model(self, model: Model) -> Model:
        """With what the survey has found."""
        if self.survey is None:
            return model
        found = self.survey.offset_db, self.survey.spread_db
        return replace(model, propagation=Propagation(model.propagation.surroundings, *found))

    @property
    def on_grid(self) -> list[Sensor]:
        """The sensors as core takes them."""
        return [each.sensor for each in self.sensors]

    @property
    def existing_count(self) -> int:
        return sum(each.existing for each in self.sensors)


def distinct_ids(ids: Sequence[int | None]) -> list[int]:
    """The first sensor with an id keeps it. A copy, or one with none, counts on from the last."""
    fresh = itertools.count(max(filter(None, ids), default=0) + 1)
    distinct: dict[int, None] = {}
    for each in ids:
        distinct[next(fresh) if each is None or each in distinct else each] = None
    return list(distinct)
