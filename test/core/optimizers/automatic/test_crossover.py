"""A layout takes over the neighbourhoods in which another is better."""

import numpy as np
import pytest

from sensor_placement.core import Model, Problem, SensorType, Terrain
from sensor_placement.core.optimizers.automatic.annealer import SearchSpace
from sensor_placement.core.optimizers.automatic.cooling import Outcome
from sensor_placement.core.optimizers.automatic.crossover import cross
from sensor_placement.core.optimizers.automatic.moves import Moves
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import new_layout
from sensor_placement.core.search.sampling import Sampler
from sensor_placement.core.search.subproblem import Subproblem


@pytest.mark.parametrize(("spacing_m", "gain"), [(0, 1), (6, 0.5)])
def test_two_layouts_that_each_hold_one_end_make_one_that_holds_both(spacing_m, gain):
    # Five sensors of five cells each cover an end. They stand too close for a spacing of 6.
    weights = np.zeros((1, 200))
    weights[0, :25] = weights[0, 175:] = 1
    west, east, kind = np.arange(2, 25, 5), np.arange(177, 200, 5), SensorType(2.5, 360, 180)
    problem = Problem(
        Terrain(0 * weights), 10, kind, Model(crisp=True), weights=weights, min_spacing_m=spacing_m
    )
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), np.arange(200))
    space = SearchSpace.of(problem, subproblem, Moves.on(subproblem.sites, problem, 1, 2, True))
    own, donor = (
        subproblem.poses_of(new_layout(cols)) for cols in ([*west, *[170] * 5], [*[30] * 5, *east])
    )
    crossed = cross(space, Outcome(own, 0.5), [donor], SearchContext())
    assert crossed.gain == pytest.approx(gain, abs=1e-3)
