"""The sites that could matter, and what it would take to find all that they detect."""

from __future__ import annotations

from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter

from ..domain.candidates import sites_for
from ..domain.model import LineOfSight
from ..domain.problem import Problem
from ..domain.sites import NO_KEYS
from ..domain.window import Window
from ..runtime.memory import limit_bytes
from ..sensing.sightlines import receiver_for
from ..sensing.world import Places, world_of
from .demand_points import watched_places
from .sightings import Tracing, count_by_rays
from .viewer import optics_for

_TILE_CELLS = 128
# Sites and targets are listed up to the first number, if one of the two is under the second.
_MOST, _FEW = 4_000_000, 20_000
_SAMPLE = 200
_MOST_BYTES, _SITE_BYTES = 2**30, 150
# For a sweep, for each cell that it passes, and for each sighting that is listed.
_SWEEP_WORK, _CELL_WORK, _ENTRY_WORK = 60_000, 7, 30
# To find a bound: for each target, and for each sighting by a sensor with no aim, or with one.
_TARGET_WORK, _ALL_ROUND_WORK, _CRISP_AIM_WORK, _SOFT_AIM_WORK = 3000, 20, 400, 1300
# Where sites and targets both fill an area, countless layouts are nearly as good as the best.
_OPEN_GROUND_FACTOR, _FILLED, _LEAST_AREA_CELLS = 50, 0.25, 12


class Workload(NamedTuple):
    """For one type. The amounts are estimates."""

    type_id: int
    sites: NDArray
    tracing: Tracing
    work: float
    entries: float


def workloads_within(problem: Problem, work: float) -> list[Workload]:
    """One for each type that can stand somewhere, or none if a bound would take more `work`."""
    target_count = problem.targets.count
    if target_count > _MOST or min(target_count, len(problem.sites)) > _FEW:
        return []
    cells, workloads = watched_places(problem)[0], []
    sites = _sites_near(problem, cells)
    work, room = work - _TARGET_WORK * target_count, min(_MOST_BYTES, limit_bytes() / 4)
    factor = _OPEN_GROUND_FACTOR if _is_open_ground(problem, target_count, len(sites)) else 1
    for workload in _workloads(problem, sites, cells):
        sensor_type, is_crisp = problem.catalogue[workload.type_id].kind, problem.model.crisp
        aim_work = _CRISP_AIM_WORK if is_crisp else _SOFT_AIM_WORK
        entry_work = aim_work if sensor_type.has_aim else _ALL_ROUND_WORK
        work -= workload.work + workload.entries * entry_work * factor
        # Sightings are held twice while they are joined, and so are the bits from sweeps.
        room -= workload.entries * (8 if is_crisp else 16) + len(workload.sites) * _SITE_BYTES
        if workload.tracing == Tracing.SWEEPS_FROM_TARGETS:
            room -= len(workload.sites) * target_count / 4
        if work < 0 or room < 0:
            return []
        workloads.append(workload)
    return workloads


def _is_open_ground(problem: Problem, target_count: int, site_count: int) -> bool:
    window = problem.targets.window
    is_area = min(window.shape) >= _LEAST_AREA_CELLS and target_count > _FILLED * window.cell_count
    return is_area and site_count > _FILLED * target_count


def _sites_near(problem: Problem, cells: Places) -> NDArray:
    """Records of the sites on all tiles within reach of the cells; none if they are too many."""
    terrain, reach = problem.terrain, problem.reach_cells(problem.longest_reach_m)
    is_watched = np.zeros([side // _TILE_CELLS + 1 for side in terrain.shape], bool)
    is_watched[cells.rows // _TILE_CELLS, cells.cols // _TILE_CELLS] = True
    is_near = maximum_filter(is_watched, [2 * (side // _TILE_CELLS) + 3 for side in reach])
    around = problem.within_reach_of(problem.targets.window)
    if min(len(problem.sites), around.cell_count, is_near.sum() * _TILE_CELLS**2) > _MOST:
        return problem.site_records(NO_KEYS)
    tiles = (
        Window(top, left, top + _TILE_CELLS, left + _TILE_CELLS).intersection(around)
        for top, left in (np.argwhere(is_near) * _TILE_CELLS).tolist()
    )
    keys = [problem.sites.spread(terrain, tile, 1, False) for tile in tiles if tile.cell_count]
    return problem.site_records(np.sort(np.concatenate([NO_KEYS, *keys])))


def _workloads(problem: Problem, sites: NDArray, cells: Places) -> Iterator[Workload]:
    """For each type that detects and can stand somewhere, by rays between samples."""
    world, model, generator = world_of(problem), problem.model, np.random.default_rng(0)
    target_count = len(cells.rows)
    for index in problem.catalogue.sensor_ids:
        kind, own = problem.catalogue[index].kind, sites_for(problem, index, sites)
        optics, receiver = optics_for(problem, kind), receiver_for(world.scene, model, kind)
        if len(own) == 0:
            continue
        some_sites, some = own[_sample(generator, len(own))], _sample(generator, target_count)
        scale = len(own) / len(some_sites) * target_count / len(some)
        sampled = cells.only(some)
        entries, ray_work = scale * np.array(
            count_by_rays(world, optics, receiver, some_sites, sampled)
        )
        works = {Tracing.RAYS: ray_work}
        if model.signal is None and model.line_of_sight == LineOfSight.INTERPOLATED:
            frame = Window.around(own["row"], own["col"])
            forward = _sweep_work(
                problem,
                optics.reach_m,
                some_sites["row"],
                some_sites["col"],
                problem.targets.window,
            )
            works[Tracing.SWEEPS_FROM_SITES] = len(own) * forward
            backward = _sweep_work(problem, optics.reach_m, *sampled[:2], frame)
            words_work = frame.cell_count / 4 + len(own) / 4
            lower_share = (own["height_m"] < own["height_m"].max()).mean()
            works[Tracing.SWEEPS_FROM_TARGETS] = (
                target_count * (backward + words_work) + lower_share * ray_work
            )
        tracing = min(works, key=works.__getitem__)
        yield Workload(index, own, tracing, works[tracing] + _ENTRY_WORK * entries, entries)


def _sample(generator: np.random.Generator, count: int) -> NDArray[np.int64]:
    return np.sort(generator.choice(count, min(count, _SAMPLE), replace=False))


def _sweep_work(
    problem: Problem, reach_m: float, rows: NDArray, cols: NDArray, frame: Window
) -> float:
    """The mean for sweeps from those cells, each over its reach up to the far side of `frame`."""
    reaches, cell_count = problem.reach_cells(reach_m), 1.0
    for eyes, reach, start, stop in zip((rows, cols), reaches, frame[:2], frame[2:]):
        cell_count = cell_count * ((eyes - start).clip(0, reach) + (stop - eyes).clip(1, reach))
    return float(_SWEEP_WORK + _CELL_WORK * np.mean(cell_count))
