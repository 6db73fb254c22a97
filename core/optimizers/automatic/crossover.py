"""Takes the best of several layouts, a neighbourhood at a time.

Independent runs each do well in other parts of a large area, so a patchwork beats them all.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from ...search.context import SearchContext
from ...search.layout import Layout
from ...search.scoring import CoverageState, toggle
from ...search.visibility_matrix import VisibilityMatrix
from .annealer import Annealer, SearchSpace
from .cooling import SAME_GAIN, Outcome
from .moves import Moves

_PATCHES_PER_SENSOR, _MOST_IN_A_PATCH = 8, 16
# A smaller layout is all one neighbourhood.
_LEAST_SENSORS = 10


def cross(
    space: SearchSpace,
    best: Outcome,
    donors: list[Layout],
    context: SearchContext,
) -> Outcome:
    """`best`, with those patches of the donors that improve it."""
    poses, donors = best.poses, [donor for donor in donors if len(donor) >= _LEAST_SENSORS]
    if len(poses) < _LEAST_SENSORS or not donors:
        return best
    annealer = Annealer(space, context.generator(len(poses)), context.clock, context.monitor)
    annealer.restart(poses)
    views_of = functools.partial(_views, space.moves)
    own, of_donors = views_of(poses), list(map(views_of, donors))
    for patch in range(_PATCHES_PER_SENSOR * len(poses)):
        if context.is_out_of_time():
            break
        annealer.report(1.0)
        donor, theirs = donors[patch % len(donors)], of_donors[patch % len(donors)]
        centre = annealer.generator.choice(own)
        centre += annealer.generator.uniform(0, 0.5) ** 2 * (
            annealer.generator.choice(theirs) - centre
        )
        size = min(_MOST_IN_A_PATCH, len(poses), len(donor))
        leaving, coming = (np.argsort(abs(v - centre), kind="stable")[:size] for v in (own, theirs))
        count = _best_count(
            annealer.state.matrix, annealer.state.coverage, poses[leaving], donor[coming]
        )
        if count:
            trial = poses.copy()
            trial[leaving[:count]] = donor[coming[:count]]
            annealer.hold(trial)
            if annealer.is_allowed():
                poses, own = trial, views_of(trial)
            annealer.restart(poses)
    return best._replace(poses=poses, gain=annealer.restart(poses), spent=annealer.spent)


def _views(moves: Moves, poses: Layout) -> NDArray[np.complex128]:
    """The middle of each sensor's view, in cells: north is real, and east imaginary."""
    reaches, sites = moves.reaches[poses["type"]], moves.sites[poses["site"]]
    turns = np.radians(poses["azimuth_deg"])
    ahead = np.cos(turns) * reaches["pivot_rows"] + 1j * np.sin(turns) * reaches["pivot_cols"]
    return 1j * sites["col"] - sites["row"] + ahead * (reaches["hfov_deg"] > 0)


def _best_count(
    matrix: VisibilityMatrix, state: CoverageState, leaving: Layout, coming: Layout
) -> int:
    """How many of the first sensors are best exchanged. The state is left as it was."""
    change, best_change, best_count = 0.0, SAME_GAIN, 0
    for index in range(len(leaving)):
        change -= toggle(matrix, state, leaving, index, False)
        change += toggle(matrix, state, coming, index, True)
        if change > best_change:
            best_change, best_count = change, index + 1
    for index in range(len(leaving)):
        toggle(matrix, state, coming, index, False)
        toggle(matrix, state, leaving, index, True)
    return best_count
