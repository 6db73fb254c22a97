"""All links among some nodes."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.spatial import cKDTree

from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.memory import require_memory
from ..runtime.monitor import Monitor
from ..runtime.workers import Workers
from ..visibility.radio.profile import Profile
from ..visibility.scene import Scene
from .links import LinkRule, is_linked, link_between

# All pairs of 10,000 nodes.
MOST_PAIRS = 50_000_000
# Points of profiles that one task may trace: some hundredths of a second.
_TASK_POINTS = 10**7
# At the peak, while routes are found.
_BYTES_PER_LINK = 50


def places_m(nodes: NDArray, scene: Scene) -> NDArray[np.float64]:
    """Of `ANTENNA` records."""
    return np.column_stack([nodes["row"] * scene.cell_height_m, nodes["col"] * scene.cell_width_m])


class Graph(NamedTuple):
    """Node i is linked to `neighbours[starts[i] : starts[i + 1]]`."""

    starts: NDArray[np.int64]
    neighbours: NDArray[np.int32]

    @classmethod
    def of(cls, count: int, firsts: NDArray[np.int32], seconds: NDArray[np.int32]) -> Graph:
        """From a list that has each link once."""
        one_way = coo_matrix((np.ones(len(firsts), bool), (firsts, seconds)), (count, count))
        both_ways = (one_way + one_way.T).tocsr()
        both_ways.sort_indices()
        return cls(both_ways.indptr.astype(np.int64), both_ways.indices.astype(np.int32))

    @property
    def owners(self) -> NDArray[np.int32]:
        """For each of `neighbours`, whose neighbour it is."""
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))


def link_graph(
    scene: Scene, rule: LinkRule, nodes: NDArray, workers: Workers, monitor: Monitor
) -> Graph:
    tree = cKDTree(places_m(nodes, scene))
    span_m = float(np.hypot(*(tree.maxes - tree.mins)))
    # A little too far, as the kernel decides.
    radius_m = min(rule.reach_m, span_m) * (1 + 1e-9) + 1e-6
    nearby = tree.query_ball_point(tree.data, radius_m, return_length=True) - 1
    if nearby.sum() // 2 > MOST_PAIRS:
        raise InputError(
            f"The {tree.n:,} nodes make {nearby.sum() // 2:,} pairs that might be linked, and at "
            f"most {MOST_PAIRS:,} can be checked. Set a shorter link range, or check the network "
            "in parts."
        )
    points_a_pair = 100 + radius_m / min(scene.cell_width_m, scene.cell_height_m)
    tasks = np.cumsum(nearby * points_a_pair / 2) // _TASK_POINTS
    batches = np.split(np.arange(tree.n, dtype=np.int32), np.flatnonzero(np.diff(tasks)) + 1)
    task = functools.partial(_links_from, scene, rule, nodes, tree, radius_m)
    found = list(workers.map(task, batches, len(batches), monitor, 2**24))
    count = sum(pairs.shape[1] for pairs in found)
    require_memory(count * _BYTES_PER_LINK, f"Routing over {count:,} links")
    return Graph.of(tree.n, *np.concatenate(found, axis=1))


def _links_from(
    scene: Scene,
    rule: LinkRule,
    nodes: NDArray,
    tree: cKDTree,
    radius_m: float,
    batch: NDArray[np.int32],
    monitor: Monitor,
) -> NDArray[np.int32]:
    """The links from the nodes of `batch` to later ones, as two rows."""
    near = cKDTree(tree.data[batch]).sparse_distance_matrix(tree, radius_m, output_type="ndarray")
    pairs = np.array([batch[near["i"]], near["j"]], np.int32)
    pairs = np.ascontiguousarray(pairs[:, pairs[0] < pairs[1]])
    holds = np.empty(pairs.shape[1], bool)
    _check_pairs(scene, rule, nodes, pairs[0], pairs[1], Profile.for_scene(scene), holds)
    return pairs[:, holds]


@kernel
def _check_pairs(
    scene: Scene,
    rule: LinkRule,
    nodes: NDArray,
    firsts: NDArray[np.int32],
    seconds: NDArray[np.int32],
    profile: Profile,
    holds: NDArray[np.bool_],
) -> None:
    for pair in range(len(holds)):
        span = link_between(nodes[firsts[pair]], nodes[seconds[pair]])
        holds[pair] = is_linked(scene, rule, span, profile)
