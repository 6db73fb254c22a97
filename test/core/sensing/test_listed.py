"""Targets with a height and a facing of their own, several to a cell."""

import numpy as np
import pytest
from auditor import side_and_down
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from sensor_placement.core import (
    InputError,
    ListedTargets,
    Model,
    Sensor,
    SensorType,
    Terrain,
    compute_coverage,
)

FLAT = Terrain(np.zeros((40, 40)))
MAST = SensorType(500, 360, 180, height_m=4)
CRISP = Model(crisp=True, curvature=False)


@pytest.mark.parametrize("crisp", [False, True])
def test_a_facing_target_is_detected_from_the_front_and_not_from_above(crisp):
    generator = np.random.default_rng(0)
    rows, cols = generator.integers(0, 40, (2, 400))
    facings, heights = generator.uniform(0, 360, 400), generator.uniform(0, 6, 400)
    listed = ListedTargets(rows, cols, heights_m=heights, facings_deg=facings, max_side_deg=50)
    model = Model(crisp=crisp, curvature=False)
    found = compute_coverage(FLAT, [Sensor(20, 20, kind=MAST)], model, listed=listed)
    side, down = np.transpose(
        [
            side_and_down((col, -row, height), facing, (20, -20, 4))
            for row, col, height, facing in zip(rows, cols, heights, facings)
        ]
    )
    edge = (lambda inside: inside >= 0) if crisp else expit
    expected = edge(50 - side) * edge(30 - down) * ((rows != 20) | (cols != 20))
    np.testing.assert_allclose(found.listed_probability, expected, atol=1e-4)
    assert 5 < found.percent == pytest.approx(100 * expected.mean(), abs=1e-3)


@settings(max_examples=20)
@given(st.integers(0, 99), st.sampled_from([0.0, 1.5, 9.0]), st.sampled_from([0.02, 1.0]))
def test_a_listed_height_is_the_sensors_target_height(hills, seed, height_m, share):
    terrain = Terrain(hills((50, 60), seed, voids=0.01 * (seed > 50)))
    weights = np.random.default_rng(seed).random(terrain.shape) < share
    row, col = np.argwhere(np.isfinite(terrain.ground_m))[1500]
    own, other = (Sensor(row, col, 80, -5, SensorType(30, 150, 50, 2, h)) for h in (height_m, 0.7))
    plain = compute_coverage(terrain, [own], weights=weights)
    listed = ListedTargets(*np.nonzero(weights), heights_m=height_m)
    found = compute_coverage(terrain, [other], listed=listed)
    np.testing.assert_allclose(found.listed_probability, plain.probability[weights], atol=1e-6)
    assert found.figures.alone_percent == pytest.approx(plain.figures.alone_percent, abs=1e-4)


def test_a_door_seen_one_way_of_two_is_half_covered_and_not_drawn_as_covered():
    door = ListedTargets([5, 5], [20, 20], facings_deg=[180, 0], heights_m=1.7)
    south, north = Sensor(20, 20, kind=MAST), Sensor(0, 20, kind=MAST)
    one, both = (compute_coverage(FLAT, s, CRISP, listed=door) for s in ([south], [south, north]))
    assert (one.percent, one.probability[5, 20], one.figures.covered_m2) == (50, 0, 0)
    assert (both.percent, both.probability[5, 20]) == (100, 1)
    assert both.figures.unique_percent.tolist() == [50, 50]


@pytest.mark.parametrize(
    "values", [{"weights": -1}, {"max_side_deg": 200}, {"heights_m": [1, 2]}, {"cols": [99]}]
)
def test_impossible_targets_are_refused(values):
    with pytest.raises(InputError, match="listed target"):
        compute_coverage(FLAT, [], listed=ListedTargets(**{"rows": [1], "cols": [1], **values}))
