"""Hill climbing for long-range masts: screening proposes sites, and the exact model decides.

At such a range a sample of targets cannot tell neighbouring sites apart.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...domain.listed import indices_in
from ...domain.problem import Problem
from ...domain.sensor import Sensor
from ...domain.sites import Keys
from ...runtime.monitor import checkpoint
from ...runtime.workers import Workers
from ...search.constraints.registry import is_allowed
from ...search.context import SearchContext
from ...search.groups import Group, window_of
from ...search.layout import Layout, cost_of, is_relay, sensors_of
from ...search.neighbourhood import Neighbourhood
from ...search.site_selection import sites_in
from ...sensing.footprint import Footprint
from ...sensing.tally import Tally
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
    sensors = sensors_of(problem, layout) + problem.existing_on_terrain
    near = Neighbourhood(problem, sensors, group, problem.within_reach_of(roaming), context)
    # These tasks are too small to send to another machine.
    workers = context.workers if context.workers.threads > 1 else Workers()

    masts = [group[layout["site"][group] == key] for key in dict.fromkeys(layout["site"][group])]
    for done, mast in enumerate(masts):
        if context.is_out_of_time():
            break
        checkpoint(context.monitor, done / len(masts))
        others, first = near.without(mast), near.sensors[mast[0]]
        best_gain = _gain(near, others, first, [near.footprints[index] for index in mast])
        square = first.cell.padded(half, half)
        keys = sites_in(
            problem,
            square._replace(bottom=square.bottom - 1, right=square.right - 1),
            stride,
            False,
        )
        worth, sites = _worth(near, others, first, len(mast)), problem.site_records(keys)
        gains = screened_gains(problem, near.frame, worth, sites, workers, context.monitor)
        for trial in _trials(problem, layout, mast, keys[np.argsort(-gains, kind="stable")]):
            moved = sensors_of(problem, trial[mast])
            footprints = list(workers.map(near.footprint_of, moved, len(moved), context.monitor))
            gain = _gain(near, others, moved[0], footprints)
            if gain > best_gain:
                layout, best_gain = trial, gain
                for index, sensor, footprint in zip(mast, moved, footprints):
                    near.sensors[index], near.footprints[index] = sensor, footprint
    return layout


def _worth(near: Neighbourhood, others: Tally, sensor: Sensor, count: int) -> NDArray[np.float32]:
    """Of each cell, if so many sensors about there surely detect its targets."""
    frame, targets = near.frame, np.flatnonzero(near.weights)
    worth = np.zeros(len(near.weights), np.float32)
    worth[targets] = near.weights[targets] * others.decisive(sensor, targets, count)
    by_cell, listed = worth[: frame.cell_count].reshape(frame.shape), near.world.listed
    own = indices_in(listed, frame)
    cells = listed["row"][own] - frame.top, listed["col"][own] - frame.left
    np.add.at(by_cell, cells, worth[frame.cell_count + own])
    return by_cell


def _gain(near: Neighbourhood, others: Tally, sensor: Sensor, footprints: list[Footprint]) -> float:
    """The sensors stand on one mast and are alike, so they list the same targets."""
    return float(near.weights[footprints[0].cells] @ others.added(sensor, footprints))


def _trials(problem: Problem, layout: Layout, mast: Group, best_first: Keys) -> list[Layout]:
    """Allowed layouts, with the mast on the first of those sites."""
    own = layout["site"][mast[0]]
    # Other groups may spend what is left of a budget at the same time.
    most_cost = np.inf if problem.goal.budget is None else cost_of(problem, layout)
    trials: list[Layout] = []
    for key in best_first[:_CHECKED]:
        trial = layout.copy()
        trial["site"][mast] = key
        if key != own and cost_of(problem, trial) <= most_cost and is_allowed(problem, trial):
            trials.append(trial)
        if len(trials) == _SCORED:
            break
    return trials
