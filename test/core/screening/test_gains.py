"""The screening sweep, against the exact model."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import Model, Sensor, SensorType, SilentMonitor, Terrain
from sensor_placement.core.runtime.workers import Workers
from sensor_placement.core.screening.gains import FINE_RAYS, estimate_gains
from sensor_placement.core.sensing.footprint import VisibleCells, footprint_of
from sensor_placement.core.sensing.world import World

MAST = SensorType(25, 360, 180, height_m=3)


def estimate(world, model, kind, worth, cells, heights_m=np.nan, executor=None):
    workers, monitor = Workers(executor), SilentMonitor()
    return estimate_gains(
        world, model, kind, worth, *cells.T, heights_m, workers, monitor, FINE_RAYS
    )


def worth_of(footprint, worth):
    return (worth.ravel()[footprint.cells] * footprint.chances).sum()


def some_cells(terrain, count):
    free = terrain.has_height(...) & ~terrain.buries(..., 0)
    return np.random.default_rng(0).permutation(np.argwhere(free))[:count]


@pytest.fixture(scope="module")
def town(hills):
    """Blocks of houses and a thin fence, on cells that are not square."""
    ground_m = hills((70, 90), relief_m=0.5, voids=0.01)
    rows, cols = np.indices(ground_m.shape)
    built_m = 12 * ((rows % 17 < 8) & (cols % 23 < 11)) + 2.5 * (rows + cols == 80)
    return Terrain(ground_m + built_m, 0.8, 1.1, ground_m)


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        (MAST, Model(crisp=True)),
        (replace(MAST, range_m=500, target_height_m=1.5), Model(body_radius_m=300)),
        (replace(MAST, min_range_m=9, range_slope_per_m=0.4), Model()),
        (replace(MAST, pixels=4000), Model()),
    ],
)
@pytest.mark.parametrize("count", [60, 10_000])
def test_all_round_gains_are_near_the_exact_ones(town, kind, model, count):
    generator = np.random.default_rng(1)
    needs = generator.choice([0, 20, 60], town.shape).astype("f4") if kind.pixels else None
    world, cells = World.of(town, model, needs=needs), some_cells(town, count)
    worth = generator.random(town.shape) * town.has_height(...)
    worth[:, :7] = worth[50:] = 0
    heights_m = generator.choice([np.nan, 8], len(cells))
    found = estimate(world, model, kind, worth, cells, heights_m).worth
    exact = [
        worth_of(footprint_of(world, Sensor(*cell, kind=own), model, town.window), worth)
        for cell, height_m in zip(cells[:60], heights_m)
        for own in [replace(kind, height_m=8) if height_m == 8 else kind]
    ]
    np.testing.assert_allclose(found[:60], exact, atol=0.03 * max(exact))


def test_on_open_ground_each_cell_counts_once_however_far():
    flat, model = Terrain(np.zeros((150, 260))), Model(crisp=True)
    worth = np.pad(np.random.default_rng(0).random((130, 240)), 10)
    cells = np.array([[0, 0], [149, 259], [70, 100], [70, 100], [3, 250]])
    found = estimate(World.of(flat, model), model, replace(MAST, range_m=1e4), worth, cells)
    np.testing.assert_allclose(found.worth, worth.sum(), rtol=1e-5)


def test_a_lone_target_is_seen_from_where_it_can_be(hills):
    terrain, model = Terrain(hills((90, 200), relief_m=0.7)), Model(crisp=True)
    worth, kind = np.zeros(terrain.shape), replace(MAST, range_m=150)
    worth[[10, 80], [5, 190]] = 1
    world, cells = World.of(terrain, model), some_cells(terrain, 200)
    footprints = (footprint_of(world, Sensor(*c, kind=kind), model, terrain.window) for c in cells)
    exact = np.array([worth_of(each, worth) for each in footprints])
    assert 0.1 < (exact > 0).mean() < 0.9
    assert np.isclose(estimate(world, model, kind, worth, cells).worth, exact).mean() > 0.97


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        (SensorType(25, 120, 60, height_m=3), Model()),
        (SensorType(25, 50, 180, height_m=3), Model(crisp=True)),
        (SensorType(25, 360, 20, height_m=9), Model(crisp=True)),
        (SensorType(22, 80, 50, height_m=16), Model(view_shape=1)),
    ],
)
def test_a_directional_sensor_takes_about_its_best_aim(town, kind, model):
    world, cells, worth = World.of(town, model), some_cells(town, 5), 1.0 * town.has_height(...)
    found, best, as_aimed = estimate(world, model, kind, worth, cells), [], []
    for cell, azimuth_deg, tilt_deg in zip(cells, found.azimuths_deg, found.tilts_deg):
        visible = VisibleCells(world, Sensor(*cell, kind=kind), model, town.window, 180.0)
        aims = np.mgrid[0 : 360 if kind.pans else 1 : 6, -90:10:3].reshape(2, -1).T
        best.append(max(worth_of(visible.footprint(*aim), worth) for aim in aims))
        as_aimed.append(worth_of(visible.footprint(azimuth_deg, tilt_deg), worth))
    greatest = estimate(world, model, kind, worth, some_cells(town, 10_000)).worth.max()
    np.testing.assert_allclose([found.worth, as_aimed], [best, best], atol=0.05 * greatest)


def test_threads_change_nothing(town):
    job = World.of(town, Model()), Model(), MAST, 1.0 * town.has_height(...), some_cells(town, 900)
    with ThreadPoolExecutor(3) as threads:
        np.testing.assert_array_equal(estimate(*job), estimate(*job, executor=threads))


@pytest.mark.parametrize(("cell", "error"), [((0, 2), IndexError), ((0, 1), ValueError)])
def test_no_kernel_is_given_a_site_without_ground(cell, error):
    world = World.of(Terrain([[0, np.nan]]), Model())
    with pytest.raises(error):
        estimate(world, Model(), MAST, np.array([[1.0, 0]]), np.array([cell]))
