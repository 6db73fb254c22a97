"""Takes the best of several layouts, a neighbourhood at a time.

Independent runs each do well in other parts of a large area, so a patchwork beats them all.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.terrain import Terrain
from ...runtime.jit import as_bool, kernel
from ...search.context import SearchContext
from ...search.layout import NO_POSES, Layout
from ...search.sampling import Sampler
from ...search.scoring import CoverageState, toggle
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import VisibilityMatrix
from .annealer import Annealer, Landscape
from .cooling import SAME_GAIN, Outcome

_PATCHES_PER_SENSOR, _MOST_IN_A_PATCH = 8, 16
# A smaller layout is all one neighbourhood.
_LEAST_SENSORS = 10


def cross(
    problem: Problem,
    landscape: Landscape,
    best: Outcome,
    donors: list[Layout],
    context: SearchContext,
) -> Outcome:
    """`best`, with those patches of the donors that improve it."""
    poses, donors = best.poses, [donor for donor in donors if len(donor) >= _LEAST_SENSORS]
    if len(poses) < _LEAST_SENSORS or not donors:
        return best
    annealer = Annealer(landscape, context.generator(len(poses)), context.clock, context.monitor)
    annealer.restart(poses)
    views_of = functools.partial(_views, problem, landscape.subproblem.sites)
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
            annealer.walker.matrix, annealer.walker.state, poses[leaving], donor[coming]
        )
        if count:
            trial = poses.copy()
            trial[leaving[:count]] = donor[coming[:count]]
            annealer.hold(trial)
            if annealer.is_allowed():
                poses, own = trial, views_of(trial)
            annealer.restart(poses)
    return best._replace(poses=poses, gain=annealer.restart(poses), spent=annealer.spent)


def warm_up_crossover() -> None:
    problem = Problem(Terrain(np.zeros((2, 2))), 1)
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), np.array([0]))
    _best_count(subproblem.matrix, subproblem.new_state(), NO_POSES.copy(), NO_POSES.copy())


def _views(problem: Problem, sites: NDArray, poses: Layout) -> NDArray[np.complex128]:
    """The middle of each sensor's view: north is real, and east imaginary."""
    depths_m = [k.pans * problem.targets.longest_range_m(k) / 2 for k in problem.catalogue.kinds]
    ahead_m = np.take(depths_m, poses["type"]) * np.exp(1j * np.radians(poses["azimuth_deg"]))
    return 1j * sites["east_m"][poses["site"]] - sites["south_m"][poses["site"]] + ahead_m


@kernel
def _best_count(
    matrix: VisibilityMatrix, state: CoverageState, leaving: Layout, coming: Layout
) -> int:
    """How many of the first sensors are best exchanged. The state is left as it was."""
    change, best_change, best_count = 0.0, SAME_GAIN, 0
    for index in range(len(leaving)):
        change -= toggle(matrix, state, leaving, index, as_bool(False))
        change += toggle(matrix, state, coming, index, as_bool(True))
        if change > best_change:
            best_change, best_count = change, index + 1
    for index in range(len(leaving)):
        toggle(matrix, state, coming, index, as_bool(False))
        toggle(matrix, state, leaving, index, as_bool(True))
    return best_count
