"""The map of gains, against the coverage with one more sensor."""

from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    CancelledError,
    Catalogue,
    InputError,
    Model,
    Offer,
    Problem,
    Sensor,
    SensorType,
    Signal,
    SiteCells,
    SitePoints,
    Terrain,
)
from sensor_placement.core.best_sites import map_gains
from sensor_placement.core.runtime.forecast import Forecast

MAST = SensorType(20, 360, 180, height_m=4)
EXISTING = [Sensor(20, 20, kind=MAST), Sensor(25, 30, 90)]


@pytest.mark.parametrize(
    ("model", "range_m"),
    [
        (Model(), 20),
        (Model(crisp=True), 300),
        (Model(redundancy=2), 20),
        (Model(signal=Signal(2400, 75)), 60),
    ],
)
def test_a_gain_is_what_one_more_sensor_adds(hills, percent_of, model, range_m):
    terrain, generator = Terrain(hills((50, 60), voids=0.01)), np.random.default_rng(0)
    kind, allowed = replace(MAST, range_m=range_m), generator.random(terrain.shape) < 0.5
    weights, sites = generator.random(terrain.shape), SiteCells(allowed)
    problem = Problem(terrain, 1, kind, model, weights=weights, existing=EXISTING, sites=sites)
    gains, before = map_gains(problem), percent_of(problem, [])
    np.testing.assert_array_equal(np.isfinite(gains), allowed & terrain.has_height(...))
    cells = generator.permutation(np.argwhere(np.isfinite(gains)))[:25]
    exact = [percent_of(problem, [Sensor(*cell, kind=kind)]) - before for cell in cells]
    np.testing.assert_allclose(gains[tuple(cells.T)], exact, atol=0.04 * max(exact))


def test_a_cell_takes_the_best_of_its_sites_and_of_the_types_that_can_stand_there():
    surface_m = np.zeros((1, 101))
    surface_m[0, 80] = 3
    terrain, crisp = Terrain(surface_m, ground_m=0 * surface_m), Model(crisp=True)
    low, tall = replace(MAST, range_m=10.5, height_m=1), replace(MAST, range_m=5.5)
    offers = [Offer(tall, "tall"), Offer(low, "low"), Offer(replace(MAST, relay=True), "relay")]
    sites = SitePoints([0.5] * 4, [20.5, 50.2, 50.7, 80.5], [np.nan, 10, 8, np.nan])
    (gains,) = map_gains(Problem(terrain, 1, Catalogue(offers), crisp, sites=sites))
    np.testing.assert_allclose(gains[[20, 50, 80]] * 1.01, [21, 13, 7], rtol=1e-4)
    assert np.isfinite(gains).sum() == 3


def test_cells_too_near_to_an_existing_sensor_are_no_sites():
    terrain = Terrain(np.zeros((40, 40)))
    gains = map_gains(Problem(terrain, 1, MAST, existing=EXISTING[:1], min_spacing_m=5))
    distance_m = np.hypot(*(np.indices(terrain.shape) - 20))
    np.testing.assert_array_equal(np.isnan(gains), (distance_m > 0) & (distance_m < 5))
    with pytest.raises(InputError, match="No site is left"):
        map_gains(Problem(terrain, 1, existing=EXISTING, min_spacing_m=99, sensors_per_site=1))


def test_it_reports_progress_can_be_cancelled_and_owns_up_to_its_line_of_sight(recorder):
    problem, monitor = (
        Problem(Terrain(np.zeros((40, 40))), 1, model=Model(line_of_sight=1)),
        recorder(),
    )
    map_gains(problem, monitor=monitor)
    assert monitor.fractions[-1] == 1 and "interpolated" in monitor.warnings[0]
    with pytest.raises(CancelledError):
        map_gains(problem, monitor=recorder(cancel_at=0.01))


@pytest.mark.parametrize(
    ("fraction", "lines", "warnings"),
    [(0.5, [], []), (0.1, ["40 seconds"], []), (0.0001, [], ["11 hours"])],
)
def test_a_long_job_says_once_how_long_it_will_take(recorder, fraction, lines, warnings):
    monitor = recorder()
    forecast = Forecast(monitor, "Ask less.", iter([0, 1, 4, 9]).__next__)
    for share in 1e-9, fraction, 2 * fraction:
        forecast.report(share)
    for said, times in (monitor.lines, lines), (monitor.warnings, warnings):
        assert said == [f"This will take about {time}. Ask less." for time in times]
