"""The loss round a low antenna, the devices at both ends, and routes by margin."""

from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    Catalogue,
    InputError,
    Links,
    Model,
    Node,
    Offer,
    Problem,
    Propagation,
    Routing,
    Sensor,
    SensorType,
    Signal,
    SitePoints,
    Surroundings,
    Terrain,
    Transceiver,
    compute_network,
    optimize,
)

STANDARD = Transceiver(14, 1.5, -137)
NODE = SensorType(500, 360, 180, height_m=2)


def link(terrain, start, end, model=Model(), radio=Transceiver(), **more):  # noqa: B008
    sensor = Sensor(*start[:2], kind=replace(NODE, height_m=start[2], radio=radio))
    links = Links([Node(*end)], mhz=868, budget_db=400, **more)
    return compute_network(terrain, [sensor], links, model).routes[0]


@pytest.mark.parametrize("surroundings", Surroundings)
def test_the_loss_is_the_independent_one_in_every_class(hills, reference_radio, surroundings):
    heights_m, generator = hills((60, 70), relief_m=30), np.random.default_rng(surroundings)
    classes = generator.integers(0, 5, heights_m.shape)
    terrain = Terrain(heights_m, 40, 50, land_cover=classes)
    model = Model(propagation=Propagation(surroundings, offset_db=3))
    for _ in range(12):
        a, b = tuple(generator.integers(0, 25, 2)), tuple(generator.integers(30, 60, 2))
        ends_m = generator.choice([0.3, 1.5, 8, 12, 30], 2)
        own = [classes[cell] or surroundings for cell in (a, b)]
        expected_db = reference_radio.loss_between(heights_m, a, b, *ends_m, 868, 40, 50, own)
        found = link(terrain, (*a, ends_m[0]), (*b, ends_m[1]), model)
        assert found.loss_db == pytest.approx(expected_db + 3, abs=0.05)


def test_under_trees_the_loss_does_not_depend_on_the_cell_size():
    def loss_db(cell_m):
        ground_m = np.zeros((1, 3000 // cell_m + 1))
        wood = Terrain(ground_m + 15, cell_m, cell_m, ground_m)
        return link(wood, (0, 0, 25), (0, 3000 // cell_m, 1.5)).loss_db

    assert np.ptp([loss_db(cell_m) for cell_m in (2, 10, 30)]) < 0.5


@pytest.mark.parametrize(
    ("own", "gateway", "lead_db"),
    [
        (Transceiver(gain_dbi=7.5), Transceiver(), 6),
        (Transceiver(power_dbm=27), Transceiver(), 0),
        (Transceiver(power_dbm=27), Transceiver(20, 3.5, -130), 8),
    ],
)
def test_the_weaker_direction_sets_the_budget(own, gateway, lead_db):
    job = Terrain(np.zeros((1, 30)), 50, 50), (0, 0, 5), (0, 29, 5), Model(), own
    found = link(*job, standard=STANDARD, gateway_radios=[gateway])
    assert found.margin_db == pytest.approx(400 + lead_db - found.loss_db)
    with pytest.raises(InputError, match="only a number of dB"):
        link(*job)


def test_the_search_buys_the_better_antenna(quick):
    kinds = (replace(NODE, range_m=9000, radio=Transceiver(gain_dbi=gain)) for gain in (1.5, 12))
    catalogue = Catalogue(Offer(kind, cost=cost) for kind, cost in zip(kinds, (1, 2)))
    model = Model(crisp=True, signal=Signal(868, 115, STANDARD))
    problem = Problem(Terrain(np.zeros((40, 40)), 100, 100), None, catalogue, model, budget=2)
    assert [each.offer for each in optimize(problem, options=quick).sensors] == [1]


@pytest.mark.parametrize(("max_hops", "receiver"), [(None, 1), (1, 2)])
def test_a_route_goes_round_a_hill_where_that_has_more_margin(max_hops, receiver):
    heights_m = np.zeros((41, 41))
    heights_m[:6, 20] = 60
    sensors = [Sensor(row, col, kind=replace(NODE, height_m=20)) for row, col in ((0, 0), (30, 20))]
    links = Links([Node(0, 40, 20)], mhz=868, budget_db=135, max_hops=max_hops)
    job = Terrain(heights_m, 50, 50), sensors
    direct = compute_network(*job, links).routes[0]
    best = compute_network(*job, replace(links, routing=Routing.BEST_MARGIN))
    assert direct.receiver == 2 and direct.margin_db < 10
    assert (best.routes[0].receiver, best.max_load) == (receiver, 1 + (receiver == 1))


def test_the_order_of_building_keeps_the_network_connected(quick):
    weights = np.arange(100.0).reshape(1, -1) ** 3
    links, sites = Links([Node(0, 0, 2)], range_m=21), SitePoints([0] * 4, [20, 40, 60, 80])
    terrain, kind = Terrain(np.zeros((1, 100))), replace(NODE, range_m=10)
    problem = Problem(
        terrain, 4, kind, Model(crisp=True), weights=weights, sites=sites, links=links
    )
    assert [each.col for each in optimize(problem, options=quick).sensors] == [20, 40, 60, 80]
