"""Picks the sites that are worth an exact line of sight, by the screening sweep's estimates.

That pays for all-round sensors of long range, whose lines of sight are most of the work.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.screens import NO_SCREENS
from ...domain.sites import Keys
from ...domain.window import Window
from ...runtime.monitor import Monitor
from ...runtime.workers import Workers
from ...screening.gains import estimate_gains
from ...search.sampling import Sampler
from ...sensing.world import World

# At a shorter range, or with fewer sites or sparser targets, exact rows are cheap enough.
_LEAST_RANGE_CELLS, _LEAST_SITES, _LEAST_DENSITY = 100, 2000, 0.25
# Of the sites that are screened for a whole area, this share is kept.
KEPT_SHARE = 0.12
# A site is ranked beside the best in blocks of these sides, as shares of the range. The small
# ones, which count twice, keep one hill from filling the list, and the large ones one region.
_BLOCK_SHARES = 1 / 6, 1 / 6, 1 / 2


def may_be_screened(problem: Problem) -> bool:
    (sensor_type, *others), terrain = problem.catalogue.sensor_kinds, problem.terrain
    range_cells = sensor_type.range_m / max(terrain.cell_width_m, terrain.cell_height_m)
    return (
        not (others or sensor_type.pans or problem.targets.least_need or problem.model.signal)
        and min(range_cells, max(terrain.shape)) >= _LEAST_RANGE_CELLS
        and len(problem.sites) >= _LEAST_SITES
        and not (problem.targets.has_required or problem.filming)
    )


def is_worth_screening(problem: Problem, sampler: Sampler) -> bool:
    disc_cells = min(np.pi * sampler.range_cells**2, problem.terrain.window.cell_count)
    return sampler.cells_per_view >= _LEAST_DENSITY * disc_cells and may_be_screened(problem)


def best_of_area(
    problem: Problem, sampler: Sampler, keys: Keys, workers: Workers, monitor: Monitor
) -> Keys:
    """The sites that see most, for their neighbourhood."""
    sites = problem.site_records(keys)
    gains = screened_gains(
        problem, problem.terrain.window, problem.targets.by_cell, sites, workers, monitor
    )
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


def screened_gains(
    problem: Problem,
    frame: Window,
    worth: NDArray,
    sites: NDArray,
    workers: Workers,
    monitor: Monitor,
) -> NDArray[np.float64]:
    """Of `worth` on the cells of `frame`. Only the terrain counts, and the usual target height."""
    terrain, model = problem.terrain.crop(frame), problem.model
    world = World.of(terrain, model, frame)._replace(screens=NO_SCREENS.index)
    kind, places = (
        problem.catalogue.sensor_kinds[0],
        (sites["row"], sites["col"], sites["height_m"]),
    )
    return estimate_gains(world, model, kind, worth, *places, workers, monitor).worth
