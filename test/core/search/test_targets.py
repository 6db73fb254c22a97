"""Sampled targets lose no weight, and keep what is small and heavy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import Problem, Terrain
from sensor_placement.core.search.targets import Sampler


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
