"""The search's own scoring agrees with the exact model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import LineOfSight, Model, Problem, Sensor, SensorType, Terrain
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import new_layout, sensors_of
from sensor_placement.core.search.sampling import Sampler
from sensor_placement.core.search.scoring import marginal_gain, rebuild, toggle
from sensor_placement.core.search.subproblem import MOST_TARGETS, Subproblem


@given(
    st.integers(0, 99),
    st.builds(
        SensorType,
        st.sampled_from([6, 15, 60]),
        st.sampled_from([20, 120, 340, 360]),
        st.sampled_from([30, 180]),
        min_range_m=st.sampled_from([0, 3]),
    ),
    st.builds(Model, st.booleans(), st.sampled_from(LineOfSight), redundancy=st.integers(1, 3)),
)
def test_incremental_scores_match_the_exact_model(hills, percent_of, seed, kind, model):
    generator = np.random.default_rng(seed)
    existing = [Sensor(15, 15, 100, kind=SensorType(range_m=12, height_m=4))]
    terrain, weights = Terrain(hills((40, 40), seed, 0.5), 1, 1.2), generator.random((40, 40))
    problem = Problem(terrain, 6, kind, model, weights=weights, existing=existing)
    layout = new_layout(
        generator.integers(0, 1600, 6), generator.uniform(0, 360, 6), generator.uniform(-20, 5, 6)
    )
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), layout["site"])
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(layout)

    def exact_gain(first):
        sensors = sensors_of(problem, layout)
        return (percent_of(problem, sensors) - percent_of(problem, sensors[first:])) / 100

    assert rebuild(matrix, state, poses) == pytest.approx(exact_gain(6), abs=2e-3)
    held = toggle(matrix, state, poses, 0, False)
    assert held == pytest.approx(exact_gain(1), abs=2e-3)
    assert marginal_gain(matrix, state, *poses[0].item()) == pytest.approx(held, abs=1e-6)


def test_targets_are_thinned_where_sites_span_too_many_cells():
    problem = Problem(Terrain(np.zeros((2500, 2500))), 1, SensorType(range_m=10))
    keys = np.arange(0, 2500**2, 211)
    subproblem = Subproblem(problem, Sampler(problem), 1, SearchContext(), keys)
    assert MOST_TARGETS / 4 < len(subproblem.targets.rows) <= MOST_TARGETS
