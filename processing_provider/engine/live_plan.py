"""A plan whose inputs stay read while its sensors are edited. Use it from one thread at a time."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry, QgsSpatialIndex

from ...core.domain.catalogue import Offer
from ...core.domain.window import Window
from ...core.runtime.errors import InputError
from ...core.runtime.monitor import SilentMonitor
from ...core.sensing.kept_views import KeptViews
from ..geo.baseline import is_same
from ..geo.deployment import MappedSensor
from ..geo.detail import levels_of
from ..geo.network import MappedNetwork
from ..geo.result import Result
from ..outputs.base import Output, Subject
from ..outputs.files.destinations import Destinations
from ..outputs.pictures.picture import Picture, take_picture
from ..outputs.pictures.shot import Shot
from ..parameters.costs import CATALOGUE
from ..parameters.inputs import Inputs
from ..parameters.obstacles import FILL_OUTLINES
from ..parameters.placement import SITES
from ..parameters.sensor import SENSORS
from ..reading.cells.shapes import lines_of, to_cells
from ..reading.obstacles.outlines import enclosed_by
from ..reading.obstacles.walls import ON_WALL_M
from ..reading.plan.record import read_record
from ..reading.price_list.catalogue import read_price_list
from ..reading.sites.lookup import SiteIndex, read_site_index
from ..reading.study.settings import read_model
from ..reading.study.study_area import StudyArea, read_study
from ..reading.study.views import read_view
from ..reading.tables.features import Features
from .assessment import assess
from .layouts import given_subject
from .posing import standing
from .radio import route_to_gateways


class Frame(NamedTuple):
    """What one sensor does where it is. `levels` lie on `window`, and are empty off the ground."""

    sensor: MappedSensor
    window: Window
    levels: NDArray[np.uint8]
    network: MappedNetwork | None = None


class LivePlan:
    """`offers` and `sites` are empty where the plan has none, or they cannot be read."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self.model = inputs, read_model(inputs)
        self._read_study(inputs)
        self._subject: Subject | None = None

    def update(
        self, inputs: Inputs, outputs: Sequence[Output], destinations: Destinations
    ) -> Result:
        """`inputs` are the plan's, but for their sensors, their destinations and their log."""
        for output in outputs:
            output.require_possible(self.study.grid)
        if self._outlines.holding(inputs) != self._occupied:
            self._read_study(inputs)
        inputs = replace(inputs, memo=self._memo)
        inputs.log.adopt(self._study_log)
        subject = self._subject = given_subject(inputs, SENSORS, self.study)
        self.model = subject.model
        names = " ".join(each.name for each in outputs)
        record = inputs.once(f"record of {names}", partial(read_record, with_settings=False))
        return assess(subject, record, outputs, destinations, inputs.log, kept=self._views)

    def frame(self, mapped: MappedSensor) -> Frame:
        """Its work does not grow with the plan, unless that has links."""
        placed = standing(self.study, self._at_site_height(mapped))
        if placed is None:
            return Frame(mapped, mapped.sensor.cell, np.zeros((0, 0), np.uint8))
        view = read_view(self.study, placed.sensor, self.model)
        return Frame(placed, view.window, levels_of(view), self._network_with(placed))

    def picture(self, mapped: MappedSensor, width: int, height: int) -> Picture | None:
        """None for what takes no picture."""
        placed = standing(self.study, self._at_site_height(mapped))
        if placed is None or placed.sensor.kind.relay or self.model.signal is not None:
            return None
        return take_picture(Shot(self.study, placed.sensor, self.model), width, height)

    def _read_study(self, inputs: Inputs) -> None:
        """It keeps the log that it is read with, so that must outlast any one update."""
        self._study_log = self._inputs.log.branch()
        self.study = read_study(replace(inputs, log=self._study_log))
        self._outlines = _Outlines(self.study, inputs.flag(FILL_OUTLINES))
        self._occupied, self._views = self._outlines.holding(inputs), KeptViews()
        self.offers: Sequence[Offer] = []
        self.sites, study = SiteIndex(self.study.cell), self.study
        self._memo: dict[str, Any] = {}
        # Each update asks for these too, and says what is wrong with them.
        quiet = replace(inputs, log=self._inputs.log.branch(), memo=self._memo)
        with suppress(InputError):
            if inputs.is_set(CATALOGUE):
                prices = quiet.once(CATALOGUE, lambda given: read_price_list(given, study))
                self.offers = list(prices.catalogue)
        with suppress(InputError):
            if inputs.is_set(SITES):
                everywhere = partial(read_site_index, study=study, sensors=study.grid.window)
                self.sites, _ = quiet.once(SITES, everywhere)

    def _at_site_height(self, mapped: MappedSensor) -> MappedSensor:
        """As an update will have it, unless the user has typed a height."""
        kind, point = mapped.sensor.kind, mapped.point
        site = next(iter(self.sites.at(*self.study.grid.to_cells(point.x(), point.y()))), None)
        if (
            site is None
            or site.height_m is None
            or not is_same(mapped.given.height_m, kind.height_m)
        ):
            return mapped
        height_m = min(max(kind.height_m, site.height_m), site.height_m + site.span_m)
        return replace(mapped, sensor=replace(mapped.sensor, kind=replace(kind, height_m=height_m)))

    def _network_with(self, placed: MappedSensor) -> MappedNetwork | None:
        subject = self._subject
        if subject is None or subject.deployment.gateways is None:
            return None
        others = [each for each in subject.deployment.sensors if each.sensor_id != placed.sensor_id]
        deployment = replace(subject.deployment, sensors=[placed, *others])
        quiet = subject._replace(deployment=deployment, log=self._inputs.log.branch())
        return route_to_gateways(quiet, SilentMonitor())


class _Outlines:
    """A closed line is a building only while no sensor stands in it, so they change the study."""

    def __init__(self, study: StudyArea, are_filled: bool) -> None:
        self._grid, self._index = study.grid, QgsSpatialIndex()
        self._insides: list[QgsGeometry] = []
        on_wall_cells = ON_WALL_M / min(study.cell.width_m, study.cell.height_m)
        for obstacle in study.landscape.obstacles_near(study.grid.window) if are_filled else ():
            for polygon in filter(None, map(enclosed_by, lines_of(obstacle.shape.geometry))):
                self._index.addFeature(len(self._insides), polygon.boundingBox())
                self._insides.append(polygon.buffer(-on_wall_cells, 2))

    def holding(self, inputs: Inputs) -> frozenset[int]:
        """The numbers of those in which a sensor stands."""
        if not self._insides:
            return frozenset()
        sensors = Features(inputs.vector(SENSORS), self._grid, inputs.log.branch())
        points = [to_cells(p, self._grid) for each in sensors.read() for p in sensors.parts(each)]
        return frozenset(
            number
            for point in points
            for number in self._index.intersects(point.boundingBox())
            if self._insides[number].contains(point)
        )
