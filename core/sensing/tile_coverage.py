"""The coverage of one tile, and each sensor's part in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.results import COVERED, NO_SENSOR, CoverageTile
from ..domain.sensor import Sensor
from ..domain.window import Window
from ..runtime.jit import kernel
from ..runtime.monitor import Monitor, checkpoint
from ..visibility.scene import Scene
from .extras import Extra
from .footprint import Footprint, VisibleCells
from .poisson_binomial import Distribution, include, include_each, unwatched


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


def cover_tile(task: TileTask, monitor: Monitor) -> TileSums:
    """Take the sensors in order and then, for each one's part, in reverse.

    What is lost without a sensor follows from the distributions of those before it and of those
    after it. That needs no division, so it is exact even where detection is certain.
    """
    window, redundancy = task.window, task.model.redundancy
    shape = window.shape if task.per_sensor else (0, 0)
    covering, best = np.zeros(shape, np.int32), np.full(shape, NO_SENSOR, np.int32)
    best_chance = np.zeros(best.size, np.float32)
    rasters = _Rasters(task.weights.ravel(), covering.ravel(), best.ravel(), best_chance)
    indices = list(task.sensors) if task.per_sensor else []
    parts, passed = np.zeros((3, len(indices))), []
    exactly = unwatched(window.cell_count, redundancy)
    extras = [extra(task.scene, task.model, window) for extra in task.extras]
    for place, (index, sensor) in enumerate(task.sensors.items()):
        checkpoint(monitor, place / len(task.sensors))
        visible = VisibleCells(task.scene, sensor, task.model, window)
        footprint = visible.footprint(sensor.azimuth_deg, sensor.tilt_deg)
        for extra in extras:
            extra.see(sensor, visible)
            extra.add(index, sensor, footprint)
        if task.per_sensor:
            before = np.empty((len(footprint.cells), redundancy), np.float32)
            parts[:2, place] = _add_forward(footprint, index, exactly, before, rasters)
            passed.append((footprint, before))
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


@kernel
def _add_forward(
    footprint: Footprint,
    sensor: int,
    exactly: Distribution,
    before: NDArray[np.float32],
    rasters: _Rasters,
) -> tuple[float, float]:
    """Returns the weight that the sensor detects, and the weight that it adds."""
    alone = added = 0.0
    for index in range(len(footprint.cells)):
        cell, chance = footprint.cells[index], footprint.chances[index]
        for count in range(exactly.shape[1]):
            before[index, count] = exactly[cell, count]
        detected = np.float64(rasters.weights[cell]) * chance
        alone += detected
        added += detected * exactly[cell, exactly.shape[1] - 1]
        include(exactly, cell, chance)
        rasters.covering[cell] += chance >= COVERED
        if chance > rasters.best_chance[cell]:
            rasters.best[cell], rasters.best_chance[cell] = sensor, chance
    return alone, added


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
