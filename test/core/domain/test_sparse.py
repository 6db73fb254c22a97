"""The shortcuts for thin targets and few sites give what the long way does."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import SiteCells, Terrain
from sensor_placement.core.domain.targets import Targets
from sensor_placement.core.domain.window import Window


@given(seed=st.integers(0, 99), stride=st.integers(2, 30), summits=st.booleans())
def test_few_sites_are_spread_as_many_are(seed, stride, summits):
    random = np.random.default_rng(seed)
    terrain, window = Terrain(random.integers(0, 3, (90, 200))), Window(3, 5, 80, 97)
    few = random.random(terrain.shape) < 0.006
    many = few.copy()
    many[:, 100:] = True
    found, expected = (
        SiteCells(each).spread(terrain, window, stride, summits) for each in (few, many)
    )
    np.testing.assert_array_equal(found, expected)


@given(seed=st.integers(0, 99), side=st.integers(1, 70))
def test_no_window_with_weight_is_passed_over(seed, side):
    weights = np.random.default_rng(seed).random((300, 530)) < 0.0002
    targets = Targets(np.zeros(weights.shape), weights)
    windows = list(targets.window.squares(side + 9))
    found = targets.may_lie_in(np.array(windows))
    assert found[[weights[each.slices].any() for each in windows]].all()
    assert side > 10 or not found.all()
