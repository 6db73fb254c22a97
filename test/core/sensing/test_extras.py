"""What a pass works out beside the coverage."""

from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import LineOfSight, Model, Sensor, SensorType, Terrain, compute_coverage
from sensor_placement.core.coverage import cover_in_tiles
from sensor_placement.core.domain.targets import TargetSource
from sensor_placement.core.sensing.density import BestDensity
from sensor_placement.core.sensing.extras import OwnFootprints, SeenTwice
from sensor_placement.core.sensing.height_needed import HeightNeeded

# Across the edge of two tiles.
SENSORS = [Sensor(10, 1015, 90), Sensor(20, 1030, 270), Sensor(5, 1024, 180), Sensor(5, 5)]


def cover(terrain, sensors, extras, model=None, needs=()):
    tiles, targets = [], TargetSource(lambda _: None, *needs)
    job = terrain.window, sensors, model or Model(), terrain.crop, targets
    figures = cover_in_tiles(*job, tiles.append, extras=extras)
    return tiles, figures


def mosaic(terrain, pieces):
    raster = np.zeros(terrain.shape, np.float32)
    for window, values in pieces:
        raster[window.slices] = values
    return raster


def test_nothing_is_worked_out_unasked(hills):
    tiles, figures = cover(Terrain(hills((30, 1060))), SENSORS, [])
    assert figures.twice_percent is None and not any(tile.extras for tile in tiles)


def test_seen_twice_is_the_coverage_at_a_redundancy_of_two(hills):
    terrain = Terrain(hills((30, 1060), relief_m=0.3))
    tiles, figures = cover(terrain, SENSORS, [SeenTwice])
    twice = compute_coverage(terrain, SENSORS, Model(redundancy=2))
    assert figures.twice_percent == pytest.approx(twice.percent) and twice.percent > 0.1
    found = mosaic(
        terrain, [(tile.window, SeenTwice.of(tile).reshape(tile.window.shape)) for tile in tiles]
    )
    np.testing.assert_allclose(found, twice.probability, atol=1e-6)


def test_a_sensors_patches_make_up_what_it_covers_alone(hills):
    terrain = Terrain(hills((30, 1060)))
    patches = [OwnFootprints.of(tile) for tile in cover(terrain, SENSORS, [OwnFootprints])[0]]
    for index, sensor in enumerate(SENSORS):
        found = mosaic(terrain, [each[index] for each in patches if index in each])
        np.testing.assert_allclose(
            found, compute_coverage(terrain, [sensor]).probability, atol=1e-7
        )


def test_density_is_that_of_the_best_camera_in_view_down_to_the_lowest_band():
    heights_m = np.zeros((1, 1200))
    heights_m[0, 1100] = 50
    terrain, camera = Terrain(heights_m), SensorType(5, 90, 180, height_m=3, pixels=2010)
    sensors = [
        Sensor(0, 1000, 90, kind=camera),
        Sensor(0, 1030, 270, kind=replace(camera, range_cap_m=10)),
        Sensor(0, 1090, 90, kind=camera),
        Sensor(0, 500, 90),
    ]
    needs = lambda window: np.full(window.shape, 250), 250
    tiles, _ = cover(terrain, sensors, [BestDensity], needs=needs)
    (density,) = mosaic(terrain, [(tile.window, BestDensity.of(tile)) for tile in tiles])
    for col, flat_m in (1004, 4), (1020, 20), (1026, 4), (1050, 50), (1099, 9):
        assert density[col] == pytest.approx(1005 / np.hypot(flat_m, 3), rel=1e-5)
    assert not density[:1000].any() and not density[1051:1090].any() and not density[1101:].any()


def test_a_need_under_the_stated_least_is_not_passed_over():
    terrain = Terrain(np.zeros((3, 3)))
    with pytest.raises(ValueError, match="under the least"):
        cover(terrain, [Sensor(1, 1)], [], needs=(lambda w: np.ones(w.shape), 25))


@pytest.mark.parametrize("rule", LineOfSight)
def test_behind_a_wall_the_height_needed_grows_as_similar_triangles_say(rule):
    heights_m = np.zeros((3, 1200))
    heights_m[:, 1010] = 6
    mast = SensorType(100, 90, 10, height_m=2, target_height_m=5, min_range_m=3)
    sensors = [Sensor(1, 1000, 90, kind=mast), Sensor(1, 1180, 270, kind=mast)]
    terrain, model = Terrain(heights_m), Model(curvature=False, line_of_sight=rule)
    tiles, _ = cover(terrain, sensors, [HeightNeeded], model)
    needed_m = mosaic(terrain, [(tile.window, HeightNeeded.of(tile)) for tile in tiles])[1]
    assert np.isnan(needed_m[:1003]).all() and np.isnan(needed_m[1178:]).all()
    assert not needed_m[1003:1011].any() and not needed_m[1080:1178].any()
    np.testing.assert_allclose(needed_m[1011:1080], 2 + 0.4 * np.arange(11, 80), atol=0.01)


@pytest.mark.parametrize("rule", LineOfSight)
@pytest.mark.parametrize("target_m", [0.4, 3.0])
def test_a_target_is_covered_where_it_has_the_height_needed(hills, rule, target_m):
    terrain, model = Terrain(hills((70, 90), voids=0.02)), Model(crisp=True, line_of_sight=rule)
    kind = SensorType(500, 200, 180, target_height_m=target_m)
    sensors = [Sensor(10, 10, 100, kind=kind), Sensor(60, 70, 0, kind=kind)]
    (tile,), _ = cover(terrain, sensors, [HeightNeeded], model)
    needed_m = HeightNeeded.of(tile)
    is_clear_cut = ~np.isnan(tile.probability) & ~(abs(needed_m - target_m) < 0.002)
    np.testing.assert_array_equal(
        (needed_m < target_m)[is_clear_cut], tile.probability[is_clear_cut]
    )
