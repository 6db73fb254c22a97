"""The Automatic method, on problems whose answers are known."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    Effort,
    Model,
    Options,
    Problem,
    Sensor,
    SensorType,
    SitePoints,
    Terrain,
    ViewShape,
    compute_coverage,
    optimize,
)
from sensor_placement.core.optimizers.automatic.shortlist import is_worth_screening
from sensor_placement.core.optimizers.automatic.work_budget import BY_EFFORT
from sensor_placement.core.search.sampling import Sampler

ALL_ROUND = SensorType(range_m=18, hfov_deg=360, vfov_deg=180, height_m=2)


@pytest.mark.parametrize("count", range(1, 6))
@pytest.mark.parametrize(("crisp", "redundancy"), [(False, 1), (True, 1), (True, 2)])
def test_the_choice_among_twenty_poles_is_that_of_exhaustive_search(
    hills, percent_of, count, crisp, redundancy
):
    terrain, redundancy = Terrain(hills((45, 45), seed=count)), min(redundancy, count)
    cells = np.random.default_rng(count).integers(0, 45, (20, 2))
    poles = [Sensor(*cell, kind=ALL_ROUND) for cell in cells]
    chances = np.array([compute_coverage(terrain, [p], Model(crisp)).probability for p in poles])
    best = max(
        np.mean(own.sum(axis=0) >= 2 if redundancy == 2 else 1 - (1 - own).prod(axis=0))
        for own in (chances[list(some)] for some in itertools.combinations(range(20), count))
    )
    model, sites = Model(crisp, redundancy=redundancy), SitePoints(*cells.T)
    problem = Problem(terrain, count, ALL_ROUND, model, sites=sites, sensors_per_site=1)
    assert percent_of(problem, optimize(problem).sensors) == pytest.approx(100 * best, abs=1e-3)


def test_an_installed_camera_is_aimed_at_what_matters(quick):
    weights = np.zeros((41, 41))
    weights[30, 10] = 1
    kind = SensorType(hfov_deg=10, vfov_deg=10, height_m=10 * 2**0.5)
    problem = Problem(
        Terrain(np.zeros((41, 41))), 1, kind, weights=weights, sites=SitePoints([20], [20])
    )
    (sensor,) = optimize(problem, options=quick).sensors
    assert (sensor.azimuth_deg, sensor.tilt_deg) == pytest.approx((225, -45), abs=4)


def test_no_small_turn_improves_the_result(hills, quick, percent_of):
    problem = Problem(Terrain(hills((50, 50))), 1, SensorType(vfov_deg=20))
    (sensor,) = optimize(problem, options=quick).sensors
    reached = percent_of(problem, [sensor])
    for pan, tilt in (0.2, 0), (-0.2, 0), (0, 0.2), (0, -0.2):
        aim = {"azimuth_deg": sensor.azimuth_deg + pan, "tilt_deg": sensor.tilt_deg + tilt}
        assert percent_of(problem, [replace(sensor, **aim)]) <= reached + 1e-4


def test_a_summit_outside_the_area_is_chosen(quick, percent_of):
    heights_m, weights = np.zeros((2, 30, 60))
    heights_m[::3, :20], heights_m[15, 45], weights[:, :20] = 1.5, 200, 1
    kind = replace(ALL_ROUND, range_m=500, height_m=1)
    problem = Problem(Terrain(heights_m), 1, kind, weights=weights)
    (sensor,) = optimize(problem, options=quick).sensors
    assert (sensor.row, sensor.col) == (15, 45)


def test_a_new_sensor_goes_where_the_existing_one_does_not_see(quick, percent_of):
    existing = [Sensor(0, 20, kind=replace(ALL_ROUND, range_m=45))]
    terrain, model = Terrain(np.zeros((1, 100))), Model(crisp=True)
    problem = Problem(terrain, 1, ALL_ROUND, model, existing=existing)
    assert percent_of(problem, optimize(problem, options=quick).sensors) == 100


def test_a_gate_in_a_pit_is_watched_at_long_range(quick):
    heights_m, weights = np.zeros((700, 700)), np.ones((700, 700))
    heights_m[411, 233], weights[411, 233] = -300, 200_000
    kind = SensorType(range_m=6000, hfov_deg=360, vfov_deg=180, height_m=10)
    problem = Problem(Terrain(heights_m, 30, 30), 1, kind, Model(crisp=True), weights=weights)
    sensors = optimize(problem, options=quick).sensors
    assert compute_coverage(problem.terrain, sensors, problem.model).probability[411, 233] == 1


def test_a_sunken_road_one_cell_wide_is_watched_at_long_range(quick, percent_of):
    heights_m, weights = np.zeros((500, 500)), np.ones((500, 500))
    heights_m[311], weights[311] = -100, 1000
    kind = SensorType(range_m=8000, hfov_deg=360, vfov_deg=180, height_m=10)
    problem = Problem(Terrain(heights_m, 30, 30), 1, kind, Model(crisp=True), weights=weights)
    assert percent_of(problem, optimize(problem, options=quick).sensors) > 66


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_tight_spacing_does_not_lock_sensors_in_place(percent_of, seed):
    # Six masts of four cameras fit, each with a disc of its own.
    terrain, model = Terrain(np.zeros((50, 75))), Model(crisp=True)
    kind = SensorType(range_m=12, hfov_deg=90, vfov_deg=180)
    problem = Problem(terrain, 24, kind, model, min_spacing_m=20)
    masts = itertools.product((12, 37), (12, 37, 62), (0, 90, 180, 270))
    by_hand = percent_of(problem, [Sensor(*pose, kind=kind) for pose in masts])
    assert percent_of(problem, optimize(problem, options=Options(seed=seed)).sensors) > by_hand - 5


def test_a_mast_moves_with_all_its_sensors(percent_of, quick):
    weights = np.zeros((80, 80))
    weights[48:72, 48:72] = 1
    kind, crisp = SensorType(20, 120, 180), Model(crisp=True)
    problem = Problem(
        Terrain(np.zeros((80, 80))), 3, kind, crisp, weights=weights, min_spacing_m=200
    )
    sensors = optimize(problem, options=quick).sensors
    assert len({sensor.cell for sensor in sensors}) == 1
    assert percent_of(problem, sensors) == 100


def test_a_redundancy_does_no_worse_than_stacks_of_a_good_layout(hills, percent_of, quick):
    terrain, kind = Terrain(hills((50, 60))), SensorType(15, height_m=3)
    singles = optimize(Problem(terrain, 4, kind, Model(crisp=True)), options=quick).sensors
    problem = Problem(terrain, 12, kind, Model(crisp=True, redundancy=3))
    found = optimize(problem, options=quick).sensors
    assert percent_of(problem, found) >= 0.985 * percent_of(problem, 3 * singles)


def test_more_effort_is_never_worse(hills, percent_of, monkeypatch):
    # However badly the greater effort's own search does.
    monkeypatch.setitem(
        BY_EFFORT, Effort.STANDARD, replace(BY_EFFORT[Effort.QUICK], moves_per_sensor=1)
    )
    problem = Problem(Terrain(hills((60, 70))), 8, SensorType(12))
    less, more = (optimize(problem, options=Options(effort)).sensors for effort in (0, 1))
    assert percent_of(problem, more) >= percent_of(problem, less)


@pytest.mark.parametrize("shape", ViewShape)
@pytest.mark.parametrize("crisp", [False, True])
def test_a_camera_centres_what_it_is_there_for(quick, crisp, shape):
    weights = np.zeros((40, 40))
    weights[10, 24:27] = 1
    model, pole = Model(crisp, view_shape=shape), SitePoints([30.5], [5.5])
    kind = SensorType(80, 90, 60, height_m=6)
    problem = Problem(Terrain(np.zeros((40, 40))), 1, kind, model, weights=weights, sites=pole)
    (camera,) = optimize(problem, options=quick).sensors
    assert camera.azimuth_deg == pytest.approx(45, abs=0.2)
    # A picture's top edge lies on the horizon, to leave out the sky.
    tilt_deg = -30 if shape is ViewShape.PICTURE else -np.degrees(np.arctan(6 / np.hypot(20, 20)))
    assert camera.tilt_deg == pytest.approx(tilt_deg, abs=0.2)


def test_screened_towers_stand_on_the_hills(percent_of, quick):
    rows, cols = np.indices((90, 260))
    tops = [(40, 60), (50, 200)]
    heights_m = sum(np.maximum(60 - 4 * np.hypot(rows - r, cols - c), 0) for r, c in tops)
    kind = SensorType(1100, 360, 180, height_m=2)
    problem = Problem(Terrain(heights_m, 10, 10), 2, kind, Model(crisp=True))
    assert is_worth_screening(problem, Sampler(problem))
    on_the_tops = percent_of(problem, [Sensor(*top, kind=kind) for top in tops])
    assert percent_of(problem, optimize(problem, options=quick).sensors) >= on_the_tops
