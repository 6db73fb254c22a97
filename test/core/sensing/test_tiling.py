"""Tiles read little, and leave no seams."""

import numpy as np
import pytest

from sensor_placement.core import InputError, Model, Sensor, SensorType, Terrain, compute_coverage
from sensor_placement.core.coverage import cover_in_tiles
from sensor_placement.core.domain.targets import TargetSource
from sensor_placement.core.domain.window import Window
from sensor_placement.core.runtime.memory import LIMIT_VARIABLE
from sensor_placement.core.runtime.workers import TASK_BYTES
from sensor_placement.core.sensing.tiling import plan_blocks


def test_sensors_on_the_corner_of_four_blocks_cover_what_they_do_within_one_tile(hills):
    patch_m, corner = hills((200, 200)), 1948
    heights_m = np.full((2200, 2200), np.nan, np.float32)
    heights_m[corner : corner + 200, corner : corner + 200] = patch_m
    kind = SensorType(range_m=70, hfov_deg=200, height_m=6)
    sensors = [Sensor(*pose, kind=kind) for pose in [(99, 100, 45), (60, 70, 135), (130, 95, 0)]]

    whole = compute_coverage(Terrain(patch_m), sensors)
    tiled = compute_coverage(Terrain(heights_m), [s.shifted(corner, corner) for s in sensors])
    within = tiled.probability[corner : corner + 200, corner : corner + 200]
    np.testing.assert_array_equal(within, whole.probability)
    np.testing.assert_allclose(tiled.figures.unique_percent, whole.figures.unique_percent)


def cover_flat(area, sensors, read):
    def read_terrain(window):
        read.append(window)
        return Terrain(np.zeros(window.shape))

    tiles = []
    cover_in_tiles(area, sensors, Model(), read_terrain, TargetSource(lambda _: None), tiles.append)
    return tiles


def test_only_the_area_and_the_sensors_that_reach_it_are_read():
    area, read = Window(50_000, 50_000, 50_040, 50_040), []
    (tile,) = cover_flat(area, [Sensor(0, 0), Sensor(49_990, 50_020, azimuth_deg=180)], read)
    assert read[-1] == area._replace(top=49_990)
    assert (tile.count[0, 20], tile.best[0, 20], tile.best[39, 0]) == (1, 1, -1)


def test_a_job_past_the_memory_limit_is_refused_before_it_is_read(monkeypatch):
    monkeypatch.setenv(LIMIT_VARIABLE, "0.5")
    far, read = Sensor(20_000, 20_000, kind=SensorType(range_m=1e5)), []
    with pytest.raises(InputError, match=rf"limit is 0.5 GB.*shorten the range.*{LIMIT_VARIABLE}"):
        cover_flat(Window(0, 0, 10, 10), [far], read)
    assert all(window.cell_count == 1 for window in read)


def test_crowded_tiles_are_cut_until_their_sensors_parts_fit_in_memory():
    area, sensors = Window(0, 0, 1000, 1000), [Sensor(500, 500, kind=SensorType(2000))] * 200
    (block,) = plan_blocks(area, sensors, Model(), (1.0, 1.0), True, 0.0, [])
    assert sum(tile.window.cell_count for tile in block.tiles) == area.cell_count
    assert max(tile.window.cell_count for tile in block.tiles) * 200 * 12 <= TASK_BYTES


def test_a_tiles_rasters_and_areas_are_those_of_the_sensors_one_by_one(hills):
    terrain = Terrain(hills((40, 40), relief_m=0.5), 2, 0.5)
    weights = np.random.default_rng(0).choice([0, 0.5, 3], terrain.shape)
    sensors = [Sensor(20, 15, 90), Sensor(15, 25, 250), Sensor(30, 20, 0)]
    alone = np.array([compute_coverage(terrain, [sensor]).probability for sensor in sensors])
    tiles = []
    figures = cover_in_tiles(
        terrain.window,
        sensors,
        Model(),
        terrain.crop,
        TargetSource(lambda w: weights[w.slices]),
        tiles.append,
    )
    (tile,) = tiles
    np.testing.assert_array_equal(tile.count, (alone >= 0.5).sum(axis=0))
    is_clear = np.sort(alone, axis=0)[-1] - np.sort(alone, axis=0)[-2] > 1e-6
    np.testing.assert_array_equal(tile.best[is_clear], alone.argmax(axis=0)[is_clear])
    assert figures.watched_m2 == np.count_nonzero(weights)
    assert figures.covered_m2 == np.count_nonzero(weights[tile.probability >= 0.5])
