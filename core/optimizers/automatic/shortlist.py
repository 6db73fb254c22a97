"""Picks the sites that are worth an exact line of sight, by the screening sweep's estimates.

That pays for all-round sensors of long range, whose lines of sight are most of the work.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.sites import NO_KEYS, Keys
from ...domain.window import Window
from ...runtime.monitor import Monitor, checkpoint
from ...runtime.workers import Workers
from ...screening.gains import estimate_gains
from ...search.candidates import sites_in
from ...search.layout import Layout, sensors_of
from ...search.sampling import Sampler
from ...sensing.footprint import footprint_of
from ...sensing.poisson_binomial import include_each, unwatched
from ...visibility.scene import Scene, scene_of
from .polish import reach_of

# At a shorter range, or with fewer sites or sparser targets, exact rows are cheap enough.
_LEAST_RANGE_CELLS, _LEAST_SITES, _LEAST_DENSITY = 100, 2000, 0.25
# Of the sites that are screened for a whole area, this share is kept.
KEPT_SHARE = 0.12
# A site is ranked beside the best in blocks of these sides, as shares of the range. The small
# ones, which count twice, keep one hill from filling the list, and the large ones one region.
_BLOCK_SHARES = 1 / 6, 1 / 6, 1 / 2
# Round a sensor: the side of the square that is screened, in strides, and the sites kept of it.
NEARBY_SIDE, _NEARBY_KEPT = 16, 4


def may_be_screened(problem: Problem) -> bool:
    (kind, *others), terrain = problem.catalogue.sensor_kinds, problem.terrain
    range_cells = kind.range_m / max(terrain.cell_width_m, terrain.cell_height_m)
    return (
        not (others or kind.pans or problem.targets.least_need)
        and min(range_cells, max(terrain.shape)) >= _LEAST_RANGE_CELLS
        and len(problem.sites) >= _LEAST_SITES
    )


def is_worth_screening(problem: Problem, sampler: Sampler) -> bool:
    disc_cells = min(np.pi * sampler.range_cells**2, problem.terrain.window.cell_count)
    return sampler.cells_per_view >= _LEAST_DENSITY * disc_cells and may_be_screened(problem)


def best_of_area(
    problem: Problem, sampler: Sampler, keys: Keys, workers: Workers, monitor: Monitor
) -> Keys:
    """The sites that see most, for their neighbourhood."""
    sites = problem.site_records(keys)
    gains = _gains(problem, scene_of(problem), problem.weights, sites, workers, monitor)
    merit = np.ones(len(sites))
    for share in _BLOCK_SHARES:
        side = max(round(share * sampler.range_cells), 1)
        _, blocks = np.unique(
            sites["row"] // side + 1j * (sites["col"] // side), return_inverse=True
        )
        best = np.full(len(sites), np.finfo(float).tiny)
        np.maximum.at(best, blocks, gains)
        merit *= gains / best[blocks]
    return keys[np.lexsort((-gains, -merit))[: int(KEPT_SHARE * len(keys)) + 1]]


def best_nearby(
    problem: Problem, layout: Layout, group: NDArray[np.intp], stride: int, monitor: Monitor
) -> Keys:
    """For each sensor of the group, the sites round it that would add most in its place."""
    sensors = sensors_of(problem, layout) + problem.existing_on_terrain
    reaches = np.array([reach_of(problem, sensor) for sensor in sensors])
    scene, half, found = scene_of(problem), NEARBY_SIDE * stride // 2, [NO_KEYS]
    for index in (index for index in group if not sensors[index].kind.relay):
        row, col = sensors[index].row, sensors[index].col
        square = Window(row - half, col - half, row + half, col + half)
        frame = problem.within_reach_of(square)
        exactly = unwatched(frame.cell_count, problem.model.redundancy)
        for other in np.setdiff1d(np.flatnonzero(frame.overlaps(reaches)), index):
            checkpoint(monitor, 0.0)
            include_each(exactly, *footprint_of(scene, sensors[other], problem.model, frame))
        worth = problem.weights[frame.slices] * exactly[:, -1].reshape(frame.shape)
        keys = sites_in(problem, square, stride, centres=False)
        own_scene = Scene.of(problem.terrain.crop(frame), problem.model, frame)
        gains = _gains(problem, own_scene, worth, problem.site_records(keys), Workers(), monitor)
        found.append(keys[np.argsort(-gains, kind="stable")[:_NEARBY_KEPT]])
    return np.concatenate(found)


def _gains(
    problem: Problem,
    scene: Scene,
    worth: NDArray,
    sites: NDArray,
    workers: Workers,
    monitor: Monitor,
) -> NDArray[np.float64]:
    kind, places = (
        problem.catalogue.sensor_kinds[0],
        (sites["row"], sites["col"], sites["height_m"]),
    )
    return estimate_gains(scene, problem.model, kind, worth, *places, workers, monitor).worth
