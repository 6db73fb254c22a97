"""What is reachable is the best that a sensor on any one site would do."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    CancelledError,
    Problem,
    SensorType,
    SilentMonitor,
    SiteCells,
    Terrain,
)
from sensor_placement.core.bounds.reachable import reachable_cells
from sensor_placement.core.runtime.workers import Workers
from sensor_placement.core.sensing.footprint import footprint_of
from sensor_placement.core.sensing.world import world_of


def _best_from_every_site(problem):
    terrain, sensors = problem.terrain, problem.existing_on_terrain
    for key in problem.sites.spread(terrain, terrain.window, 1, False):
        for index, offer in enumerate(problem.catalogue):
            sensor = problem.sensor_on(key, 0, 0, index)
            if not terrain.buries((sensor.row, sensor.col), sensor.kind.height_m):
                assert not offer.kind.pans
                sensors.append(sensor)
    best = np.zeros(terrain.shape)
    for sensor in sensors:
        cells, chances = footprint_of(world_of(problem), sensor, problem.model, terrain.window)
        best.flat[cells] = np.maximum(best.flat[cells], chances)
    return best * (problem.weights > 0)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([4, 30]), st.sampled_from([(14, 17), (70, 20)]))
def test_each_cell_counts_its_best_single_chance(tiny_job, seed, site_count, shape):
    problem = tiny_job(seed, site_count, shape=shape, watched=0.8)
    expected = _best_from_every_site(problem)
    reachable = reachable_cells(problem, Workers(), SilentMonitor())
    np.testing.assert_array_equal(reachable.mask, expected >= 0.5)
    for percent, shares, settling in (
        (reachable.percent, expected, 0.1),
        (reachable.ceiling_percent, expected > 0, 0),
    ):
        error = percent - 100 * np.average(shares, weights=problem.weights)
        assert -1e-4 < error < 1e-4 + settling * (not problem.model.crisp)


@pytest.fixture
def walled_yard():
    """Sensors must stand outside a yard whose walls they cannot see over."""
    heights_m, outside = np.zeros((150, 150)), np.ones((150, 150), bool)
    heights_m[59:81, 59:81], outside[59:81, 59:81] = 5, False
    heights_m[60:80, 60:80] = 0
    return Problem(Terrain(heights_m), 1, SensorType(hfov_deg=20), sites=SiteCells(outside))


def test_a_narrow_camera_reaches_all_but_a_walled_yard(walled_yard):
    mask = reachable_cells(walled_yard, Workers(), SilentMonitor()).mask
    assert not mask[60:80, 60:80].any()
    assert mask[:60].all() and mask[80:].all()


def test_there_is_no_answer_past_the_limit_on_work(walled_yard):
    assert reachable_cells(walled_yard, Workers(), SilentMonitor(), most_work=1e6) is None


def test_open_ground_is_all_reachable_without_counted_work(hills):
    problem = Problem(Terrain(hills((140, 30))), 1)
    assert reachable_cells(problem, Workers(), SilentMonitor(), most_work=0).percent == 100


def test_it_can_be_cancelled(walled_yard, recorder):
    with pytest.raises(CancelledError):
        reachable_cells(walled_yard, Workers(), recorder(cancel_at=0.2))
