"""The network that some sensors and relays form with the gateways, by the exact model."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ..domain.model import Model
from ..domain.network import NO_ROUTE, Network
from ..domain.radio import Links, Node, Routing
from ..domain.sensor import Sensor
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.errors import InputError
from ..runtime.monitor import Monitor, PartMonitor, SilentMonitor
from ..runtime.workers import Workers
from ..visibility.scene import Scene
from .figures import measure_routes
from .graph import link_graph, places_m
from .hops import fewest_hops, sensors_cut_off, uplinks
from .links import BY_BUDGET, LinkRule, antennas_of
from .margins import strongest_routes
from .routes import balanced_routes


def network_of(
    terrain: Terrain,
    sensors: Sequence[Sensor],
    links: Links,
    model: Model,
    workers: Workers,
    monitor: Monitor,
    window: Window | None = None,
) -> Network:
    """`window` is where the terrain lies among the rows and columns of the nodes."""
    scene, rule = (
        Scene.of(terrain, model, window),
        LinkRule.of(links, model, [s.kind.radio for s in sensors]),
    )
    listed = [Node(s.row, s.col, float(s.kind.height_m)) for s in sensors] + list(links.gateways)
    first_gateway = len(sensors)
    require_on_terrain("sensor", listed[:first_gateway], terrain, scene.window)
    require_on_terrain("gateway", links.gateways, terrain, scene.window)
    is_sensor = np.array([not s.kind.relay for s in sensors] + [False] * len(links.gateways))
    nodes = antennas_of(sensors, links)

    graph = link_graph(scene, rule, nodes, workers, PartMonitor(monitor, 0.0, 0.7))
    hops = fewest_hops(graph, first_gateway, links.max_hops)
    routes = balanced_routes(
        uplinks(graph, hops),
        hops,
        is_sensor,
        places_m(nodes, scene),
        PartMonitor(monitor, 0.7, 0.8),
    )
    if links.routing == Routing.BEST_MARGIN and rule.criterion == BY_BUDGET:
        part = PartMonitor(monitor, 0.8, 0.8)
        routes = strongest_routes(
            scene, rule, nodes, graph, routes, is_sensor, links.max_hops, part
        )
    cut_off = sensors_cut_off(
        graph, first_gateway, links.max_hops, is_sensor, PartMonitor(monitor, 0.8, 0.9)
    )
    used, weakest = measure_routes(
        scene, rule, nodes, routes.next_node, PartMonitor(monitor, 0.9, 1.0)
    )
    too_many_hops = (hops == NO_ROUTE) & (fewest_hops(graph, first_gateway) != NO_ROUTE)
    return Network(
        links, listed, is_sensor, routes.hops, too_many_hops, routes.load, cut_off, used, weakest
    )


def require_on_terrain(role: str, nodes: Sequence[Node], terrain: Terrain, window: Window) -> None:
    for row, col, _ in nodes:
        if not window.holds(row, col):
            where = f"outside the terrain, whose shape is {terrain.shape}"
        elif np.isnan(terrain.ground_m[row - window.top, col - window.left]):
            where = "on nodata"
        else:
            continue
        raise InputError(
            f"The {role} at row {row}, column {col} stands {where}. "
            "Move it to a cell that has a height."
        )


def warm_up_network() -> None:
    """Four nodes in a diamond, so that the farthest has a choice of routes."""
    sensors = [Sensor(0, 1), Sensor(1, 0), Sensor(1, 1), Sensor(1, 1)]
    links = Links([Node(0, 0, 1.0)], range_m=1.0, mhz=1000.0, budget_db=100.0)
    network_of(Terrain(np.zeros((2, 2))), sensors, links, Model(), Workers(), SilentMonitor())
