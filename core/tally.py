"""The coverage of one tile, and each sensor's part in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .footprint import Footprint, footprint_of
from .jit import kernel
from .model import Model
from .monitor import Monitor, checkpoint
from .odds import Odds, include, unwatched
from .results import COVERED, NO_SENSOR, CoverageTile
from .sensor import Sensor
from .visibility.scene import Scene
from .window import Window


class TileJob(NamedTuple):
    """A tile, and the sensors that may reach it, by their index among all sensors."""

    window: Window
    scene: Scene
    model: Model
    sensors: dict[int, Sensor]
    weights: NDArray[np.float32]


class Tally(NamedTuple):
    """Sums of weight over a tile. The arrays have a value for each of `sensor_indices`."""

    tile: CoverageTile
    weight: float
    watched_cells: int
    covered_cells: int
    sensor_indices: list[int]
    alone: NDArray[np.float64]
    added: NDArray[np.float64]  # to the sensors before it
    unique: NDArray[np.float64]


class _Rasters(NamedTuple):
    weights: NDArray[np.float32]
    covering: NDArray[np.int32]
    best: NDArray[np.int32]
    best_chance: NDArray[np.float32]


def tally_tile(job: TileJob, monitor: Monitor) -> Tally:
    """Take the sensors in order, then in reverse.

    What is lost without a sensor follows from the odds of those before it and of those after
    it. That needs no division, so it is exact even where detection is certain.
    """
    window, size, redundancy = job.window, job.window.cell_count, job.model.redundancy
    rasters = _Rasters(
        job.weights.ravel(),
        np.zeros(size, np.int32),
        np.full(size, NO_SENSOR, np.int32),
        np.zeros(size, np.float32),
    )
    alone, added, unique = np.zeros((3, len(job.sensors)))
    exactly, passed = unwatched(size, redundancy), []
    for place, (index, sensor) in enumerate(job.sensors.items()):
        checkpoint(monitor, place / len(job.sensors))
        footprint = footprint_of(job.scene, sensor, job.model.crisp, window)
        before = np.empty((len(footprint.cells), redundancy), np.float32)
        alone[place], added[place] = _add_forward(footprint, index, exactly, before, rasters)
        passed.append((footprint, before))

    probability = np.empty(size, np.float32)
    weight, watched, covered = _read_and_clear(exactly, rasters.weights, probability)
    for place in reversed(range(len(passed))):
        unique[place] = _add_backward(*passed.pop(), exactly, rasters.weights)

    ground_m = job.scene.ground_m.reshape(job.scene.window.shape)
    probability = probability.reshape(window.shape)
    covering, best = rasters.covering.reshape(window.shape), rasters.best.reshape(window.shape)
    probability[np.isnan(ground_m[window.relative_to(job.scene.window).slices])] = np.nan
    tile = CoverageTile(window, probability, covering, best, job.weights)
    return Tally(tile, weight, watched, covered, list(job.sensors), alone, added, unique)


@kernel
def _add_forward(
    footprint: Footprint, sensor: int, exactly: Odds, before: NDArray[np.float32], rasters: _Rasters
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
    footprint: Footprint, before: NDArray[np.float32], after: Odds, weights: NDArray[np.float32]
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
    exactly: Odds, weights: NDArray[np.float32], probability: NDArray[np.float32]
) -> tuple[float, int, int]:
    """Returns the total weight, and the numbers of watched and of covered cells."""
    weight, watched, covered = 0.0, 0, 0
    for cell in range(len(weights)):
        missed, exactly[cell, 0] = exactly[cell, 0], 1.0
        for count in range(1, exactly.shape[1]):
            missed += exactly[cell, count]
            exactly[cell, count] = 0.0
        probability[cell] = max(1.0 - missed, 0.0)
        weight += weights[cell]
        watched += weights[cell] > 0
        covered += (weights[cell] > 0) & (probability[cell] >= COVERED)
    return weight, watched, covered
