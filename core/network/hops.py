"""How many links part each node from a gateway, and which nodes others cannot do without.

In all of this package the gateways are the last nodes, from `first_gateway` on.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..domain.network import NO_ROUTE
from ..runtime.jit import kernel
from ..runtime.monitor import Monitor, checkpoint
from .graph import Graph

_NO_FAILURE = -1


def fewest_hops(
    graph: Graph, first_gateway: int, max_hops: int | None = None, failed: int = _NO_FAILURE
) -> NDArray[np.int64]:
    """NO_ROUTE for the nodes that reach no gateway within `max_hops`, and for the failed one."""
    count = len(graph.starts) - 1
    hops, queue = np.full(count, NO_ROUTE, np.int64), np.empty(count, np.int64)
    _spread(graph, int(first_gateway), int(max_hops or count), int(failed), hops, queue)
    return hops


def uplinks(graph: Graph, hops: NDArray[np.int64]) -> Graph:
    """For each node, only its neighbours that are one hop nearer to a gateway."""
    owners, short_hops = graph.owners, hops.astype(np.int32)
    nearer = short_hops[graph.neighbours]
    kept = (nearer != NO_ROUTE) & (nearer + 1 == short_hops[owners])
    starts = np.searchsorted(owners[kept], np.arange(len(graph.starts))).astype(np.int64)
    return Graph(starts, graph.neighbours[kept])


def sensors_cut_off(
    graph: Graph,
    first_gateway: int,
    max_hops: int | None,
    is_sensor: NDArray[np.bool_],
    monitor: Monitor,
) -> NDArray[np.int64]:
    """For each node, how many other sensors would lose every allowed route without it."""
    hops = fewest_hops(graph, first_gateway, max_hops)
    connected, up = is_sensor & (hops != NO_ROUTE), uplinks(graph, hops)
    # A failure lengthens no route unless it takes some node's only uplink.
    suspects = np.unique(up.neighbours[up.starts[:-1][np.diff(up.starts) == 1]])
    counts = np.zeros(len(hops), np.int64)
    for done, node in enumerate(suspects):
        checkpoint(monitor, done / len(suspects))
        lost = connected & (fewest_hops(graph, first_gateway, max_hops, node) == NO_ROUTE)
        counts[node] = np.count_nonzero(lost) - lost[node]
    return counts


@kernel
def _spread(
    graph: Graph,
    first_gateway: int,
    max_hops: int,
    failed: int,
    hops: NDArray[np.int64],
    queue: NDArray[np.int64],
) -> None:
    """A breadth-first search from all gateways at once."""
    queued, working = 0, len(hops) - (failed != _NO_FAILURE)
    for gateway in range(first_gateway, len(hops)):
        if gateway != failed:
            hops[gateway], queue[queued] = 0, gateway
            queued += 1
    for place in range(len(hops)):
        if queued in (place, working) or hops[queue[place]] == max_hops:
            return
        node = queue[place]
        for link in range(graph.starts[node], graph.starts[node + 1]):
            neighbour = graph.neighbours[link]
            if hops[neighbour] == NO_ROUTE and neighbour != failed:
                hops[neighbour], queue[queued] = hops[node] + 1, neighbour
                queued += 1
