"""The search's own scoring agrees with the exact model."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    Catalogue,
    LineOfSight,
    Model,
    Offer,
    Problem,
    Sensor,
    SensorType,
    Signal,
    Terrain,
    ViewShape,
    compute_coverage,
)
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import Pose, new_layout, sensors_of
from sensor_placement.core.search.sampling import Sampler
from sensor_placement.core.search.scoring import marginal_gain, rebuild, toggle
from sensor_placement.core.search.subproblem import MOST_TARGETS, Subproblem

KINDS = st.builds(
    SensorType,
    st.sampled_from([6, 15, 60]),
    st.sampled_from([20, 120, 340, 360]),
    st.sampled_from([30, 100, 180]),
    st.sampled_from([2, 6]),
    min_range_m=st.sampled_from([0, 3]),
    pixels=st.sampled_from([None, 2000]),
)
MODELS = st.builds(
    Model,
    st.booleans(),
    st.sampled_from(LineOfSight),
    redundancy=st.integers(1, 3),
    view_shape=st.sampled_from(ViewShape),
    signal=st.sampled_from([None, None, None, Signal(2400, 68)]),
)


@settings(max_examples=80)
@given(st.integers(0, 99), st.lists(KINDS, min_size=1, max_size=3), MODELS)
def test_incremental_scores_match_the_exact_model(hills, seed, kinds, model):
    generator = np.random.default_rng(seed)
    existing = [Sensor(15, 15, 100, kind=SensorType(range_m=12, height_m=4))]
    terrain, weights = Terrain(hills((40, 40), seed, 0.5), 1, 1.2), generator.random((40, 40))
    needs = generator.choice([0, 40, 125], (40, 40))
    catalogue = Catalogue(map(Offer, kinds))
    problem = Problem(terrain, 8, catalogue, model, weights=weights, needs=needs, existing=existing)
    # Close together and looking one way, so that several see each target.
    layout = new_layout(
        40 * generator.integers(15, 20, 8) + generator.integers(15, 20, 8),
        generator.uniform(0, 360) + generator.uniform(0, 15, 8),
        generator.uniform(-50, 5) + generator.uniform(0, 10, 8),
        generator.integers(len(kinds), size=8),
    )
    sensors = existing + sensors_of(problem, layout)
    without, all_but_last, whole = (
        compute_coverage(terrain, some, model, weights, needs=needs).percent / 100
        for some in (sensors[:1], sensors[:-1], sensors)
    )
    assume(whole - without > 0.005)

    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), layout["site"])
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(layout)
    # One cell may fall on the other side of a crisp edge, and faint chances are left out.
    slack = 2 / weights.size
    assert rebuild(matrix, state, poses) == pytest.approx(whole - without, rel=0.02, abs=slack)
    held = toggle(matrix, state, poses, 7, False)
    assert held == pytest.approx(whole - all_but_last, rel=0.02, abs=slack)
    assert marginal_gain(matrix, state, Pose(*poses[7].item())) == pytest.approx(held, abs=1e-6)


def test_a_marginal_gain_is_the_share_that_no_other_sensor_covers():
    tower = SensorType(range_m=4.5, hfov_deg=360, vfov_deg=180)
    problem = Problem(Terrain(np.zeros((1, 90))), 2, tower, Model(crisp=True))
    layout = new_layout([20, 23])
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), layout["site"])
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(layout)
    assert rebuild(matrix, state, poses) == pytest.approx(12 / 90, rel=1e-4)
    assert toggle(matrix, state, poses, 0, False) == pytest.approx(3 / 90, rel=1e-4)
    assert toggle(matrix, state, poses, 1, False) == pytest.approx(9 / 90, rel=1e-4)


def test_targets_are_thinned_where_sites_span_too_many_cells():
    problem = Problem(Terrain(np.zeros((2500, 2500))), 1, SensorType(range_m=10))
    keys = np.arange(0, 2500**2, 211)
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), keys)
    assert MOST_TARGETS / 4 < len(subproblem.targets.rows) <= MOST_TARGETS
