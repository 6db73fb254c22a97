"""The triangular lattice."""

import collections

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import cKDTree

from sensor_placement.core import Method, Problem, SensorType, Terrain, optimize


@given(
    st.integers(1, 90),
    st.tuples(st.integers(1, 70), st.integers(1, 70)),
    st.sampled_from([1, 0.3, 0.01]),
    st.sampled_from([50, 120, 360]),
    st.sampled_from([2, 30, 1000]),
)
def test_any_count_is_placed_on_any_shape(quick, count, shape, share, hfov_deg, range_m):
    heights_m = np.where(np.random.default_rng(count).random(shape) < share, 0, np.nan)
    heights_m[0, 0] = 0
    problem = Problem(Terrain(heights_m), count, SensorType(range_m, hfov_deg))
    sensors = optimize(problem, Method.LATTICE, quick).sensors
    assert [heights_m[sensor.row, sensor.col] for sensor in sensors] == [0] * count


def test_sites_are_root_three_ranges_apart_and_look_all_round():
    sensors = optimize(Problem(Terrain(np.zeros((200, 230))), 48), Method.LATTICE).sensors
    azimuths = collections.defaultdict(set)
    for sensor in sensors:
        azimuths[sensor.row, sensor.col].add(sensor.azimuth_deg)
    assert list(azimuths.values()) == [{0, 120, 240}] * 16
    nearest_m = cKDTree(list(azimuths)).query(list(azimuths), k=2)[0][:, 1]
    assert nearest_m == pytest.approx(30 * 3**0.5, abs=1)
