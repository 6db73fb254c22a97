"""The triangular lattice of Akbarzadeh et al. (2013), which ignores the terrain."""

from __future__ import annotations

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ...domain.options import Method
from ...domain.problem import Problem
from ...domain.window import Window
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.layout import Layout, new_layout
from ...search.sampling import Sampler, TargetSample
from ..optimizer import Optimizer

# A lattice with too few nodes is drawn at least this much tighter, so that the loop soon ends.
_SHRINK = 0.95


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    """The nodes with the most weight round them, each moved to the nearest allowed site."""
    per_node = math.ceil(360 / problem.kind.hfov_deg)
    nodes_m = _nodes_m(problem, sampler, math.ceil(problem.sensor_count / per_node))
    keys = []
    for done, node_m in enumerate(nodes_m):
        checkpoint(context.monitor, done / len(nodes_m))
        keys.append(_nearest_site(problem, node_m))
    sensors = np.arange(problem.sensor_count)
    azimuths_deg = sensors % per_node * 360 / per_node
    return new_layout(np.array(keys)[sensors // per_node % len(keys)], azimuths_deg)


def _nodes_m(problem: Problem, sampler: Sampler, count: int) -> NDArray[np.float64]:
    """Rows of south and east. If the area holds too few nodes, the lattice is drawn tighter."""
    terrain, watched = problem.terrain, problem.targets.window
    cell_m = np.array([terrain.cell_height_m, terrain.cell_width_m])
    centre_m, size_m = cell_m * np.add(watched[:2], watched[2:]) / 2, cell_m * watched.shape
    radius_m = min(problem.targets.longest_range_m(problem.kind), size_m.max())
    stride = 0
    while True:
        fitting = max(int(radius_m / cell_m.max() / 4), math.isqrt(watched.cell_count // 10**6), 1)
        if not 0 < stride < 2 * fitting:
            stride, targets = fitting, sampler.targets(fitting)
        # The centre of the area lies on a node or midway between nodes, whichever serves more.
        choices = [
            _heaviest_nodes(targets, cell_m, centre_m, radius_m, np.array(phase), count)
            for phase in itertools.product((0, 0.5), repeat=2)
        ]
        _, _, nodes_m = max(choices, key=lambda choice: choice[:2])
        if len(nodes_m) == count or radius_m < cell_m.min() / 2:
            return nodes_m
        radius_m *= min(_SHRINK, math.sqrt(len(nodes_m) / count))


def _heaviest_nodes(
    targets: TargetSample,
    cell_m: NDArray[np.float64],
    centre_m: NDArray[np.float64],
    radius_m: float,
    phase: NDArray[np.float64],
    count: int,
) -> tuple[int, float, NDArray[np.float64]]:
    """Up to `count` nodes: how many, the weight that is nearest to them, and their positions."""
    pitch_m = radius_m * np.array([1.5, math.sqrt(3)])
    origin_m = centre_m + phase * pitch_m
    points_m = (np.column_stack([targets.rows, targets.cols]) + 0.5) * cell_m
    # The nearest node is in one of the two stripes beside a point.
    stripes = np.floor((points_m[:, 0] - origin_m[0]) / pitch_m[0]) + np.array([[0], [1]])
    along = np.rint((points_m[:, 1] - origin_m[1]) / pitch_m[1] - stripes % 2 / 2) + stripes % 2 / 2
    nodes = np.unique(stripes + 1j * along)
    nodes_m = origin_m + pitch_m * np.column_stack([nodes.real, nodes.imag])
    weights = np.bincount(cKDTree(nodes_m).query(points_m)[1], targets.weights, len(nodes_m))
    off_centre_m = np.hypot(*(nodes_m - centre_m).T)
    chosen = np.lexsort((off_centre_m, -weights.round(9)))[: min(count, np.count_nonzero(weights))]
    return len(chosen), round(float(weights[chosen].sum()), 6), nodes_m[chosen]


def _nearest_site(problem: Problem, node_m: NDArray[np.float64]) -> int:
    terrain = problem.terrain
    cell = Window.of_cell(
        int(node_m[0] // terrain.cell_height_m), int(node_m[1] // terrain.cell_width_m)
    )
    radius = 1
    while True:
        window, stride = cell.padded(radius, radius), max(radius // 32, 1)
        sites = problem.site_records(problem.sites.spread(terrain, window, stride, summits=False))
        if len(sites):
            distance_m = np.hypot(sites["south_m"] - node_m[0], sites["east_m"] - node_m[1])
            return int(sites["key"][distance_m.argmin()])
        radius *= 2


OPTIMIZER = Optimizer(Method.LATTICE, place)
