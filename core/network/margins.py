"""Routes whose weakest link is as strong as can be, and of those the ones with the fewest hops."""

from __future__ import annotations

import heapq
import math

import numpy as np
from numpy.typing import NDArray

from ..domain.network import NO_ROUTE
from ..runtime.jit import as_int, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..visibility.radio.path_loss import path_loss_db
from ..visibility.radio.profile import Profile
from ..visibility.scene import Scene
from .graph import Graph
from .links import LinkRule, link_between
from .routes import Routes

# A link with more margin than this is as good as any.
_AMPLE_DB = 20.0
# Each pass knows better how many hops a node must leave for those behind it.
_PASSES = 3


def strongest_routes(
    scene: Scene,
    rule: LinkRule,
    nodes: NDArray,
    graph: Graph,
    shortest: Routes,
    is_sensor: NDArray[np.bool_],
    max_hops: int | None,
    monitor: Monitor,
) -> Routes:
    """Every node that `shortest` connects stays connected, within `max_hops`."""
    margins_db, profile = np.empty(len(graph.neighbours)), Profile.for_scene(scene)
    for node in range(len(nodes)):
        checkpoint(monitor, node / len(nodes))
        own = slice(*graph.starts[node : node + 2])
        _measure(scene, rule, nodes, node, graph.neighbours[own], profile, margins_db[own])
    hops, next_node = shortest.hops, shortest.next_node
    for _ in range(1 if max_hops is None else _PASSES):
        room = (max_hops or math.inf) - _depths_behind(hops, next_node)
        hops, next_node = _widest(graph, margins_db, shortest.hops == 0, room)
    load = (is_sensor & (hops > 0)).astype(np.int64)
    for node in _furthest_first(hops):
        load[next_node[node]] += load[node] * (hops[node] > 1)
    return Routes(hops, next_node, load)


def _widest(
    graph: Graph, margins_db: NDArray, is_gateway: NDArray[np.bool_], room: NDArray
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Dijkstra's method, by the weakest margin and then the hops. `room` is each node's most."""
    hops, next_node = np.where(is_gateway, 0, NO_ROUTE), np.full(len(room), NO_ROUTE)
    weakest_db, last_db = np.where(is_gateway, _AMPLE_DB, -np.inf), np.full(len(room), -np.inf)
    waiting = [(-_AMPLE_DB, 0, node) for node in np.flatnonzero(is_gateway).tolist()]
    is_settled = np.zeros(len(room), bool)
    while waiting:
        *_, node = heapq.heappop(waiting)
        if is_settled[node]:
            continue
        is_settled[node], own = True, slice(*graph.starts[node : node + 2])
        others, link_db, count = graph.neighbours[own], margins_db[own], hops[node] + 1
        offered_db = np.minimum(link_db, weakest_db[node])
        is_nearer = (count < hops[others]) | ((count == hops[others]) & (link_db > last_db[others]))
        is_better = (offered_db > weakest_db[others]) | (
            (offered_db == weakest_db[others]) & is_nearer
        )
        is_better &= ~is_settled[others] & (count <= room[others])
        takers = others[is_better]
        weakest_db[takers], last_db[takers] = offered_db[is_better], link_db[is_better]
        hops[takers], next_node[takers] = count, node
        for taker in takers.tolist():
            heapq.heappush(waiting, (-weakest_db[taker], count, taker))
    return hops.astype(np.int64), next_node.astype(np.int64)


def _depths_behind(hops: NDArray[np.int64], next_node: NDArray[np.int64]) -> NDArray[np.int64]:
    depths = np.zeros_like(hops)
    for node in _furthest_first(hops):
        depths[next_node[node]] = max(depths[next_node[node]], depths[node] + 1)
    return depths


def _furthest_first(hops: NDArray[np.int64]) -> list[int]:
    return np.argsort(-hops, kind="stable")[: np.count_nonzero(hops > 0)].tolist()


@kernel
def _measure(
    scene: Scene,
    rule: LinkRule,
    nodes: NDArray,
    node: int,
    others: NDArray[np.int32],
    profile: Profile,
    margins_db: NDArray[np.float64],
) -> None:
    for index in range(len(others)):
        path, lead_db = link_between(nodes[node], nodes[others[index]])
        loss_db = path_loss_db(scene, rule.wave, path, as_int(1), math.inf, profile)
        margins_db[index] = rule.budget_db + lead_db - loss_db
