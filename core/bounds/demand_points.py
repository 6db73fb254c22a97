"""The targets as a list, each with what new sensors can still add to its coverage."""

from __future__ import annotations

import copy
from typing import Iterable

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import Sensor
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.footprint import Footprint, VisibleCells, footprint_of
from ..sensing.poisson_binomial import include_each, unwatched
from ..sensing.world import Places, world_of


def watched_places(problem: Problem) -> tuple[Places, NDArray[np.intp]]:
    """Every target that has weight, row by row, and its number in the watched window."""
    window = problem.targets.window
    numbers = np.flatnonzero(problem.targets.weights_in(window))
    places = world_of(problem).places_of(numbers, window)
    order = np.argsort(places.rows, kind="stable")
    return places.only(order), numbers[order]


class DemandPoints:
    """New sensors that detect a target n times, on average, add at most

        value · min(1, n / demand)

    points to the `percent` of those in place. That is exact for crisp sensors, if one is enough.
    """

    def __init__(self, problem: Problem, monitor: Monitor) -> None:
        self.problem, self.world = problem, world_of(problem)
        self.places, numbers = watched_places(problem)
        weights, count = problem.targets.weights_in(problem.targets.window), len(numbers)
        # Counted from 1, as pages of zeros take no memory.
        self._numbers = np.zeros(len(weights), np.uint32)
        self._numbers[numbers] = np.arange(1, count + 1)

        weights = weights[numbers].astype(float)
        self._worths = 100 * weights / weights.sum()
        self._exactly = unwatched(count, problem.model.redundancy)
        for sensor in problem.existing_on_terrain:
            checkpoint(monitor, 0.0)
            include_each(self._exactly, *self.footprint_of(sensor))
        self._appraise()

    def __len__(self) -> int:
        return len(self.values)

    def after(self, footprints: Iterable[Footprint]) -> DemandPoints:
        """With more sensors in place."""
        other = copy.copy(self)
        other._exactly = self._exactly.copy()
        for footprint in footprints:
            include_each(other._exactly, *footprint)
        other._appraise()
        return other

    def merged(self, firsts: NDArray[np.int64], groups: NDArray[np.int64]) -> DemandPoints:
        """With the first target of each group in place of all of it."""
        other = copy.copy(self)
        other.places = self.places.only(firsts)
        other._worths, other._exactly = np.bincount(groups, self._worths), self._exactly[firsts]
        del other._numbers
        other._appraise()
        return other

    def footprint_of(self, sensor: Sensor) -> Footprint:
        """With the targets' indices in place of cells. Not for a merged list."""
        problem = self.problem
        return self._indexed(
            *footprint_of(self.world, sensor, problem.model, problem.targets.window)
        )

    def sightings_of(self, sensor: Sensor) -> Footprint:
        """The same if it looked every way at once, by sight."""
        problem = self.problem
        visible = VisibleCells(self.world, sensor, problem.model, problem.targets.window, 180.0)
        visible = visible.only(self._numbers[visible.cells] > 0)
        return self._indexed(visible.cells, visible.sightings)

    def _indexed(self, cells: NDArray[np.uint32], chances: NDArray[np.float32]) -> Footprint:
        numbers = self._numbers[cells]
        is_detected = (numbers > 0) & (chances > 0)
        return Footprint(numbers[is_detected] - np.uint32(1), chances[is_detected])

    @property
    def objective_step(self) -> float:
        """Any two layouts differ by a whole multiple of this many points, unless it is 0."""
        values = self.values[self.values > 0]
        if not self.problem.model.crisp or len(values) == 0:
            return 0.0
        multiples = values / values.min()
        return float(values.min()) if np.ptp(multiples - multiples.round()) < 1e-12 else 0.0

    def _appraise(self) -> None:
        gains = self._exactly[:, ::-1].cumsum(axis=1)  # of one more detection, of two, and so on
        missing, steepest = gains[:, -1], (gains / np.arange(1, gains.shape[1] + 1)).max(axis=1)
        self.values = self._worths * missing
        self.demands = np.divide(missing, steepest, out=np.ones(len(gains)), where=steepest > 0)
        self.percent = float((self._worths - self.values).sum())
