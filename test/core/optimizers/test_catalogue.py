"""Plans from a price list: they keep to it, and they are the best that it allows."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    Catalogue,
    InputError,
    Method,
    Model,
    Offer,
    Problem,
    Sensor,
    SensorType,
    SiteCells,
    SitePoints,
    Terrain,
    compute_coverage,
    optimize,
)

CRISP = Model(crisp=True)
STRIP = Terrain(np.zeros((1, 90)))
# On the strip they cover 9 and 29 cells.
SHORT, LONG = (SensorType(range_m, 360, 180) for range_m in (4.5, 14.5))


def catalogue(short=1.0, long=3.0, **limits):
    return Catalogue(
        [
            Offer(SHORT, "short", short, limits.get("shorts")),
            Offer(LONG, "long", long, limits.get("longs")),
        ]
    )


def names(problem, sensors):
    return dict(Counter(problem.catalogue[sensor.offer].name for sensor in sensors))


@pytest.mark.parametrize(
    ("offers", "settings", "bought"),
    [
        (catalogue(), {"budget": 7}, {"long": 2, "short": 1}),
        (catalogue(long=3.5), {"budget": 7}, {"short": 7}),
        (catalogue(long=3.5), {"budget": 9, "site_cost": 1}, {"long": 2}),
        (catalogue(longs=1), {"budget": 7}, {"long": 1, "short": 4}),
        (catalogue(0.1, 0.4), {"budget": 0.3}, {"short": 3}),
        (catalogue(short=0, shorts=2), {"budget": 3}, {"long": 1, "short": 2}),
    ],
)
def test_a_budget_buys_the_best_mix(quick, offers, settings, bought):
    problem = Problem(STRIP, None, offers, CRISP, **settings)
    assert names(problem, optimize(problem, options=quick).sensors) == bought


def test_of_plans_that_cover_everything_the_cheapest_is_taken(quick):
    assert (
        optimize(Problem(STRIP, None, catalogue(2, 3), CRISP, budget=1e6), options=quick).cost == 11
    )


def test_a_count_takes_the_best_types_whatever_they_cost(quick):
    problem = Problem(STRIP, 3, catalogue(long=1000, longs=2), CRISP)
    assert names(problem, optimize(problem, options=quick).sensors) == {"long": 2, "short": 1}


@pytest.mark.parametrize(("target", "cost"), [(10, 120), (32, 300), (42, 420), (64, 600)])
def test_a_target_gets_the_cheapest_plan(quick, target, cost):
    problem = Problem(STRIP, 20, catalogue(120, 300), CRISP)
    assert optimize(problem, options=quick, target_percent=target).cost == cost


def test_sensors_gather_on_a_site_that_is_paid_for(quick):
    offers = Catalogue([Offer(SensorType(12, 90, 180), cost=1)])
    problem = Problem(Terrain(np.zeros((60, 60))), None, offers, CRISP, budget=28, site_cost=10)
    sites = Counter((s.row, s.col) for s in optimize(problem, options=quick).sensors)
    assert sorted(sites.values()) == [4, 4]


def test_a_site_with_an_existing_sensor_costs_nothing(quick):
    poles, there = SitePoints([0.5] * 2, [20.5, 60.5], costs=[50, 50]), [Sensor(0, 20, kind=SHORT)]
    problem = Problem(STRIP, None, catalogue(), CRISP, sites=poles, existing=there, budget=10)
    placement = optimize(problem, options=quick)
    assert [(s.site, s.offer) for s in placement.sensors] == [(0, 1)] and placement.cost == 3


def test_a_low_type_is_kept_out_of_a_hedge_that_a_tall_one_clears(quick):
    ground_m = np.zeros((1, 90))
    terrain = Terrain(ground_m + 2 * (np.arange(90) == 45), ground_m=ground_m)
    offers = Catalogue([Offer(LONG, "low", 1), Offer(replace(SHORT, height_m=3), "tall", 5)])
    problem = Problem(
        terrain, None, offers, CRISP, sites=SiteCells([np.arange(90) == 45]), budget=6
    )
    assert names(problem, optimize(problem, options=quick).sensors) == {"tall": 1}


@st.composite
def priced_jobs(draw):
    generator = np.random.default_rng(draw(st.integers(0, 999)))
    offers = [
        Offer(
            SensorType(generator.uniform(6, 16), draw(st.sampled_from([90, 360])), 180, height_m),
            cost=draw(st.integers(5, 40)) / 10,
            max_count=draw(st.sampled_from([None, 1, 2])),
        )
        for height_m in generator.choice([2, 4], draw(st.integers(1, 3)))
    ]
    settings = {
        "points": generator.uniform(0, 30, (2, 12)),
        "fees": generator.choice([np.nan, 0, 1.5], 12),
        "site_cost": draw(st.sampled_from([0, 0.7])),
        "budget": draw(st.integers(60, 140)) / 10,
        "min_spacing_m": draw(st.sampled_from([0, 9])),
        "sensors_per_site": draw(st.sampled_from([None, 1])),
    }
    return offers, Model(draw(st.booleans()), redundancy=draw(st.integers(1, 2))), settings


def priced(terrain, offers, model, rate, points, fees, site_cost, budget, **constraints):
    return Problem(
        terrain,
        None,
        Catalogue(replace(offer, cost=rate * offer.cost) for offer in offers),
        model,
        sites=SitePoints(*points, costs=rate * fees),
        site_cost=rate * site_cost,
        budget=rate * budget,
        **constraints,
    )


@settings(max_examples=12)
@given(priced_jobs())
def test_every_plan_keeps_to_the_price_list_in_any_currency(hills, percent_of, quick, job):
    offers, model, given = job
    terrain = Terrain(hills((30, 30), relief_m=0.5))
    problem = priced(terrain, offers, model, 1, **given)
    placement = optimize(problem, options=quick, front=True)
    fees = np.nan_to_num(given["fees"], nan=given["site_cost"])
    for plan in [placement, *placement.front]:
        sites = Counter(sensor.site for sensor in plan.sensors)
        parts = sum(offers[s.offer].cost for s in plan.sensors) + fees[list(sites)].sum()
        assert plan.cost == pytest.approx(parts) and plan.cost <= given["budget"]
        for offer, count in Counter(sensor.offer for sensor in plan.sensors).items():
            assert count <= (offers[offer].max_count or count)
        assert all(count <= (given["sensors_per_site"] or count) for count in sites.values())
        for one, other in itertools.combinations(given["points"].T[list(sites)], 2):
            assert np.hypot(*(one - other)) >= given["min_spacing_m"]
    for plan in placement.front:
        assert plan.percent == pytest.approx(percent_of(problem, plan.sensors))
    for cheaper, dearer in zip(placement.front, placement.front[1:]):
        assert cheaper.cost < dearer.cost and cheaper.percent < dearer.percent
    assert [plan.sensors for plan in placement.front[-1:]] in ([], [placement.sensors])

    in_cents = optimize(priced(terrain, offers, model, 1000, **given), options=quick, front=True)
    assert in_cents.sensors == placement.sensors


def test_the_front_without_a_catalogue_is_the_best_for_each_number(quick):
    weights = np.zeros((1, 90))
    # One sensor does best in the middle, where neither of two should stand.
    weights[0, [30, 36, 42, 48]] = 2, 3, 3, 2
    problem = Problem(STRIP, 2, SHORT, CRISP, weights=weights)
    front = optimize(problem, options=quick, front=True).front
    assert [(plan.cost, round(plan.percent, 6)) for plan in front] == [(1, 60), (2, 100)]


def test_the_front_states_what_is_seen_twice(hills, quick):
    problem = Problem(Terrain(hills((30, 30), relief_m=0.3)), 4, SensorType(20))
    plan = optimize(problem, options=quick, front=True).front[-1]
    twice = compute_coverage(problem.terrain, plan.sensors, Model(redundancy=2)).percent
    assert plan.twice_percent == pytest.approx(twice, abs=1e-4) and twice > 1


def test_a_budget_under_the_cheapest_sensor_says_what_to_give():
    with pytest.raises(InputError, match=r'"short", costs 120, and its site at least 30.*to 150'):
        optimize(Problem(STRIP, None, catalogue(120, 300), budget=149, site_cost=30))


@pytest.mark.parametrize("method", [m for m in Method if m != Method.AUTOMATIC])
def test_the_papers_methods_take_a_budget_for_one_type_only(quick, method):
    with pytest.raises(InputError, match=rf"{method.label} cannot choose among several types"):
        optimize(Problem(STRIP, 3, catalogue()), method)
    one_type = Problem(STRIP, None, Catalogue([Offer(SHORT, cost=0.1)]), budget=0.25)
    assert len(optimize(one_type, method, quick).sensors) == 2


def test_a_large_budget_is_not_spent_on_what_no_figure_would_show(percent_of, quick):
    problem = Problem(Terrain(np.zeros((20, 20))), None, SensorType(25), budget=1000)
    sensors = optimize(problem, options=quick).sensors
    assert percent_of(problem, sensors) > 99.95 and len(sensors) < 12
