"""Hill climbing for long-range masts: screening proposes sites, and the exact model decides.

At such a range a sample of targets cannot tell neighbouring sites apart.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.sensor import Sensor
from ...domain.window import Window
from ...runtime.monitor import Monitor, checkpoint
from ...runtime.workers import Workers
from ...search.constraints.registry import is_allowed
from ...search.context import SearchContext
from ...search.groups import Group, window_of
from ...search.layout import Layout, cost_of, is_relay, sensors_of
from ...search.site_selection import sites_in
from ...sensing.footprint import Footprint, footprint_of
from ...sensing.poisson_binomial import Distribution, include_each, unwatched
from ...visibility.scene import Scene, scene_of
from .polish import reach_of
from .shortlist import screened_gains

# The side of the square that is screened round a mast, in strides.
SQUARE_SIDE = 10
# Of its best sites, so many are checked against the constraints, and so many scored exactly.
_CHECKED, _SCORED = 12, 4


def climb(
    problem: Problem, layout: Layout, group: Group, stride: int, context: SearchContext
) -> Layout:
    """Moves each mast of the group in turn, with all its sensors, to the best site round it."""
    layout, group = layout.copy(), group[~is_relay(problem, layout[group])]
    if len(group) == 0:
        return layout
    half = SQUARE_SIDE * stride // 2
    roaming = window_of(problem.site_records(layout["site"][group])).padded(half, half)
    patch = _Patch(problem, problem.within_reach_of(roaming), context.workers, context.monitor)
    sensors = sensors_of(problem, layout) + problem.existing_on_terrain
    reaches = np.array([reach_of(problem, sensor) for sensor in sensors])
    background = unwatched(patch.frame.cell_count, problem.model.redundancy)
    for other in np.setdiff1d(np.flatnonzero(patch.frame.overlaps(reaches)), group):
        if context.is_out_of_time():
            return layout
        include_each(background, *patch.footprints([sensors[other]])[0])
    footprints = dict(zip(group, patch.footprints([sensors[index] for index in group])))

    masts = [group[layout["site"][group] == key] for key in dict.fromkeys(layout["site"][group])]
    for done, mast in enumerate(masts):
        if context.is_out_of_time():
            break
        checkpoint(context.monitor, done / len(masts))
        others = background.copy()
        for index in np.setdiff1d(group, mast):
            include_each(others, *footprints[index])
        worth = patch.worth(others, len(mast))
        best_gain = patch.gain(others, [footprints[index] for index in mast])
        square = sensors[mast[0]].cell.padded(half, half)
        for trial in _trials(patch, layout, mast, square, stride, worth):
            moved = patch.footprints(sensors_of(problem, trial[mast]))
            gain = patch.gain(others, moved)
            if gain > best_gain:
                layout, best_gain = trial, gain
                footprints.update(zip(mast, moved))
    return layout


class _Patch:
    """The ground that a group can affect."""

    def __init__(self, problem: Problem, frame: Window, workers: Workers, monitor: Monitor) -> None:
        self.problem, self.frame, self.monitor = problem, frame, monitor
        # These tasks are too small to send to another machine.
        self.workers = workers if workers.threads > 1 else Workers()
        self.scene = Scene.of(problem.terrain.crop(frame), problem.model, frame)
        self._weights = problem.weights[frame.slices].ravel()

    def footprints(self, sensors: list[Sensor]) -> list[Footprint]:
        look = functools.partial(_look, self.problem, self.frame)
        return list(self.workers.map(look, sensors, len(sensors), self.monitor))

    def worth(self, others: Distribution, count: int) -> NDArray[np.float32]:
        """Of each cell, if `count` more sensors surely detect it."""
        lacking = others[:, -count:].sum(axis=1, dtype=np.float32)
        return (self._weights * lacking).reshape(self.frame.shape)

    def gain(self, others: Distribution, footprints: list[Footprint]) -> float:
        """The sensors stand on one mast and are alike, so they list the same cells."""
        cells = footprints[0].cells
        exactly, own = others[cells], np.arange(len(cells), dtype=np.uint32)
        missed = exactly.sum(axis=1)
        for footprint in footprints:
            include_each(exactly, own, footprint.chances)
        return float((self._weights[cells] * (missed - exactly.sum(axis=1))).sum())


def _look(problem: Problem, frame: Window, sensor: Sensor, _: Monitor) -> Footprint:
    return footprint_of(scene_of(problem), sensor, problem.model, frame)


def _trials(
    patch: _Patch, layout: Layout, mast: Group, square: Window, stride: int, worth: NDArray
) -> list[Layout]:
    """Allowed layouts, with the mast on the sites of the square that promise more than its own."""
    problem, own = patch.problem, layout["site"][mast[0]]
    square = square._replace(bottom=square.bottom - 1, right=square.right - 1)
    keys = sites_in(problem, square, stride, centres=False)
    sites = problem.site_records(keys)
    gains = screened_gains(problem, patch.scene, worth, sites, patch.workers, patch.monitor)
    # Other groups may spend what is left of a budget at the same time.
    most_cost = np.inf if problem.goal.budget is None else cost_of(problem, layout)
    trials: list[Layout] = []
    for key in keys[np.argsort(-gains, kind="stable")[:_CHECKED]]:
        trial = layout.copy()
        trial["site"][mast] = key
        if key != own and cost_of(problem, trial) <= most_cost and is_allowed(problem, trial):
            trials.append(trial)
        if len(trials) == _SCORED:
            break
    return trials
