"""Coverage by signal, against the independent path loss."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.special import ndtr

from sensor_placement.core import Model, Sensor, SensorType, Terrain, compute_coverage
from sensor_placement.core.coverage import cover_in_tiles
from sensor_placement.core.domain.radio import Signal
from sensor_placement.core.domain.targets import TargetSource
from sensor_placement.core.sensing.margin import BestMargin

SIGNAL = Signal(868, 125)
MAST = SensorType(50_000, 360, 180, height_m=12, target_height_m=1.5)


def margins_of(terrain, sensors, model, executor=None):
    margins_db = np.empty(terrain.shape)

    def write(tile):
        margins_db[tile.window.slices] = BestMargin.of(tile)

    arguments = terrain.window, sensors, model, terrain.crop, TargetSource(lambda _: None), write
    cover_in_tiles(*arguments, extras=[BestMargin], executor=executor)
    return margins_db


@pytest.mark.parametrize("crisp", [False, True])
def test_on_real_mountains(data, reference_radio, crisp):
    gdal = pytest.importorskip("osgeo.gdal")
    heights_m = gdal.Open(str(data / "mountain/mackay_30m.tif")).ReadAsArray(200, 300, 280, 200)
    terrain, model = Terrain(heights_m, 30, 30), Model(crisp, refraction=-1, signal=SIGNAL)
    sites = (20, 30), (150, 250)
    sensors = [Sensor(*site, kind=MAST) for site in sites]
    cells = np.random.default_rng(0).integers(terrain.shape, size=(200, 2))
    exact_m = heights_m.astype(float)
    margins_db = 125 - np.array(
        [
            [
                reference_radio.loss_between(exact_m, site, cell, 12, 1.5, 868, 30, 30)
                for cell in cells
            ]
            for site in sites
        ]
    )
    chances = margins_db >= 0 if crisp else ndtr(margins_db / 5.5)
    assert 0.1 < chances.mean() < 0.9
    probability = compute_coverage(terrain, sensors, model).probability
    assert probability[tuple(cells.T)] == pytest.approx(1 - np.prod(1 - chances, axis=0), abs=1e-3)
    assert probability[sites[0]] == pytest.approx(1)
    best_db = margins_of(terrain, sensors, model)
    assert best_db[tuple(cells.T)] == pytest.approx(margins_db.max(axis=0), abs=0.01)


def test_range_and_view_apply_as_they_do_to_sight():
    heights_m = np.zeros((41, 41))
    heights_m[15, 22] = np.nan
    terrain = Terrain(heights_m, 10, 10)
    sensors = [Sensor(20, 20, 30, -5, SensorType(150, 90, 20, height_m=10, min_range_m=30))]
    by_sight = compute_coverage(terrain, sensors).probability
    strong = Model(signal=Signal(868, 180))
    np.testing.assert_allclose(
        compute_coverage(terrain, sensors, strong).probability, by_sight, atol=1e-6
    )
    assert (np.isfinite(margins_of(terrain, sensors, strong)) == (by_sight >= 0.5)).all()


def test_a_relay_gives_no_signal():
    relay = Sensor(2, 2, kind=SensorType(100, 360, 180, relay=True))
    terrain, model = Terrain(np.zeros((5, 5))), Model(signal=SIGNAL)
    assert compute_coverage(terrain, [relay], model).percent == 0
    assert np.isnan(margins_of(terrain, [relay], model)).all()


def test_one_transmitter_is_work_for_many_cores():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, task):
            self.tasks += 1
            return super().submit(task)

    with Counting(2) as executor:
        terrain = Terrain(np.zeros((300, 300)), 30, 30)
        margins_of(terrain, [Sensor(150, 150, kind=MAST)], Model(signal=SIGNAL), executor)
    assert executor.tasks >= 8
