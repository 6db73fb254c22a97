"""Connected plans, against a list of every choice among a few dozen poles."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    Catalogue,
    InputError,
    Links,
    Model,
    Node,
    Offer,
    Options,
    Problem,
    Sensor,
    SensorType,
    SilentMonitor,
    SitePoints,
    Terrain,
    compute_coverage,
    optimize,
)
from sensor_placement.core.network.routing import network_of
from sensor_placement.core.runtime.workers import Workers

CRISP = Model(crisp=True)
TOWER = SensorType(9, 360, 180, height_m=3)
RELAY = SensorType(height_m=3, relay=True)
POLES, LINK_M = 26, 17.0


def network(problem, sensors):
    nodes = [*problem.existing, *sensors]
    return network_of(
        problem.terrain, nodes, problem.links, problem.model, Workers(), SilentMonitor()
    )


class Poles:
    """On flat ground, where a link is a matter of distance alone."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.terrain = Terrain(np.zeros((50, 50)))
        self.cells = np.column_stack(np.divmod(generator.choice(2500, POLES, replace=False), 50))
        self.gateway = self.cells[self.cells.sum(axis=1).argmin()] // 2
        rows, cols = np.indices((50, 50))
        self.weights = (rows + cols) ** 3.0 * generator.random((50, 50))
        flat_m = np.hypot(rows.ravel() - self.cells[:, :1], cols.ravel() - self.cells[:, 1:])
        self.sees = np.hypot(flat_m, TOWER.height_m) <= TOWER.range_m
        nodes = np.vstack([self.cells, self.gateway])
        self.linked = np.hypot(*(nodes[:, None] - nodes).T) <= LINK_M

    def problem(self, count, kind, max_hops, **settings):
        links = Links([Node(*self.gateway, 3)], LINK_M, max_hops=max_hops)
        sites, weights = SitePoints(*self.cells.T + 0.5), self.weights
        model = Model(crisp=True, curvature=False)
        return Problem(
            self.terrain, count, kind, model, weights=weights, sites=sites, links=links, **settings
        )

    def connected_sets(self, most, max_hops):
        """Each is grown from the gateway in rings, a hop at a time."""

        def grown(poles, ring, free, hops):
            near = free & set(np.flatnonzero(self.linked[list(ring)].any(axis=0)))
            for size in range(1, most - len(poles) + 1 if hops else 0):
                for outer in itertools.combinations(near, size):
                    yield poles + outer
                    yield from grown(poles + outer, outer, free - near, hops - 1)

        return grown((), [POLES], set(range(POLES)), max_hops or most)

    def percent(self, poles):
        seen = self.sees[list(poles)].any(axis=0)
        return 100 * self.weights.ravel()[seen].sum() / self.weights.sum()

    def best_with_relays(self, budget, max_hops):
        """A tower costs 3 and a relay 1."""
        choices = {
            towers
            for nodes in self.connected_sets(budget - 2, max_hops)
            for towers in itertools.combinations(
                sorted(nodes), min((budget - len(nodes)) // 2, len(nodes))
            )
        }
        return max(map(self.percent, choices))


def check(problem, placement, best_percent):
    percent = compute_coverage(
        problem.terrain, placement.sensors, problem.model, problem.weights
    ).percent
    assert not network(problem, placement.sensors).unconnected
    assert percent == pytest.approx(best_percent, abs=1e-4)


@pytest.mark.parametrize("max_hops", [None, 2])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_connected_plan_is_the_optimum(seed, max_hops):
    poles = Poles(seed)
    problem = poles.problem(4, TOWER, max_hops)
    best = max(map(poles.percent, poles.connected_sets(4, max_hops)))
    check(problem, optimize(problem), best)


@pytest.mark.parametrize(("seed", "max_hops"), [(1, None), (4, 4), (5, 3)])
def test_the_plan_with_relays_is_the_optimum(seed, max_hops):
    poles, offers = Poles(seed), Catalogue([Offer(TOWER, cost=3), Offer(RELAY, cost=1)])
    problem = poles.problem(None, offers, max_hops, budget=9)
    placement = optimize(problem)
    check(problem, placement, poles.best_with_relays(9, max_hops))
    assert any(sensor.kind.relay for sensor in placement.sensors)


def test_relays_cross_ground_that_is_not_watched_and_are_no_more_than_it_takes(quick):
    weights = np.zeros((40, 300))
    weights[:, 280:] = 1
    offers = Catalogue([Offer(TOWER, cost=3), Offer(RELAY, cost=1)])
    links = Links([Node(20, 0, 3)], 100)
    problem = Problem(Terrain(np.zeros((40, 300))), 2, offers, CRISP, weights=weights, links=links)
    sensors = optimize(problem, options=quick).sensors
    assert [sensor.kind.relay for sensor in sensors] == [True, True, False, False]
    assert min(sensor.col for sensor in sensors[2:]) > 280


def test_an_existing_sensor_forwards(quick):
    there, links = [Sensor(0, 30, kind=TOWER)], Links([Node(0, 0, 3)], 30)
    weights = [np.arange(90) >= 52]
    problem = Problem(
        Terrain(np.zeros((1, 90))), 1, TOWER, CRISP, weights=weights, existing=there, links=links
    )
    assert [sensor.col for sensor in optimize(problem, options=quick).sensors] == [60]


def test_a_gateway_that_no_site_reaches_is_refused_with_the_remedy():
    sites, links = SitePoints([0.5], [80.5]), Links([Node(0, 0, 3)], 30)
    with pytest.raises(InputError, match=r"within a gateway's reach.*longer link range"):
        optimize(Problem(Terrain(np.zeros((1, 90))), 1, TOWER, sites=sites, links=links))


@settings(max_examples=12)
@given(
    st.integers(0, 99),
    st.sampled_from([{}, {"mhz": 5800}, {"mhz": 868, "budget_db": 62}]),
    st.sampled_from([None, 1, 3]),
    st.sampled_from([0, 6]),
    st.booleans(),
)
def test_every_sensor_has_a_route_by_links_that_hold(
    hills, seed, rule, max_hops, spacing_m, relays
):
    offers = [Offer(SensorType(10, height_m=2), cost=2), Offer(RELAY, cost=1)][: 1 + relays]
    links = Links([Node(3, 3, 6)], 25, max_hops=max_hops, **rule)
    terrain = Terrain(hills((40, 50), seed))
    problem = Problem(terrain, 5, Catalogue(offers), links=links, min_spacing_m=spacing_m)
    sensors = optimize(problem, options=Options(0, seed)).sensors
    assert sum(not sensor.kind.relay for sensor in sensors) == 5
    assert not network(problem, sensors).unconnected
