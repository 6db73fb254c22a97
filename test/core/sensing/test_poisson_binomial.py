"""Counting a sensor in and out."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core.runtime.jit import kernel
from sensor_placement.core.sensing.poisson_binomial import (
    exclude,
    highest_undoable_chance,
    include,
    unwatched,
)


@kernel
def include_all_then_exclude_first(exactly, chances):
    for chance in chances:
        include(exactly, 0, chance)
    exclude(exactly, 0, chances[0])


@given(st.lists(st.floats(0, 1), min_size=1, max_size=6), st.integers(1, 4))
def test_excluding_a_sensor_leaves_the_distribution_of_the_others(shares, redundancy):
    chances = np.array(shares) * highest_undoable_chance(redundancy)
    exactly, expected = unwatched(1, redundancy), np.eye(redundancy)[0]
    include_all_then_exclude_first(exactly, chances)
    for chance in chances[1:]:
        expected = np.convolve(expected, [1 - chance, chance])[:redundancy]
    np.testing.assert_allclose(exactly[0], expected, atol=1e-5)
