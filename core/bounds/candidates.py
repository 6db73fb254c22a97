"""Every type on every site from which it detects something."""

from __future__ import annotations

import copy
import math
from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.candidates import Candidates
from ..domain.goal import MAX_SENSORS
from ..domain.model import Model
from ..domain.problem import Problem
from ..domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, Sensor, SensorType
from ..runtime.monitor import Monitor, PartMonitor
from ..runtime.workers import Workers
from ..sensing.footprint import Footprint
from .demand_points import DemandPoints
from .merging import merge_targets
from .pricing import QUOTE, Pricing
from .sightings import Sightings, find_sightings
from .work_limit import WorkLimit
from .workload import Workload

CANDIDATE = np.dtype(
    [
        ("type", np.int64),
        ("index", np.int64),  # among the sites of its type
        ("key", np.int64),
        ("south_m", np.float64),
        ("east_m", np.float64),
        ("block", np.int64),  # shared by neighbours of one type
        ("cost", np.float64),
        ("fee", np.float64),  # for the use of its site: the least that any type pays there
        ("places", np.int64),  # the new sensors that its site can hold
        ("copies", np.int64),  # those of its type that could all be of use there
    ]
)
_BLOCKS_IN_REACH = 8


class ProgramColumn(NamedTuple):
    """A candidate with an aim, and the targets that it then detects."""

    candidate: int
    azimuth_deg: float
    tilt_deg: float
    footprint: Footprint

    @property
    def pose(self) -> tuple[int, float, float]:
        return self.candidate, self.azimuth_deg, self.tilt_deg

    @property
    def effect(self) -> tuple[int, int, int, float]:
        """The same for aims that differ in nothing that matters."""
        targets, chances = self.footprint
        return self.candidate, len(targets), int(targets.sum()), round(float(chances.sum()), 3)


class CandidateList:
    """Each is named by its index in `records`. `places_on` takes `SITE` records."""

    def __init__(
        self,
        demand_points: DemandPoints,
        workloads: Sequence[Workload],
        places_on: Callable[[NDArray], NDArray[np.int64]],
        workers: Workers,
        monitor: Monitor,
    ) -> None:
        problem, tables = demand_points.problem, []
        for done, (type_id, sites, tracing, *_) in enumerate(workloads):
            sensor_type = problem.catalogue[type_id].kind
            part = PartMonitor(monitor, done / len(workloads), (done + 1) / len(workloads))
            tables.append(find_sightings(demand_points, sensor_type, sites, tracing, workers, part))
        if (
            problem.model.crisp
            and not problem.catalogue.has_aims
            and len(demand_points) > len(workloads[0].sites)
        ):
            demand_points, tables = merge_targets(demand_points, tables)
        self.demand_points = demand_points
        self._pricings = {
            workload.type_id: Pricing(demand_points, workload.type_id, workload.sites, table)
            for workload, table in zip(workloads, tables)
        }
        self.records: NDArray = np.concatenate(
            [
                _records(problem, workload, table, places_on)
                for workload, table in zip(workloads, tables)
            ]
        )
        keys, sites = np.unique(self.records["key"], return_inverse=True)
        fees = np.full(len(keys), np.inf)
        np.minimum.at(fees, sites, self.records["fee"])
        self.records["fee"] = fees[sites]

    def quote(
        self, active: NDArray[np.int64], prices: NDArray, charges: NDArray, work_limit: WorkLimit
    ) -> NDArray:
        """`QUOTE` records for the `active` candidates, which are in rising order."""
        quotes, type_ids = np.empty(len(active), QUOTE), self.records["type"][active]
        for type_id, pricing in self._pricings.items():
            own = slice(*type_ids.searchsorted([type_id, type_id + 1]))
            indices = self.records["index"][active[own]]
            quotes[own] = pricing.quote(indices, prices, charges[own], work_limit)
        return quotes

    def after(self, columns: Sequence[ProgramColumn]) -> CandidateList:
        """With a sensor on each of the columns, whose sites are then paid for."""
        other = copy.copy(self)
        other.demand_points = self.demand_points.after(column.footprint for column in columns)
        records = other.records = self.records.copy()
        for column in columns:
            on_site = np.flatnonzero(records["key"] == records["key"][column.candidate])
            places = records["places"][on_site] - 1
            records["fee"][on_site], records["places"][on_site] = 0.0, places
            records["copies"][on_site] = records["copies"][on_site].clip(max=places)
        return other

    def column(self, candidate: int, azimuth_deg: float, tilt_deg: float) -> ProgramColumn:
        record = self.records[candidate]
        pricing, aim = self._pricings[record["type"]], (float(azimuth_deg), float(tilt_deg))
        return ProgramColumn(int(candidate), *aim, pricing.footprint(int(record["index"]), *aim))

    def columns_of(self, keys: NDArray[np.int64], sensors: Sequence[Sensor]) -> list[ProgramColumn]:
        """For those of the sensors, on the sites with those keys, that are candidates."""
        type_ids, sites = self.records["type"], self.records["key"].copy()
        return [
            self.column(candidate, sensor.azimuth_deg, sensor.tilt_deg)
            for key, sensor in zip(keys, sensors)
            for candidate in np.flatnonzero(sites == key)
            if type_ids[candidate] == sensor.offer
        ]


def _records(
    problem: Problem,
    workload: Workload,
    sightings: Sightings,
    places_on: Callable[[NDArray], NDArray[np.int64]],
) -> NDArray:
    sensor_type, useful = (
        problem.catalogue[workload.type_id].kind,
        np.flatnonzero(np.diff(sightings.starts)),
    )
    records: NDArray = np.empty(len(useful), CANDIDATE)
    sites = workload.sites[useful]
    records["type"], records["index"] = workload.type_id, useful
    prices = Candidates.of(problem, problem.site_records(sites["key"]), [workload.type_id])
    records["cost"], records["fee"] = prices.costs[:, 0], prices.fees[:, 0]
    for field in "key", "south_m", "east_m":
        records[field] = sites[field]
    records["block"] = (
        _blocks(problem, sensor_type, sites) * len(problem.catalogue) + workload.type_id
    )
    records["places"] = places_on(sites)
    records["copies"] = records["places"].clip(max=_useful_copies(sensor_type, problem.model))
    return records[records["places"] > 0]


def _blocks(problem: Problem, sensor_type: SensorType, sites: NDArray) -> NDArray[np.int64]:
    reach = problem.reach_cells(problem.reach_m(sensor_type))
    down, across = (max(cells // _BLOCKS_IN_REACH, 1) for cells in reach)
    rows, cols = sites["row"].astype(np.int64) // down, sites["col"] // across
    return rows * problem.terrain.shape[1] + cols


def _useful_copies(sensor_type: SensorType, model: Model) -> int:
    """So many crisp windows on one site see all that it can, as often as is needed."""
    if not model.crisp or model.takes_picture(sensor_type):
        return MAX_SENSORS
    windows = math.ceil(FULL_HFOV_DEG / sensor_type.hfov_deg) * math.ceil(
        FULL_VFOV_DEG / sensor_type.vfov_deg
    )
    return min(model.redundancy * windows, MAX_SENSORS)
