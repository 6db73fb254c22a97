"""What a search takes for the chance of a signal, against the exact model."""

import numpy as np
import pytest

from sensor_placement.core import Model, Sensor, SensorType, Signal, Terrain, compute_coverage
from sensor_placement.core.runtime.jit import kernel
from sensor_placement.core.sensing.footprint import eye_of
from sensor_placement.core.visibility.radio.profile import Profile
from sensor_placement.core.visibility.radio.reception import Reception, path_from, signal_along
from sensor_placement.core.visibility.scene import Scene


@kernel
def estimate(scene, eye, reception, profile, chances):
    for row in range(chances.shape[0]):
        for col in range(chances.shape[1]):
            path = path_from(scene, eye, row, col, eye.target_height_m)
            chances[row, col] = signal_along(scene, reception, path, False, profile)


@pytest.mark.parametrize("crisp", [False, True])
@pytest.mark.parametrize("budget_db", [92, 135])
def test_the_estimate_is_exact_nearby_and_close_far_away(data, crisp, budget_db):
    gdal = pytest.importorskip("osgeo.gdal")
    heights_m = gdal.Open(str(data / "mountain/mackay_30m.tif")).ReadAsArray(200, 300, 300, 100)
    terrain, model = Terrain(heights_m, 30, 30), Model(crisp, signal=Signal(868, budget_db))
    sensor = Sensor(50, 20, kind=SensorType(1e6, 360, 180, height_m=12, target_height_m=1.5))
    scene, chances = Scene.of(terrain, model), np.empty(terrain.shape)
    reception = Reception.of(scene, model, sensor.kind.radio)
    estimate(scene, eye_of(scene, sensor, 1e6), reception, Profile.for_scene(scene), chances)
    exact = compute_coverage(terrain, [sensor], model).probability
    assert 0.02 < exact.mean() < 0.95
    np.testing.assert_allclose(chances[10:90, :60], exact[10:90, :60], atol=0.002)
    assert np.abs(chances - exact).mean() < 0.02
