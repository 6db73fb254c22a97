"""What a proof makes of a poor layout, and what `optimize` reports of it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    CancelledError,
    Catalogue,
    Effort,
    Method,
    Model,
    Offer,
    Options,
    Problem,
    SensorType,
    SitePoints,
    Terrain,
    optimize,
)
from sensor_placement.core.optimizers.exact.proving import Proof
from sensor_placement.core.search.context import Clock, SearchContext
from sensor_placement.core.search.layout import cost_of, new_layout, sensors_of

_CAMERA = SensorType(8, 30, 90, height_m=1)
_DOME = SensorType(4, 360, 180, height_m=1)


def _gates(sensor_count, kind=_CAMERA, **settings):
    """Clusters of 5, 3 and 2 points on flat ground, each out of range of the others."""
    weights = np.zeros((20, 70))
    weights[10, 3:8] = weights[4:7, 35] = weights[15, 62:64] = 1
    terrain = Terrain(np.zeros(weights.shape))
    return Problem(terrain, sensor_count, kind, Model(crisp=True), weights=weights, **settings)


def _proved(problem, layout, context=None):
    proof = Proof(problem, True)
    return proof.work_out(layout, context or SearchContext()), proof


def test_a_poor_layout_gives_way_to_the_best_and_the_bound_meets_it(percent_of):
    problem = _gates(2)
    layout, proof = _proved(problem, new_layout([0, 1]))
    assert percent_of(problem, sensors_of(problem, layout)) == pytest.approx(80)
    assert proof.upper_bound_percent == pytest.approx(80)


def test_the_number_of_sensors_is_kept_where_fewer_see_everything(percent_of):
    problem = _gates(5, sensors_per_site=1)
    layout, _ = _proved(problem, new_layout(np.arange(5)))
    assert percent_of(problem, sensors_of(problem, layout)) == pytest.approx(100)
    assert len(set(layout["site"])) == 5


def test_a_budget_buys_the_cheapest_of_the_best(percent_of):
    catalogue = Catalogue([Offer(_DOME, cost=5), Offer(_CAMERA, cost=2, max_count=1)])
    problem = _gates(None, catalogue, budget=13.5, site_cost=1)
    layout, proof = _proved(problem, new_layout([0]))
    assert percent_of(problem, sensors_of(problem, layout)) == pytest.approx(80)
    assert cost_of(problem, layout) == 9
    assert proof.upper_bound_percent >= 80 - 1e-9


def test_a_target_is_reached_with_fewer_sensors_and_that_is_proved(percent_of, recorder):
    problem, monitor = _gates(9, _DOME), recorder()
    problem = problem.with_goal(replace(problem.goal, target_percent=80))
    # Two sensors share the first cluster, so that none can simply be left out.
    wasteful = new_layout([10 * 70 + 1, 10 * 70 + 9, 5 * 70 + 35])
    layout, _ = _proved(problem, wasteful, SearchContext(monitor=monitor))
    assert len(layout) == 2
    assert percent_of(problem, sensors_of(problem, layout)) == pytest.approx(80)
    assert "No smaller or cheaper plan can reach the target coverage." in monitor.lines


def test_with_no_time_left_the_layout_stays_and_nothing_is_claimed():
    poor = new_layout([0, 1])
    layout, proof = _proved(_gates(2), poor, SearchContext(clock=Clock(0, 1)))
    assert layout is poor
    assert proof.upper_bound_percent is None


def test_it_can_be_cancelled(recorder):
    with pytest.raises(CancelledError):
        _proved(_gates(2), new_layout([0, 1]), SearchContext(monitor=recorder(cancel_at=0.3)))


def test_listed_sites_get_a_close_bound_on_any_number_of_threads(hills, percent_of, quick):
    sites = SitePoints(*np.random.default_rng(1).uniform(0, 50, (2, 60)))
    kind = SensorType(14, 360, 180, height_m=2)
    problem = Problem(Terrain(hills((50, 50))), 6, kind, Model(crisp=True), sites=sites)
    placement = optimize(problem, options=quick)
    percent = percent_of(problem, placement.sensors)
    assert percent - 1e-9 <= placement.upper_bound_percent <= percent + 0.5
    assert placement.upper_bound_percent < placement.reachable_percent
    assert 100 * placement.reachable.mean() == pytest.approx(placement.reachable_percent)
    with ThreadPoolExecutor(3) as threads:
        assert optimize(problem, options=quick, executor=threads) == placement


def test_more_effort_stops_once_a_quick_layout_is_proved_the_best(percent_of, quick, recorder):
    problem, monitor = _gates(2), recorder()
    thorough = optimize(problem, options=Options(Effort.THOROUGH), monitor=monitor)
    assert thorough.evaluations == optimize(problem, options=quick).evaluations
    assert percent_of(problem, thorough.sensors) == pytest.approx(80)
    assert thorough.upper_bound_percent == pytest.approx(80)
    assert "within 0.005 point of the best" in monitor.lines[-1]


def test_a_published_method_keeps_its_own_layout_beside_the_bound(percent_of):
    problem = _gates(2)
    placement = optimize(problem, Method.ANNEALING, Options(iterations=1))
    assert percent_of(problem, placement.sensors) < 80
    assert placement.upper_bound_percent == pytest.approx(80)


def test_open_ground_gets_no_bound(hills, quick):
    placement = optimize(Problem(Terrain(hills((40, 40))), 1), options=quick)
    assert placement.reachable_percent == 100
    assert placement.upper_bound_percent is None
