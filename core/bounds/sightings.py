"""What one type detects of every target from every site, if it is aimed there."""

from __future__ import annotations

import functools
from dataclasses import replace
from enum import Enum, auto
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.sensor import Sensor, SensorType
from ..runtime.bisection import first_at_least
from ..runtime.jit import as_int, inner_kernel, kernel
from ..runtime.monitor import Monitor, PartMonitor, checkpoint
from ..runtime.workers import Workers
from ..sensing.detection import offset_to, sighting
from ..sensing.membership import Optics
from ..sensing.sightlines import Receiver, eye_on, receiver_for
from ..sensing.world import Places, World, target_of
from ..visibility.scene import Eye, Scene
from .demand_points import DemandPoints
from .reverse_sweep import TARGETS_PER_WORD, seen_from_targets
from .viewer import CALL_WORK, look, optics_for

_TASKS = 16
_BUFFER_ENTRIES = 2**20
_NO_WORDS = np.empty((0, 0), np.uint64)


class Tracing(Enum):
    """All give the same sightings, at different costs."""

    RAYS = auto()
    SWEEPS_FROM_SITES = auto()
    SWEEPS_FROM_TARGETS = auto()


class Sightings(NamedTuple):
    """Site s detects `targets[starts[s]:starts[s + 1]]`."""

    starts: NDArray[np.int64]
    targets: NDArray[np.uint32]
    chances: NDArray[np.float32]  # the chances but for pan and tilt; empty in a crisp model


class _Part(NamedTuple):
    counts: NDArray[np.int64]  # by site
    targets: NDArray[np.uint32]
    chances: NDArray[np.float32]


class _Known(NamedTuple):
    """From `seen_from_targets`, by word and site. Only for lower sites is a ray still needed."""

    words: NDArray[np.uint64]
    height_m: float


def find_sightings(
    demand_points: DemandPoints,
    sensor_type: SensorType,
    sites: NDArray,
    tracing: Tracing,
    workers: Workers,
    monitor: Monitor,
) -> Sightings:
    """`sites` are records with their heights."""
    optics, shares = optics_for(demand_points.problem, sensor_type), np.array_split(sites, _TASKS)
    if tracing == Tracing.SWEEPS_FROM_SITES:
        sweep = functools.partial(_sweep_from, demand_points, sensor_type)
        results = workers.map(sweep, shares, _TASKS, monitor)
    else:
        known = _Known(_NO_WORDS, np.inf)
        if tracing == Tracing.SWEEPS_FROM_TARGETS:
            known = _known(demand_points, optics, sites, workers, PartMonitor(monitor, 0, 0.7))
            monitor = PartMonitor(monitor, 0.7, 1)
        words = np.array_split(known.words, _TASKS, axis=1)
        tasks = ((share, known._replace(words=own.copy())) for share, own in zip(shares, words))
        results = workers.map(
            functools.partial(_trace, demand_points, sensor_type), tasks, _TASKS, monitor
        )
    counts, *entries = map(np.concatenate, zip(*(part for parts in results for part in parts)))
    return Sightings(np.r_[0, counts.cumsum()], *entries)


def count_by_rays(
    world: World, optics: Optics, receiver: Receiver | None, sites: NDArray, cells: Places
) -> tuple[int, int]:
    """The number of sightings, and the work of finding them by rays."""
    parts = list(_parts(world, optics, receiver, sites, cells, _Known(_NO_WORDS, np.inf)))
    return sum(len(part.targets) for part, _ in parts), sum(work for _, work in parts)


def _sweep_from(
    demand_points: DemandPoints, sensor_type: SensorType, sites: NDArray, monitor: Monitor
) -> list[_Part]:
    parts = []
    for index, site in enumerate(sites):
        checkpoint(monitor, index / len(sites))
        mounted = replace(sensor_type, height_m=float(site["height_m"]))
        targets, chances = demand_points.sightings_of(
            Sensor(site["row"], site["col"], kind=mounted)
        )
        kept = 0 if demand_points.problem.model.crisp else len(targets)
        parts.append(_Part(np.array([len(targets)]), targets, chances[:kept].copy()))
    return parts


def _known(
    demand_points: DemandPoints, optics: Optics, sites: NDArray, workers: Workers, monitor: Monitor
) -> _Known:
    groups = [
        demand_points.places.only(slice(first, first + TARGETS_PER_WORD))
        for first in range(0, len(demand_points), TARGETS_PER_WORD)
    ]
    sweep = functools.partial(seen_from_targets, demand_points.world, optics, sites)
    words = np.array(list(workers.map(sweep, groups, len(groups), monitor)))
    return _Known(words, float(sites["height_m"].max()))


def _trace(
    demand_points: DemandPoints,
    sensor_type: SensorType,
    task: tuple[NDArray, _Known],
    monitor: Monitor,
) -> list[_Part]:
    (sites, known), problem, world = task, demand_points.problem, demand_points.world
    receiver = receiver_for(world.scene, problem.model, sensor_type)
    optics, parts, done = optics_for(problem, sensor_type), [], 0
    for part, _ in _parts(world, optics, receiver, sites, demand_points.places, known):
        parts.append(part)
        done += len(part.counts)
        checkpoint(monitor, done / len(sites))
    return parts


def _parts(
    world: World,
    optics: Optics,
    receiver: Receiver | None,
    sites: NDArray,
    cells: Places,
    known: _Known,
) -> Iterator[tuple[_Part, int]]:
    """Each with its work."""
    room, first = _BUFFER_ENTRIES + len(cells.rows), 0
    buffer = _Part(
        np.empty(len(sites), np.int64), np.empty(room, np.uint32), np.empty(room, np.float32)
    )
    while first < len(sites):
        stop, count, work = _list(world, optics, receiver, sites, first, cells, known, buffer)
        chances = buffer.chances[: 0 if optics.crisp else count].copy()
        yield _Part(buffer.counts[first:stop], buffer.targets[:count].copy(), chances), work
        first = stop


@kernel
def _list(
    world: World,
    optics: Optics,
    receiver: Receiver | None,
    sites: NDArray,
    site: int,
    cells: Places,
    known: _Known,
    buffer: _Part,
) -> tuple[int, int, int]:
    """From `site` on, for one call's work. Returns the next site, the entries and the work."""
    scene, count, work = world.scene, 0, 0
    while site < len(sites) and count <= _BUFFER_ENTRIES and work < CALL_WORK:
        eye, hint, before = eye_on(scene, optics, sites[site]), 0, count
        is_known = sites[site]["height_m"] >= known.height_m
        target, stop = _in_reach(scene, eye, cells.rows)
        while target < stop:
            row, col, chance, spent = cells.rows[target], cells.cols[target], 0.0, 1
            bits = _bits_from(known, site, target)
            if bits & np.uint64(1) and abs(col - eye.col) * scene.cell_width_m < eye.reach_m + 1:
                own = target_of(world, optics.target_height_m, row, col, cells.listed[target])
                if is_known:
                    chance = sighting(world, eye, optics, own, offset_to(scene, eye, own))
                else:
                    chance, hint, spent = look(world, optics, receiver, eye, own, hint, 0.0)
            if chance > 0:
                buffer.targets[count], buffer.chances[count] = target, chance
                count += 1
            target += 1 if bits else TARGETS_PER_WORD - target % TARGETS_PER_WORD
            work += spent
        buffer.counts[site] = count - before
        site += 1
    return site, count, work


@inner_kernel
def _bits_from(known: _Known, site: int, target: int) -> np.uint64:
    """The target's bit, with those of the later targets in its word above it."""
    if len(known.words) == 0:
        return np.uint64(1)
    return known.words[target // TARGETS_PER_WORD, site] >> np.uint64(target % TARGETS_PER_WORD)


@inner_kernel
def _in_reach(scene: Scene, eye: Eye, rows: NDArray[np.int64]) -> tuple[int, int]:
    """The stretch of the targets whose rows are within reach."""
    reach = int(eye.reach_m / scene.cell_height_m) + 1
    first = first_at_least(rows, as_int(0), len(rows), eye.row - reach)
    return first, first_at_least(rows, first, len(rows), eye.row + reach + 1)
