"""Links, hops, loads and failures, against slow and literal answers."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

from sensor_placement.core import InputError, Model, Sensor, SensorType, SilentMonitor, Terrain
from sensor_placement.core.domain.network import NO_ROUTE
from sensor_placement.core.domain.radio import Links, Node
from sensor_placement.core.network import graph as graph_module
from sensor_placement.core.network.graph import Graph, link_graph
from sensor_placement.core.network.hops import fewest_hops, sensors_cut_off, uplinks
from sensor_placement.core.network.links import LinkRule, antennas_of
from sensor_placement.core.network.routes import balanced_routes
from sensor_placement.core.network.routing import network_of
from sensor_placement.core.runtime.workers import Workers
from sensor_placement.core.visibility import viewshed
from sensor_placement.core.visibility.scene import Eye, Scene

FLAT = Terrain(np.zeros((40, 40)), 100, 100)
RULES = {
    "sight": {},
    "clearance": {"mhz": 2400},
    "budget": {"mhz": 868, "budget_db": 125},
}


def network(terrain, sensors, links):
    return network_of(terrain, sensors, links, Model(), Workers(), SilentMonitor())


def mast(row, col, height_m=10.0, relay=False):
    return Sensor(row, col, kind=SensorType(height_m=height_m, relay=relay))


def random_nodes(count, side):
    generator = np.random.default_rng(1)
    rows, cols = generator.integers(side, size=(2, count)).tolist()
    return list(map(Node, rows, cols, generator.uniform(0, 60, count).tolist()))


def linked_pairs(terrain, nodes, links):
    scene, rule = Scene.of(terrain, Model()), LinkRule.of(links, Model())
    graph = link_graph(scene, rule, antennas_of([], Links(nodes)), Workers(), SilentMonitor())
    return set(zip(graph.owners.tolist(), graph.neighbours.tolist()))


def slow_clearance(reference_radio, heights_m, a, b, mhz, length_m):
    profile_m = reference_radio.profile(heights_m, a[:2], b[:2])
    ray_m = np.linspace(profile_m[0] + a[2], profile_m[-1] + b[2], len(profile_m))
    x_m = np.linspace(0, length_m, len(profile_m))[1:-1]
    room_m = (ray_m - profile_m)[1:-1] - x_m * (length_m - x_m) / (2 * reference_radio.RADIUS_M)
    return min(room_m / np.sqrt(299.8 / mhz * x_m * (1 - x_m / length_m)), default=math.inf)


@pytest.mark.parametrize("rule", RULES)
def test_links_are_those_of_the_rule(hills, reference_radio, rule):
    terrain = Terrain(hills((120, 120), relief_m=10), 30, 30)
    heights_m, nodes = terrain.ground_m.astype(float), random_nodes(30, 120)

    def holds(a, b):
        length_m = 30 * math.dist(a[:2], b[:2])
        if length_m == 0 or length_m > 3000:
            return length_m == 0
        if rule == "sight":
            eye = Eye(a.row, a.col, heights_m[a[:2]] + a.height_m, b.height_m, 1e5, 0.0, 180.0)
            return viewshed(Scene.of(terrain, Model()), eye, terrain.window)[b[:2]]
        if rule == "clearance":
            return slow_clearance(reference_radio, heights_m, a, b, 2400, length_m) >= 0.6
        return reference_radio.loss_between(heights_m, a[:2], b[:2], a[2], b[2], 868, 30, 30) <= 125

    links = Links(nodes[:1], range_m=3000, **RULES[rule])
    expected = {
        (i, j) for i, j in itertools.combinations(range(30), 2) if holds(nodes[i], nodes[j])
    }
    assert 50 < len(expected) < 380
    assert linked_pairs(terrain, nodes, links) == expected | {(j, i) for i, j in expected}
    backwards = linked_pairs(terrain, nodes[::-1], links)
    assert {(29 - i, 29 - j) for i, j in backwards if i > j} == expected


def test_figures_of_the_routes(hills, reference_radio):
    terrain = Terrain(hills((120, 120), relief_m=10), 30, 30)
    heights_m, (gateway, *nodes) = terrain.ground_m.astype(float), random_nodes(30, 120)
    found = network(terrain, [mast(*node) for node in nodes], Links([gateway], **RULES["budget"]))
    assert len(found.routes) == found.sensors_connected > 20
    for link in found.routes:
        a, b = found.nodes[link.sender], found.nodes[link.receiver]
        loss_db = reference_radio.loss_between(heights_m, a[:2], b[:2], a[2], b[2], 868, 30, 30)
        clearance = slow_clearance(reference_radio, heights_m, a, b, 868, link.length_m)
        expected = 30 * math.dist(a[:2], b[:2]), loss_db, 125 - loss_db, clearance, 0
        assert link[2:] == pytest.approx(expected, abs=0.01)
    weakest = found.weakest[0]
    assert weakest.link.margin_db == min(link.margin_db for link in found.routes) >= 0
    room = (weakest.ray_m - weakest.surface_m)[1:-1]
    radius_m = weakest.fresnel_radius_m(weakest.distance_m[1:-1])
    assert min(room / radius_m) == pytest.approx(weakest.link.clearance, abs=0.01)


def test_a_chain_through_a_relay():
    sensors = [mast(0, 10), mast(0, 20, relay=True), mast(0, 30), mast(0, 30), mast(39, 0)]
    found = network(FLAT, sensors, Links([Node(0, 0, 10)], range_m=1000))
    assert found.hops.tolist() == [1, 2, 3, 3, NO_ROUTE, 0]
    assert found.load.tolist() == [3, 2, 1, 1, 0, 0]
    assert found.cut_off.tolist() == [2, 2, 0, 0, 0, 3]
    assert (found.sensors_connected, found.unconnected, found.max_load) == (3, [4], 3)
    assert all(math.isnan(link.loss_db) for link in found.routes)

    found = network(FLAT, sensors, Links([Node(0, 0, 10)], range_m=1000, max_hops=2))
    assert (found.unconnected, found.max_load) == ([2, 3, 4], 1)
    assert np.flatnonzero(found.too_many_hops).tolist() == [2, 3]


@pytest.mark.parametrize("rule", RULES)
def test_nodes_on_one_cell_are_linked(rule):
    found = network(FLAT, [mast(5, 5, 0.0)], Links([Node(5, 5, 0)], range_m=1, **RULES[rule]))
    assert found.hops.tolist() == [1, 0]
    assert found.routes[0].length_m == 0 and not found.weakest


@pytest.mark.parametrize(("gateway", "where"), [((2, 0), "outside"), ((0, 1), "on nodata")])
def test_a_misplaced_gateway_is_refused(gateway, where):
    with pytest.raises(InputError, match=f"gateway at row .* stands {where}"):
        network(Terrain([[0, np.nan]]), [mast(0, 0)], Links([Node(*gateway, 1)]))


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(graph_module, "MOST_PAIRS", 100)
    sensors = [mast(0, col) for col in range(1, 30)]
    with pytest.raises(InputError, match=r"435 pairs.*shorter link range"):
        network(FLAT, sensors, Links([Node(0, 0, 10)]))
    assert not network(FLAT, sensors, Links([Node(0, 0, 10)], range_m=200)).unconnected


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 2), st.sampled_from([None, 2, 3]))
def test_routes_against_listing_every_choice(seed, gateways, max_hops):
    generator, count = np.random.default_rng(seed), 14
    places_m, first_gateway = generator.random((count, 2)), count - gateways
    linked = np.triu(generator.random((count, count)) < 0.25, 1)
    graph = Graph.of(count, *np.nonzero(linked))
    is_sensor = (generator.random(count) < 0.8) & (np.arange(count) < first_gateway)

    def slow_hops(working):
        steps = shortest_path(linked & np.outer(working, working), directed=False, unweighted=True)
        steps = np.where(working, steps[first_gateway:].min(axis=0), np.inf)
        return np.where(steps <= (max_hops or count), steps, NO_ROUTE)

    def loads_of(next_node):
        load = np.zeros(count, int)
        for node in np.flatnonzero(is_sensor):
            while hops[node] > 0:
                load[node] += 1
                node = next_node[node]
        return load

    hops = fewest_hops(graph, first_gateway, max_hops)
    assert hops.tolist() == slow_hops(np.ones(count, bool)).tolist()
    cut_off = sensors_cut_off(graph, first_gateway, max_hops, is_sensor, SilentMonitor())
    for node, others in enumerate(~np.eye(count, dtype=bool)):
        assert cut_off[node] == np.sum(is_sensor & others & (hops > 0) & (slow_hops(others) < 0))

    routes = balanced_routes(uplinks(graph, hops), hops, is_sensor, places_m, SilentMonitor())
    choices = [
        np.flatnonzero(row & (hops == own - 1)) if own > 0 else [NO_ROUTE]
        for row, own in zip(linked | linked.T, hops)
    ]
    assert all(chosen in allowed for chosen, allowed in zip(routes.next_node, choices))
    assert routes.load.tolist() == loads_of(routes.next_node).tolist()
    assert routes.load.max() == min(loads_of(each).max() for each in itertools.product(*choices))
