"""The fewest sensors that reach a target."""

import numpy as np
import pytest

from sensor_placement.core import (
    Effort,
    Method,
    Model,
    Options,
    Problem,
    Sensor,
    SensorType,
    SitePoints,
    Terrain,
    optimize,
)

# Each sensor covers nine cells of a strip of ninety, or 10%.
STRIP = Terrain(np.zeros((1, 90)))
KIND = SensorType(range_m=4.5, hfov_deg=360, vfov_deg=180)


def strip(count, redundancy=1, **constraints):
    return Problem(STRIP, count, KIND, Model(crisp=True, redundancy=redundancy), **constraints)


@pytest.mark.parametrize("effort", [Effort.QUICK, Effort.STANDARD])
@pytest.mark.parametrize(("target", "fewest"), [(5, 1), (30, 3), (31, 4), (70, 7)])
def test_no_more_are_placed_than_needed(percent_of, effort, target, fewest):
    sensors = optimize(strip(40), options=Options(effort), target_percent=target).sensors
    assert len(sensors) == fewest
    assert percent_of(strip(40), sensors) >= target - 1e-6


def test_redundancy_multiplies_the_number(quick):
    assert len(optimize(strip(40, redundancy=2), options=quick, target_percent=30).sensors) == 6


@pytest.mark.parametrize(("target", "fewest"), [(20, 0), (40, 2)])
def test_existing_sensors_count(quick, target, fewest):
    problem = strip(9, existing=[Sensor(0, 4, kind=KIND), Sensor(0, 13, kind=KIND)])
    assert len(optimize(problem, options=quick, target_percent=target).sensors) == fewest


POLES = SitePoints([0, 0], [10, 50])


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (strip(2), "at most 2 new sensors. Allow more sensors"),
        (strip(9, min_spacing_m=45, sensors_per_site=1), "2 new sensors that the sites have room"),
        (strip(9, sites=POLES, sensors_per_site=1), "these sites see at most 20.00%"),
        (strip(2, sites=POLES), "these sites see at most 20.00%"),
        (strip(10_000, sites=POLES), "these sites see at most 20.00%"),
        (strip(10_000, min_spacing_m=45), "more sensors add next to nothing"),
        (strip(None, budget=2.5), "within the budget of 2.5"),
    ],
)
def test_a_target_out_of_reach_gives_the_best_and_its_true_limit(recorder, quick, problem, words):
    monitor = recorder()
    assert len(optimize(problem, options=quick, target_percent=50, monitor=monitor).sensors) == 2
    (warning,) = monitor.warnings
    assert words in warning and "covers 20.00%" in warning
    assert sum(line.startswith("New sensors") for line in monitor.lines) < 10


@pytest.mark.parametrize("method", Method)
def test_no_method_returns_a_sensor_that_the_target_does_not_need(hills, percent_of, quick, method):
    problem = Problem(Terrain(hills((30, 40))), 20, SensorType(12))
    sensors = optimize(problem, method, quick, target_percent=30).sensors
    assert percent_of(problem, sensors) >= 30
    for index in range(len(sensors)):
        assert percent_of(problem, sensors[:index] + sensors[index + 1 :]) < 30


def test_a_target_can_be_a_share_of_what_is_reachable(quick):
    problem = strip(9, sites=SitePoints([0] * 4, [10, 30, 50, 70]))
    assert len(optimize(problem, options=quick, target_percent=70, of_reachable=True).sensors) == 3
