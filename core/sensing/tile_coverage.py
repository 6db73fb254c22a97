"""The coverage of one tile, and each sensor's part in it."""

from __future__ import annotations

import functools
import math
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.results import COVERED, NO_SENSOR, CoverageTile
from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import kernel
from ..runtime.monitor import Monitor, checkpoint
from ..runtime.workers import Workers
from .extras import Extra
from .footprint import Footprint, VisibleCells
from .kept_views import KeptViews, SensorView
from .poisson_binomial import Distribution, include, include_each, unwatched
from .tally import Fixes
from .world import World

# Some milliseconds of sweeping.
_BATCH_CELLS = 5e5


class TileTask(NamedTuple):
    """A tile, and the sensors that may reach it, by their index among all sensors."""

    window: Window
    world: World  # with the listed targets of this tile alone
    model: Model
    sensors: dict[int, Sensor]
    weights: NDArray[np.float32]  # of the cells' own targets
    per_sensor: bool
    extras: tuple[type[Extra], ...] = ()
    kept: KeptViews | None = None


class TileSums(NamedTuple):
    """Sums over a tile."""

    tile: CoverageTile
    # The weight in all and that is covered; the cells that are watched and that are covered.
    totals: tuple[float, float, int, int]
    sensor_indices: list[int]
    # For each of those sensors, the weight that it detects, that it adds to those before it,
    # and that is lost without it.
    parts: NDArray[np.float64]


class _ByTarget(NamedTuple):
    weights: NDArray[np.float32]
    covering: NDArray[np.int32]
    best: NDArray[np.int32]
    best_chance: NDArray[np.float32]
    certain: NDArray[np.uint8]  # sensors that cannot miss, counted up to one more than enough


def cover_tile(task: TileTask, monitor: Monitor, helpers: Workers = Workers()) -> TileSums:
    """`helpers` work out the sensors' views, which changes no sum."""
    window, world, listed = task.window, task.world, task.world.listed
    ground_m = world.scene.ground_m.reshape(world.scene.window.shape)
    has_height = ~np.isnan(ground_m[window.relative_to(world.scene.window).slices])
    cells = (listed["row"] - window.top).astype(np.int64) * window.shape[1]
    cells += listed["col"] - window.left
    weights = task.weights.ravel()
    if len(listed):
        weights = np.append(weights, listed["weight"] * has_height.flat[cells])

    count = len(weights) * task.per_sensor
    rasters = _ByTarget(
        weights,
        np.zeros(count, np.int32),
        np.full(count, NO_SENSOR, np.int32),
        np.zeros(count, np.float32),
        np.zeros(count, np.uint8),
    )
    extras = [kind(world, task.model, window) for kind in task.extras]
    sum_up = _sum_counts if task.model.min_crossing_deg is None else _sum_fixes
    probability, parts = sum_up(task, _footprints(task, extras, helpers, monitor), rasters)

    shown: NDArray | slice = slice(window.cell_count)
    by_cell = task.weights
    if len(listed):
        shown, by_cell = _least_covered(cells, probability, weights), task.weights.copy()
        np.add.at(by_cell.ravel(), cells, weights[window.cell_count :])
        probability[window.cell_count :][~has_height.flat[cells]] = np.nan
    raster = probability[shown].reshape(window.shape)
    weight, detected, *_ = _totals(weights, probability)
    totals = weight, detected, *_totals(by_cell.ravel(), raster.ravel())[2:]
    raster[~has_height] = np.nan
    covering, best = (
        each[shown].reshape(window.shape) if task.per_sensor else each.reshape(0, 0)
        for each in (rasters.covering, rasters.best)
    )
    results: dict[type, object] = {type(extra): extra.result() for extra in extras}
    tile = CoverageTile(
        window, raster, covering, best, by_cell, probability, weights, listed, results
    )
    return TileSums(tile, totals, list(task.sensors) if task.per_sensor else [], parts)


def _least_covered(cells: NDArray, probability: NDArray, weights: NDArray) -> NDArray[np.intp]:
    """For each cell, the number of its worst target that has weight. `cells` hold the listed."""
    shown = np.arange(len(weights) - len(cells))
    numbers = np.append(cells, len(shown) + np.arange(len(cells)))
    numbers, cells = numbers[weights[numbers] > 0], np.tile(cells, 2)[weights[numbers] > 0]
    order = np.lexsort((probability[numbers], cells))
    worst = order[np.unique(cells[order], return_index=True)[1]]
    shown[cells[worst]] = numbers[worst]
    return shown


def _sum_counts(
    task: TileTask, footprints: Iterator[Footprint], rasters: _ByTarget
) -> tuple[NDArray[np.float32], NDArray[np.float64]]:
    """Each target's probability, and the parts of a `TileSums`.

    Takes the sensors in order and then, for each one's part, in reverse. What is lost without a
    sensor follows from the distributions of those before it and of those after it. That needs no
    division, so it is exact even where detection is certain.
    """
    room, redundancy = len(rasters.best), task.model.redundancy
    parts, passed = np.zeros((3, len(task.sensors) * task.per_sensor)), []
    exactly = unwatched(len(rasters.weights), redundancy)
    kept = Footprint(np.empty(room, np.uint32), np.empty(room, np.float32))
    before = np.empty((room, redundancy), np.float32)
    for place, (footprint, index) in enumerate(zip(footprints, task.sensors)):
        if task.per_sensor:
            *parts[:2, place], count = _add_forward(
                footprint, index, exactly, rasters, kept, before
            )
            own = Footprint(kept.cells[:count].copy(), kept.chances[:count].copy())
            passed.append((own, before[:count].copy()))
        else:
            include_each(exactly, *footprint)
    probability = np.empty(len(exactly), np.float32)
    _read_and_clear(exactly, probability)
    for place in reversed(range(len(passed))):
        parts[2, place] = _add_backward(*passed.pop(), exactly, rasters.weights)
    return probability, parts


def _sum_fixes(
    task: TileTask, footprints: Iterator[Footprint], rasters: _ByTarget
) -> tuple[NDArray[np.float32], NDArray[np.float64]]:
    """The same for a fix, which is lost without a sensor that is in every pair that gives it."""
    fixes = Fixes(task.world, task.window, task.model.min_crossing_deg or 0.0)
    parts, seen, weights = np.zeros((3, len(task.sensors))), [], rasters.weights
    for place, (footprint, (index, sensor)) in enumerate(zip(footprints, task.sensors.items())):
        targets = footprint.cells[footprint.chances > 0]
        lacked = fixes.pairs[targets] == 0
        fixes.include(sensor, footprint)
        if task.per_sensor:
            added = targets[lacked & (fixes.pairs[targets] > 0)]
            parts[:2, place] = [weights[each].sum(dtype=float) for each in (targets, added)]
            rasters.best[targets[rasters.covering[targets] == 0]] = index
            rasters.covering[targets] += 1
            seen.append((sensor, targets))
    for place, (sensor, targets) in enumerate(seen):
        pairs = fixes.pairs[targets]
        is_lost = (pairs > 0) & (fixes.partners(sensor, targets) == pairs)
        parts[2, place] = weights[targets[is_lost]].sum(dtype=float)
    return (fixes.pairs > 0).astype(np.float32), parts[:, : len(seen)]


def _footprints(
    task: TileTask, extras: list[Extra], workers: Workers, monitor: Monitor
) -> Iterator[Footprint]:
    views = zip(_views(task, workers, monitor), task.sensors.items())
    for (visible, footprint), (index, sensor) in views:
        for extra in extras:
            extra.see(index, sensor, visible)
            extra.add(index, sensor, footprint)
        yield footprint


def _views(task: TileTask, workers: Workers, monitor: Monitor) -> Iterator[SensorView]:
    """In the order of the sensors."""
    sensors, kept = list(task.sensors.values()), task.kept
    found = [kept.find(task.world, s, task.model, task.window) if kept else None for s in sensors]
    fresh = _fresh_views(task, [s for s, view in zip(sensors, found) if not view], workers, monitor)
    for sensor, view in zip(sensors, found):
        view = view or next(fresh)
        if kept is not None:
            kept.keep(sensor, task.model, view)
        yield view


def _fresh_views(
    task: TileTask, sensors: list[Sensor], workers: Workers, monitor: Monitor
) -> Iterator[SensorView]:
    """A batch of sensors is worth handing to another thread."""
    scene, need = task.world.scene, task.world.least_need
    reach_m = max((s.kind.reach_m(True, least_need=need) for s in sensors), default=0)
    one_view = reach_window(Window.of_cell(0, 0), reach_m, scene.cell_width_m, scene.cell_height_m)
    size = math.ceil(_BATCH_CELLS / min(one_view.cell_count, task.window.cell_count))
    batches = [sensors[first : first + size] for first in range(0, len(sensors), size)]
    for views in workers.map(functools.partial(_look, task), batches, len(batches), monitor, 2**25):
        yield from views


def _look(task: TileTask, sensors: list[Sensor], monitor: Monitor) -> list[SensorView]:
    views = []
    for done, sensor in enumerate(sensors):
        checkpoint(monitor, done / len(sensors))
        visible = VisibleCells(task.world, sensor, task.model, task.window)
        views.append((visible, visible.footprint(sensor.azimuth_deg, sensor.tilt_deg)))
    return views


@kernel
def _add_forward(
    footprint: Footprint,
    sensor: int,
    exactly: Distribution,
    rasters: _ByTarget,
    kept: Footprint,
    before: NDArray[np.float32],
) -> tuple[float, float, int]:
    """Returns the weight that the sensor detects, the weight that it adds, and the cells kept.

    No sensor is missed where more than enough are certain to detect, so those are not kept.
    """
    alone, added, kept_count, redundancy = 0.0, 0.0, 0, exactly.shape[1]
    for index in range(len(footprint.cells)):
        cell, chance = footprint.cells[index], footprint.chances[index]
        detected = np.float64(rasters.weights[cell]) * chance
        alone += detected
        rasters.covering[cell] += chance >= COVERED
        if rasters.certain[cell] > redundancy or chance == 0:
            continue
        rasters.certain[cell] += chance == 1
        place, kept_count = np.uint64(kept_count), kept_count + 1
        kept.cells[place], kept.chances[place] = cell, chance
        for count in range(redundancy):
            before[place, count] = exactly[cell, count]
        added += detected * exactly[cell, redundancy - 1]
        include(exactly, cell, chance)
        if chance > rasters.best_chance[cell]:
            rasters.best[cell], rasters.best_chance[cell] = sensor, chance
    return alone, added, kept_count


@kernel
def _add_backward(
    footprint: Footprint,
    before: NDArray[np.float32],
    after: Distribution,
    weights: NDArray[np.float32],
) -> float:
    """Returns the weight that is lost without the sensor."""
    unique, others_needed = 0.0, after.shape[1] - 1
    for index in range(len(footprint.cells)):
        cell, chance = footprint.cells[index], footprint.chances[index]
        decisive = 0.0
        for count in range(others_needed + 1):
            decisive += before[index, count] * after[cell, others_needed - count]
        unique += decisive * weights[cell] * chance
        include(after, cell, chance)
    return unique


@kernel
def _read_and_clear(exactly: Distribution, probability: NDArray[np.float32]) -> None:
    for target in range(len(probability)):
        missed, exactly[target, 0] = exactly[target, 0], 1.0
        for count in range(1, exactly.shape[1]):
            missed += exactly[target, count]
            exactly[target, count] = 0.0
        probability[target] = max(1.0 - missed, 0.0)


@kernel
def _totals(
    weights: NDArray[np.float32], probability: NDArray[np.float32]
) -> tuple[float, float, int, int]:
    """The weight in all and that is covered; how many have weight, and how many are covered."""
    weight, detected, watched, covered = 0.0, 0.0, 0, 0
    for index in range(len(weights)):
        if weights[index] > 0:
            weight += weights[index]
            detected += np.float64(weights[index]) * probability[index]
            watched, covered = watched + 1, covered + (probability[index] >= COVERED)
    return weight, detected, watched, covered
