"""Reads a placement problem, and puts its answer back on the map."""

from __future__ import annotations

import functools
import math
from dataclasses import replace
from typing import Sequence

import numpy as np
from qgis.core import QgsPoint

from ....core.domain.problem import Problem
from ....core.domain.results import Plan
from ....core.domain.sensor import Sensor, SensorType
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ....core.runtime.memory import require_memory_to_optimize
from ...geo.baseline import Given, checksum, name_key
from ...geo.bill import bill_of, total_of
from ...geo.deployment import Deployment, MappedPlan, MappedSensor
from ...parameters import placement as names
from ...parameters.costs import BUDGET
from ...parameters.inputs import Inputs
from ...translation import tr
from ..price_list.catalogue import is_priced, read_price_list
from ..price_list.purchases import priced
from ..radio.relay_ground import relay_ground
from ..radio.settings import read_gateways
from ..radio.survey import read_survey
from ..rasters.working_dem import require_room_for_cells
from ..sensors.layer import read_sensors
from ..sites.cells import CellSites
from ..sites.layer import read_sites
from ..sites.lookup import usual_site_cost
from ..sites.points import PointSites
from ..tables.prices import same_currency
from ..targets.cameras import check_cameras
from ..targets.gates import gate_openings
from .corridor import Corridor
from .settings import read_model
from .study_area import StudyArea

# Targets that are this close together count as one in finding what is in their reach.
_STEP_CELLS = 64


class Siting:
    """`problem` holds no more of the DEM than the targets and the sensors that can see them."""

    def __init__(self, inputs: Inputs, study: StudyArea, all_are_built: bool = True) -> None:
        """Without `all_are_built`, the fields of EXISTING say which are still to be bought."""
        self._study, self._model = study, read_model(inputs)
        prices, self._is_priced = read_price_list(inputs, study), is_priced(inputs)
        self._products, self._has_sites = prices.products, inputs.is_set(names.SITES)
        kinds = prices.catalogue.sensor_kinds
        check_cameras(study.targets, kinds, tr("the new cameras"), inputs.log)
        budget = inputs.number(BUDGET) if inputs.is_set(BUDGET) else None
        count = inputs.whole(names.SENSOR_COUNT) if budget is None else None
        self._existing = Deployment()
        if inputs.is_set(names.EXISTING):
            self._existing = read_sensors(inputs, names.EXISTING, study, as_existing=all_are_built)
        if budget is not None:
            budget = _left_of(budget, self._existing)
        existing, prices = self._existing.on_grid, prices.less(self._existing.sensors)
        self._gateways = read_gateways(inputs, study)
        links = self._gateways.links if self._gateways else None
        in_place = replace(self._existing, gateways=self._gateways)
        self._existing = replace(in_place, survey=read_survey(inputs, study, in_place, self._model))
        self._model = self._existing.model(self._model)

        per_site = inputs.optional_whole(names.SENSORS_PER_SITE)
        fewest_sites = math.ceil(count / per_site) if count and per_site else 1
        self._sites, site_currency = read_sites(
            inputs,
            study.grid,
            study.landscape.walls,
            functools.reduce(Window.union, map(self._within_reach, kinds)),
            [kind.height_m for kind in prices.catalogue.kinds],
            fewest_sites,
        )
        if study.targets and self._model.signal is None:
            self._sites.keep_out_of(gate_openings(study.targets, study.cell))
        self._currency = same_currency(prices.currency, site_currency)
        window = study.watched.weighted.union(self._sites.window)
        window = window.union(links.window) if links else window
        reaches = {each: self._within_reach(each) for each in {sensor.kind for sensor in existing}}
        for sensor in existing:
            if reaches[sensor.kind].holds(sensor.row, sensor.col):
                window = window.union(sensor.cell)
        avoided = study.private if study.private and study.private.is_avoided else None
        filmable = [avoided.near(self._sites.window, kind) for kind in kinds] if avoided else []
        filmable = [each for each in filmable if each.cell_count]
        window = functools.reduce(Window.union, filmable, window)
        max_slope_deg = inputs.optional_number(names.MAX_SLOPE)
        if max_slope_deg is not None:
            # A slope takes the cells all round.
            window = window.padded(1, 1).intersection(study.grid.window)
        self.window = window
        require_room_for_cells(inputs, window.cell_count)
        require_memory_to_optimize(window.shape, study.has_bare_earth)
        corridor = Corridor(window, None if filmable else self._needed(kinds))
        rows, cols = window.shape
        message = tr("Reading {cols:,} × {rows:,} cells of the DEM.")
        if not corridor.is_whole:
            message = tr("Reading what is in reach of the targets, of {cols:,} × {rows:,} cells.")
        inputs.log.log(message.format(cols=cols, rows=rows))

        terrain = corridor.terrain(study.read_terrain)
        with study.naming_layers():
            self.problem = Problem(
                terrain,
                count,
                prices.catalogue,
                self._model,
                weights=corridor.gather(study.read_weights),
                needs=corridor.gather(study.read_needs),
                sites=self._sites.on(terrain, corridor, corridor.gather(study.read_water)),
                existing=[sensor.shifted(-window.top, -window.left) for sensor in existing],
                min_spacing_m=inputs.number(names.MIN_SPACING),
                sensors_per_site=per_site,
                only_on_weighted=inputs.flag(names.ONLY_ON_WEIGHTED),
                budget=budget,
                site_cost=usual_site_cost(inputs),
                links=links.shifted(-window.top, -window.left) if links else None,
                listed=study.listed_in(window),
                cabling=study.hubs.cabling_on(window) if study.hubs else None,
                private=avoided.on(window) if avoided and filmable else None,
                max_slope_deg=max_slope_deg,
            )
        prices.require_affordable(self.problem)

    def deployment_with(self, placed: Sequence[Sensor], front: Sequence[Plan] = ()) -> Deployment:
        """The existing sensors, and then those that core has placed."""
        return replace(
            self._existing,
            sensors=self._existing.sensors + self._new(placed),
            searched=self.window,
            front=[MappedPlan(plan, self._new(plan.sensors)) for plan in front],
            currency=self._currency,
        )

    def _new(self, placed: Sequence[Sensor]) -> list[MappedSensor]:
        first_id = max((each.sensor_id for each in self._existing.sensors), default=0) + 1
        new = [self._mapped(sensor, sensor_id) for sensor_id, sensor in enumerate(placed, first_id)]
        new = self._study.joined([*self._existing.sensors, *map(self._as_bought, new)])
        new = new[len(self._existing.sensors) :]
        return priced(new, placed, self.problem) if self._is_priced else new

    def _as_bought(self, new: MappedSensor) -> MappedSensor:
        kind, name = new.sensor.kind, self.problem.catalogue[new.sensor.offer or 0].name
        site_checksum = checksum(new.site_name) if self._has_sites else None
        if (product := self._products.get(name_key(name))) is None:
            return replace(new, given=Given(None, site_checksum, kind.height_m))
        given = Given(
            checksum(name), site_checksum, kind.height_m, product.values_at(kind.hfov_deg)
        )
        equipment = product.equipment_at(kind.hfov_deg)
        return replace(new, type_name=name, given=given, equipment=equipment)

    def _needed(self, kinds: Sequence[SensorType]) -> list[Window] | None:
        """Holds every line of sight to a target. None where all the window may matter."""
        targets, crisp = self._study.targets, self._model.crisp
        if targets is None or self._gateways is not None:
            return None
        all_kinds = {*kinds, *(sensor.kind for sensor in self._existing.on_grid)}
        longest = max(
            all_kinds, key=lambda each: each.reach_m(crisp, least_need=targets.least_need)
        )
        parts = {
            part
            for row in targets.windows.tolist()
            for part in Window(*row).aligned_squares(_STEP_CELLS)
        }
        needed = [self._study.within_reach(part, longest, crisp).padded(1, 1) for part in parts]
        points = self._sites.points if isinstance(self._sites, PointSites) else []
        return needed + [Window.of_cell(*site.cell).padded(1, 1) for site in points]

    def _within_reach(self, kind: SensorType) -> Window:
        """Where a sensor could see a target, or forward for one that does."""
        study = self._study
        near = study.within_reach(study.watched.weighted, kind, self._model.crisp)
        if self._gateways is None:
            return near
        return relay_ground(near, self._gateways.links, self._model, study.cell, study.grid.window)

    def _mapped(self, placed: Sensor, sensor_id: int) -> MappedSensor:
        ground_m = float(self.problem.terrain.ground_m[placed.row, placed.col])
        sensor = placed.shifted(self.window.top, self.window.left)
        azimuth_deg = (
            (sensor.azimuth_deg + self._study.cell.up_deg) % 360 if sensor.kind.pans else 0.0
        )
        if isinstance(self._sites, PointSites) and sensor.site is not None:
            site = self._sites.points[sensor.site]
            point = QgsPoint(site.point.x(), site.point.y())
            on_site = MappedSensor(sensor, sensor_id, point, azimuth_deg, ground_m)
            return replace(on_site, site_id=site.feature.id(), site_name=self._sites.name_of(site))
        if sensor.kind != self.problem.catalogue[sensor.offer or 0].kind:
            # The heights of cells are Float32, in which the user's 2.3 is 2.2999999523.
            height_m = float(str(np.float32(sensor.kind.height_m)))
            sensor = replace(sensor, kind=replace(sensor.kind, height_m=height_m))
        point = QgsPoint(*self._study.grid.to_map(*self._position_of(sensor)))
        return MappedSensor(sensor, sensor_id, point, azimuth_deg, ground_m)

    def _position_of(self, sensor: Sensor) -> tuple[float, float]:
        """On its wall, if it is read from there to this cell; and else at the cell's centre."""
        cell, walls = (sensor.row, sensor.col), self._study.landscape.walls
        if walls and isinstance(self._sites, CellSites) and cell in self._sites.mounts:
            mount = self._sites.mounts[cell]
            if walls.cell_of(*mount, sensor.kind.height_m, sensor.azimuth_deg) == cell:
                return mount
        return sensor.row + 0.5, sensor.col + 0.5


def _left_of(budget: float, staying: Deployment) -> float:
    """Beside the sensors that stay and are still to be bought."""
    spent = total_of(bill_of(staying.sensors))
    if spent and spent >= budget:
        message = tr(
            "The locked sensors cost {spent:,.10g}, which leaves nothing of the budget of "
            "{budget:,.10g}. Unlock some, or run the planner again with a larger budget."
        )
        raise InputError(message.format(spent=spent, budget=budget))
    return budget - spent
