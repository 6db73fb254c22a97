"""How many links part each node from a gateway, and which nodes others cannot do without.

In all of this package the gateways are the last nodes, from `first_gateway` on.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ..domain.network import NO_ROUTE
from ..runtime.monitor import Monitor, checkpoint
from .graph import Graph

_NO_FAILURE = -1


def fewest_hops(
    graph: Graph, first_gateway: int, max_hops: int | None = None, failed: int = _NO_FAILURE
) -> NDArray[np.int64]:
    """NO_ROUTE for the nodes that reach no gateway within `max_hops`, and for the failed one."""
    count = len(graph.starts) - 1
    # Every way on from the failed node is endless.
    lengths = np.ones(len(graph.neighbours))
    if failed != _NO_FAILURE:
        lengths[graph.starts[failed] : graph.starts[failed + 1]] = np.inf
    links = csr_matrix((lengths, graph.neighbours, graph.starts), (count, count))
    gateways = np.arange(first_gateway, count)
    hops = dijkstra(links, indices=gateways, limit=max_hops or count, min_only=True)
    is_reached = np.isfinite(hops) & (np.arange(count) != failed)
    return np.where(is_reached, hops, NO_ROUTE).astype(np.int64)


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
