"""Sampled targets lose no weight, and keep what is small and heavy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import Problem, SensorType, Terrain
from sensor_placement.core.search.sampling import Sampler


def sample(weights, stride):
    problem = Problem(Terrain(np.zeros(weights.shape)), 1, weights=weights)
    return Sampler(problem).targets(stride)


@given(st.integers(1, 70), st.integers(1, 70), st.integers(1, 40), st.sampled_from([1, 0.2, 0.01]))
def test_the_samples_carry_all_the_weight_on_cells_that_have_some(rows, cols, stride, share):
    generator = np.random.default_rng(stride)
    weights = generator.pareto(1, (rows, cols)) * (generator.random((rows, cols)) < share)
    weights[-1, -1] = 1
    targets = sample(weights, stride)
    assert targets.weights.sum() == pytest.approx(1, abs=1e-5)
    assert weights[targets.rows, targets.cols].all()


@given(st.integers(0, 99), st.integers(0, 99), st.integers(2, 20))
def test_a_heavy_cell_is_a_target_with_its_own_weight(row, col, stride):
    weights = np.ones((100, 100))
    weights[row, col] = 10_001
    targets = sample(weights, stride)
    is_gate = (targets.rows == row) & (targets.cols == col)
    assert targets.weights[is_gate] == pytest.approx([0.5], abs=0.03)


@given(st.integers(0, 149), st.integers(0, 149), st.integers(1, 9), st.sampled_from([2, 20, 1e6]))
def test_no_target_in_reach_of_a_site_is_left_out(row, col, stride, range_m):
    weights = np.pad(np.ones((70, 90)), ((30, 50), (50, 10)))
    problem = Problem(Terrain(np.zeros((150, 150))), 1, SensorType(range_m), weights=weights)
    sampler, site = Sampler(problem), problem.site_records(np.array([150 * row + col]))
    everywhere, near = sampler.targets(stride), sampler.targets(stride, site)
    in_reach = np.hypot(everywhere.rows - row, everywhere.cols - col) <= problem.kind.reach_m(False)
    assert np.isin(150 * everywhere.rows + everywhere.cols, 150 * near.rows + near.cols)[
        in_reach
    ].all()


def test_heavy_cells_do_not_make_the_weight_look_sparse():
    weights = np.ones((300, 300))
    weights[100, 100] = 1e6
    problem = Problem(Terrain(np.zeros((300, 300))), 1, SensorType(100), weights=weights)
    assert Sampler(problem).cells_per_view == pytest.approx(np.pi * 100**2)
