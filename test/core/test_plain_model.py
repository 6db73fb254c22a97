"""The kernels give what a slow reading of docs/model.md gives."""

import numpy as np
import plain_model
import pytest

from sensor_placement.core import Model, Sensor, SensorType, Terrain, compute_coverage


def random_job(hills, seed):
    """Drawn from continuous ranges, so that no cell lies exactly on an edge."""
    generator = np.random.default_rng(seed)

    def pick(*choices):
        return choices[generator.integers(len(choices))]

    shape, cell_m = pick((17, 21), (5, 70), (66, 6)), pick((1, 1), (0.7, 1.6), (2, 1))
    ground_m = hills(shape, seed, pick(0.2, 1, 3), voids=pick(0, 0.05))
    terrain = Terrain(ground_m, *cell_m)
    if pick(False, True):
        terrain = Terrain(ground_m + 3 * (generator.random(shape) < 0.03), *cell_m, ground_m)
    model = Model(
        crisp=seed % 2,
        line_of_sight=seed // 2 % 2,
        view_shape=seed // 4 % 2,
        curvature=pick(True, True, False),
        refraction=generator.uniform(-0.5, 0.5),
        body_radius_m=pick(500, 6e6),
        redundancy=pick(1, 1, 2),
    )
    sensors = []
    for row, col in generator.permutation(np.argwhere(np.isfinite(ground_m)))[:3]:
        kind = SensorType(
            range_m=generator.uniform(8, 60),
            hfov_deg=pick(25, 70, 130, 200, 360),
            vfov_deg=pick(20, 70, 70, 180),
            height_m=generator.uniform(0.5, 8),
            target_height_m=pick(0, 1.7),
            min_range_m=pick(0, 0, 4.3),
            range_slope_per_m=pick(None, 0.6),
            pan_slope_per_deg=pick(None, 0.2),
            tilt_slope_per_deg=pick(None, 0.3),
            pixels=pick(None, 700, 2000),
            range_cap_m=pick(None, 11.3),
            relay=generator.random() < 0.05,
        )
        tilt_deg = pick(generator.uniform(-25, 5), generator.uniform(-90, 20))
        sensors.append(Sensor(row, col, generator.uniform(0, 360), tilt_deg, kind))
    return terrain, sensors, model, pick(None, generator.choice([0, 25, 62.5, 250], shape))


@pytest.mark.parametrize("seed", range(64))
def test_coverage_is_what_the_plain_model_gives(hills, seed):
    terrain, sensors, model, needs = random_job(hills, seed)
    weights = np.random.default_rng(seed).random(terrain.shape)
    expected = plain_model.coverage(terrain, sensors, model, needs)
    found = compute_coverage(terrain, sensors, model, weights, needs=needs)
    np.testing.assert_allclose(found.probability, expected, atol=1e-5)
    mean = np.ma.average(np.ma.masked_invalid(expected), weights=weights)
    assert found.percent == pytest.approx(100 * mean, abs=1e-4)
