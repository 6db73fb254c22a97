"""Chooses the sites that a search looks at, when it cannot look at them all."""

from __future__ import annotations

import math
from typing import Iterator

import numpy as np

from ..domain.problem import Problem
from ..domain.sites import NO_KEYS, Keys
from ..domain.window import Window
from .rows import RowFinder
from .sampling import Sampler

_MOST_SITES_TO_SIFT = 10**6
# Sites further apart than this share of the range may all miss a small target.
_SPARSE = 0.25


def spread_sites(problem: Problem, sampler: Sampler, wanted: int) -> tuple[Keys, int]:
    """About `wanted` sites with something in reach, and the stride at which they were taken."""
    window = problem.within_reach_of(problem.targets.window)
    site_count = min(len(problem.sites), window.cell_count)
    stride = 1 if site_count <= 1.6 * wanted else max(round(math.sqrt(2 * site_count / wanted)), 2)
    keys = sites_in(problem, window, stride)
    # Sites along lines, or far apart, thin out more slowly than sites that fill an area.
    while len(keys) > 2 * wanted:
        stride = math.ceil(stride * math.sqrt(len(keys) / wanted))
        keys = sites_in(problem, window, stride)
    useful = _near_weight(problem, sampler, keys)
    while stride > 1 and len(useful) < wanted / 3 and 4 * len(keys) < _MOST_SITES_TO_SIFT:
        stride = max(stride // 2, 1)
        keys = sites_in(problem, window, stride)
        useful = _near_weight(problem, sampler, keys)

    close = [
        sites_in(problem, window, close_stride)
        for window, close_stride in _closer_looks(problem, sampler, stride, max(wanted // 200, 1))
    ]
    return np.unique(np.concatenate([useful, *close])), stride


def _closer_looks(
    problem: Problem, sampler: Sampler, stride: int, count: int
) -> Iterator[tuple[Window, int]]:
    """Windows round the heaviest spots, each with a stride finer than that of the other sites."""
    spots, is_heavy = sampler.spots, sampler.heavy_spots
    sparse_stride = max(round(_SPARSE * sampler.range_cells), 1)
    for spot in np.argsort(-spots.weights, kind="stable")[:count]:
        cell = Window.of_cell(int(spots.rows[spot]), int(spots.cols[spot]))
        if stride > 2 * sparse_stride:
            yield problem.within_reach_of(cell), sparse_stride
        # A gate in a yard is seen only from close by.
        side = 1
        while is_heavy[spot] and side < stride:
            yield cell.padded(side, side), side
            side *= 3


def sites_in(problem: Problem, window: Window, stride: int, centres: bool = True) -> Keys:
    """From each block the summit, which sees furthest, and the centre, as summits cluster."""
    choices = (True, False) if stride > 1 and centres else (True,)
    found = [problem.sites.spread(problem.terrain, window, stride, summits) for summits in choices]
    return np.unique(np.concatenate([NO_KEYS, *found]))


def _near_weight(problem: Problem, sampler: Sampler, keys: Keys) -> Keys:
    """Leaves out only sites that have no weight in reach, and not all of those."""
    longest = max(problem.catalogue.sensor_kinds, key=problem.reach_m)
    finder, terrain, side = (
        RowFinder.of(problem, longest, sampler.spots),
        problem.terrain,
        sampler.spot_side,
    )
    margin_m = side * math.hypot(terrain.cell_width_m, terrain.cell_height_m)
    finder = finder._replace(
        optics=finder.optics._replace(reach_m=finder.optics.reach_m + margin_m),
        reach_rows=finder.reach_rows + side,
        reach_cols=finder.reach_cols + side,
    )
    return keys[finder.targets_in_reach(problem.site_records(keys)) > 0]
