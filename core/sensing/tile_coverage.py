"""The coverage of one tile, and each sensor's part in it."""

from __future__ import annotations

import functools
import math
from typing import Iterator, NamedTuple, Tuple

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
from ..visibility.scene import Scene
from .extras import Extra
from .footprint import Footprint, VisibleCells
from .poisson_binomial import Distribution, include, include_each, unwatched

_View = Tuple[VisibleCells, Footprint]
# Some milliseconds of sweeping.
_BATCH_CELLS = 5e5


class TileTask(NamedTuple):
    """A tile, and the sensors that may reach it, by their index among all sensors."""

    window: Window
    scene: Scene
    model: Model
    sensors: dict[int, Sensor]
    weights: NDArray[np.float32]
    per_sensor: bool
    extras: tuple[type[Extra], ...] = ()


class TileSums(NamedTuple):
    """Sums over a tile."""

    tile: CoverageTile
    # The weight in all and that is covered; the cells that are watched and that are covered.
    totals: tuple[float, float, int, int]
    sensor_indices: list[int]
    # For each of those sensors, the weight that it detects, that it adds to those before it,
    # and that is lost without it.
    parts: NDArray[np.float64]


class _Rasters(NamedTuple):
    weights: NDArray[np.float32]
    covering: NDArray[np.int32]
    best: NDArray[np.int32]
    best_chance: NDArray[np.float32]
    certain: NDArray[np.uint8]  # sensors that cannot miss, counted up to one more than enough


def cover_tile(task: TileTask, monitor: Monitor, helpers: Workers = Workers()) -> TileSums:
    """Take the sensors in order and then, for each one's part, in reverse.

    What is lost without a sensor follows from the distributions of those before it and of those
    after it. That needs no division, so it is exact even where detection is certain.
    `helpers` work out the sensors' views, which changes no sum.
    """
    window, redundancy = task.window, task.model.redundancy
    shape = window.shape if task.per_sensor else (0, 0)
    covering, best = np.zeros(shape, np.int32), np.full(shape, NO_SENSOR, np.int32)
    best_chance, certain = np.zeros(best.size, np.float32), np.zeros(best.size, np.uint8)
    rasters = _Rasters(task.weights.ravel(), covering.ravel(), best.ravel(), best_chance, certain)
    indices = list(task.sensors) if task.per_sensor else []
    parts, passed = np.zeros((3, len(indices))), []
    exactly = unwatched(window.cell_count, redundancy)
    extras = [kind(task.scene, task.model, window) for kind in task.extras]
    kept = Footprint(np.empty(best.size, np.uint32), np.empty(best.size, np.float32))
    before = np.empty((best.size, redundancy), np.float32)
    views = zip(_views(task, helpers, monitor), task.sensors.items())
    for place, ((visible, footprint), (index, sensor)) in enumerate(views):
        for extra in extras:
            extra.see(sensor, visible)
            extra.add(index, sensor, footprint)
        if task.per_sensor:
            *parts[:2, place], count = _add_forward(
                footprint, index, exactly, rasters, kept, before
            )
            own = Footprint(kept.cells[:count].copy(), kept.chances[:count].copy())
            passed.append((own, before[:count].copy()))
        else:
            include_each(exactly, *footprint)

    probability = np.empty(window.shape, np.float32)
    totals = _read_and_clear(exactly, rasters.weights, probability.ravel())
    for place in reversed(range(len(passed))):
        parts[2, place] = _add_backward(*passed.pop(), exactly, rasters.weights)

    ground_m = task.scene.ground_m.reshape(task.scene.window.shape)
    probability[np.isnan(ground_m[window.relative_to(task.scene.window).slices])] = np.nan
    results: dict[type, object] = {type(extra): extra.result() for extra in extras}
    tile = CoverageTile(window, probability, covering, best, task.weights, results)
    return TileSums(tile, totals, indices, parts)


def _views(task: TileTask, workers: Workers, monitor: Monitor) -> Iterator[_View]:
    """In the order of the sensors, a batch of which is worth handing to another thread."""
    scene, sensors = task.scene, list(task.sensors.values())
    reach_m = max((s.kind.reach_m(True, least_need=scene.least_need) for s in sensors), default=0)
    one_view = reach_window(Window.of_cell(0, 0), reach_m, scene.cell_width_m, scene.cell_height_m)
    size = math.ceil(_BATCH_CELLS / min(one_view.cell_count, task.window.cell_count))
    batches = [sensors[first : first + size] for first in range(0, len(sensors), size)]
    for views in workers.map(functools.partial(_look, task), batches, len(batches), monitor, 2**25):
        yield from views


def _look(task: TileTask, sensors: list[Sensor], monitor: Monitor) -> list[_View]:
    views = []
    for done, sensor in enumerate(sensors):
        checkpoint(monitor, done / len(sensors))
        visible = VisibleCells(task.scene, sensor, task.model, task.window)
        views.append((visible, visible.footprint(sensor.azimuth_deg, sensor.tilt_deg)))
    return views


@kernel
def _add_forward(
    footprint: Footprint,
    sensor: int,
    exactly: Distribution,
    rasters: _Rasters,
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
def _read_and_clear(
    exactly: Distribution, weights: NDArray[np.float32], probability: NDArray[np.float32]
) -> tuple[float, float, int, int]:
    """Returns the totals of a `TileSums`."""
    weight, detected, watched, covered = 0.0, 0.0, 0, 0
    for cell in range(len(weights)):
        missed, exactly[cell, 0] = exactly[cell, 0], 1.0
        for count in range(1, exactly.shape[1]):
            missed += exactly[cell, count]
            exactly[cell, count] = 0.0
        probability[cell] = max(1.0 - missed, 0.0)
        weight += weights[cell]
        detected += weights[cell] * max(1.0 - missed, 0.0)
        watched += weights[cell] > 0
        covered += (weights[cell] > 0) & (probability[cell] >= COVERED)
    return weight, detected, watched, covered
