"""Room under a minimum spacing."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

from sensor_placement.core import Problem, SilentMonitor, SitePoints, Terrain
from sensor_placement.core.search.constraints.packing import feasible_sites


@pytest.mark.parametrize("spacing_m", [12, 20, 33])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_as_many_poles_are_found_as_an_integer_program_proves(spacing_m, seed):
    points = np.random.default_rng(seed).uniform(0, 100, (100, 2))
    pairs = np.eye(100)[cKDTree(points).query_pairs(spacing_m, output_type="ndarray")].sum(axis=1)
    each = np.ones(100)
    best = milp(
        -each, constraints=LinearConstraint(pairs, ub=1), integrality=each, bounds=Bounds(0, 1)
    )
    problem = Problem(
        Terrain(np.zeros((100, 100))),
        round(-best.fun),
        sites=SitePoints(*points.T),
        min_spacing_m=spacing_m,
        sensors_per_site=1,
    )
    room = feasible_sites(problem, SilentMonitor())
    assert len(room) == problem.sensor_count
    assert pdist(points[room]).min() >= spacing_m
