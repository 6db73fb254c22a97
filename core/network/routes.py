"""Among the routes with the fewest hops, those that keep the greatest load low.

Each node sends to one next node, so the routes form trees. The greatest load is always on the
*head* of a branch, a node that sends straight to a gateway. Making it least is NP-hard
in general, so branches trade subtrees by threshold accepting.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.network import NO_ROUTE
from ..runtime.jit import as_int, inner_kernel, kernel
from ..runtime.monitor import Monitor, checkpoint
from .graph import Graph

_ROUNDS = 60
# In one round.
_TRADES_PER_NODE, _MOST_TRADES = 40, 100_000
# In turn, how much heavier a trade may make the heavier of its two branches.
_THRESHOLDS = 0, 0, 1, 0, 0, 2, 0, 0, 4, 0


class Routes(NamedTuple):
    hops: NDArray[np.int64]
    next_node: NDArray[np.int64]  # NO_ROUTE for gateways too
    load: NDArray[np.int64]  # 0 for gateways


def balanced_routes(
    up: Graph,
    hops: NDArray[np.int64],
    is_sensor: NDArray[np.bool_],
    places_m: NDArray[np.float64],
    monitor: Monitor,
) -> Routes:
    """`up` has each node's uplinks. Where the greatest load allows, a node takes its shortest."""
    owners = up.owners
    lengths_m = np.hypot(*(places_m[owners] - places_m[up.neighbours]).T)
    up = Graph(up.starts, up.neighbours[np.lexsort((lengths_m, owners))])
    senders = np.flatnonzero(hops > 0)
    senders = senders[np.argsort(-hops[senders], kind="stable")]
    routes = Routes(hops, np.full_like(hops, NO_ROUTE), (is_sensor & (hops > 0)).astype(np.int64))
    routes.next_node[senders] = up.neighbours[up.starts[senders]]
    for node in senders[hops[senders] > 1]:
        routes.load[routes.next_node[node]] += routes.load[node]

    free = senders[(hops[senders] > 1) & (np.diff(up.starts)[senders] > 1)]
    if len(free):
        routes = _lighten(up, routes, free, monitor)
        while _shorten(up, routes, free, int(routes.load.max())):
            checkpoint(monitor, 1.0)
    return routes


def _lighten(up: Graph, routes: Routes, free: NDArray[np.intp], monitor: Monitor) -> Routes:
    """`free` are the nodes that have a choice."""
    heads = routes.hops == 1
    even_load = np.ceil(routes.load[heads].mean())
    generator, best = np.random.default_rng(0), _copy(routes)
    for done in range(_ROUNDS):
        if best.load.max() <= even_load:
            break
        checkpoint(monitor, done / _ROUNDS)
        nodes = generator.choice(free, min(_TRADES_PER_NODE * len(free), _MOST_TRADES))
        next_nodes = up.neighbours[generator.integers(up.starts[nodes], up.starts[nodes + 1])]
        _trade(routes, nodes, next_nodes, _THRESHOLDS[done % len(_THRESHOLDS)])
        if routes.load.max() < best.load.max():
            best = _copy(routes)
    return best


def _copy(routes: Routes) -> Routes:
    return Routes(routes.hops, routes.next_node.copy(), routes.load.copy())


@kernel
def _trade(
    routes: Routes, nodes: NDArray[np.intp], next_nodes: NDArray[np.int32], threshold: int
) -> None:
    for trade in range(len(nodes)):
        node = nodes[trade]
        _reroute(routes, node, next_nodes[trade], routes.load[_head(routes, node)] + threshold)


@kernel
def _shorten(up: Graph, routes: Routes, nodes: NDArray[np.intp], most_load: int) -> bool:
    """Move each node to its first uplink that has room. Returns whether any moved."""
    moved = False
    for place in range(len(nodes)):
        node = nodes[place]
        for link in range(up.starts[node], up.starts[node + 1]):
            if up.neighbours[link] == routes.next_node[node]:
                break
            if _reroute(routes, node, up.neighbours[link], most_load):
                moved = True
                break
    return moved


@inner_kernel
def _reroute(routes: Routes, node: int, next_node: int, most_load: int) -> bool:
    """Send a node's data another way, unless that loads another branch past `most_load`."""
    head, load = _head(routes, next_node), routes.load[node]
    if head != _head(routes, node) and routes.load[head] + load > most_load:
        return False
    old, new = routes.next_node[node], as_int(next_node)
    routes.next_node[node] = new
    while old != new and routes.hops[old] > 0:
        routes.load[old] -= load
        routes.load[new] += load
        old, new = routes.next_node[old], routes.next_node[new]
    return True


@inner_kernel
def _head(routes: Routes, node: int) -> int:
    head = as_int(node)
    while routes.hops[head] > 1:
        head = routes.next_node[head]
    return head
