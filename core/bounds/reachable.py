"""The best chance that any one allowed site, type and aim has of detecting each target.

A certain detection settles a target, so sites are tried from the likeliest: the target's own cell,
and then ever wider rings round its tile. Only a target that stays uncertain meets every site.
"""

from __future__ import annotations

import functools
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.results import COVERED
from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import inner_kernel, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..runtime.workers import Workers
from ..sensing.footprint import footprint_of
from ..sensing.membership import angular_membership
from ..visibility.scene import Eye, Scene, cell_index, offset_m, scene_of, target_rise_m
from .viewer import CALL_WORK, Radio, Viewer, eye_on, look, radio_for, sites_for

# About four seconds of one core.
USUAL_WORK = 4e9
_TILE_CELLS, _BLOCK_CELLS = 128, 64
_FIRST_RING_CELLS, _RING_GROWTH = 8, 4
_LISTING_WORK, _SKIP_WORK = 100, 4
# The last cell before a target lies within this many steps of it, measured along the line.
_LAST_CELL_STEPS = 1.25

# A chance this high counts as certain.
_SETTLED = 0.999

_TARGET = np.dtype([("row", np.int64), ("col", np.int64), ("buried_m", np.float64)])


class Reachable(NamedTuple):
    """What the allowed sites and the existing sensors can do at best."""

    mask: NDArray[np.bool_]  # of the terrain's shape: the watched cells that one sensor can cover
    percent: float  # the mean, by weight, of each target's best chance from one sensor
    # The weight that can be detected at all. Soft edges that overlap can pass `percent`, not this.
    ceiling_percent: float


def reachable_cells(
    problem: Problem, workers: Workers, monitor: Monitor, most_work: float = USUAL_WORK
) -> Reachable | None:
    """What existing sensors detect counts too. None if it takes more than `most_work`."""
    tiles = [
        tile
        for tile in problem.targets.window.squares(_TILE_CELLS)
        if problem.weights[tile.slices].any()
    ]
    task = functools.partial(_reach_tile, problem, scene_of(problem), most_work)
    mask, work, sums = np.zeros(problem.terrain.shape, bool), 0.0, np.zeros(3)
    for tile, (best, tile_work) in zip(tiles, workers.map(task, tiles, len(tiles), monitor)):
        work += tile_work
        if work > most_work:
            return None
        weights = problem.weights[tile.slices].astype(float)
        mask[tile.slices] = (best >= COVERED) & (weights > 0)
        sums += [(weights * share).sum() for share in (best, best > 0, 1)]
    return Reachable(mask, *(100 * (sums[:2] / sums[2])).tolist())


def _reach_tile(
    problem: Problem, scene: Scene, most_work: float, tile: Window, monitor: Monitor
) -> tuple[NDArray[np.float64], float]:
    search = _Search(problem, scene, tile, most_work, monitor)
    search.try_own_cells()
    search.try_existing()
    for block in tile.squares(_BLOCK_CELLS):
        search.try_rings(block)
    return np.where(search.best < _SETTLED, search.best, 1.0), search.work


class _Search:
    """Raises `best`, which starts at 1 where nothing is watched, until the work is too much."""

    def __init__(
        self, problem: Problem, scene: Scene, tile: Window, most_work: float, monitor: Monitor
    ) -> None:
        self._problem, self._scene, self._tile = problem, scene, tile
        self._most_work, self._monitor = most_work, monitor
        self._viewers = [
            Viewer.of(problem, sensor_type) for sensor_type in problem.catalogue.sensor_kinds
        ]
        self._radio = radio_for(problem.model, scene)
        self.best, self.work = (problem.weights[tile.slices] == 0).astype(float), 0.0

    def try_own_cells(self) -> None:
        """This work is not counted, as it grows no faster than the terrain that was read."""
        problem = self._problem
        sites = problem.site_records(problem.sites.spread(problem.terrain, self._tile, 1, False))
        for viewer in self._viewers:
            own = sites_for(problem, viewer, sites)
            _look_down(self._scene, viewer, self._radio, own, self._tile, self.best.ravel())

    def try_existing(self) -> None:
        best = self.best.ravel()
        for sensor in self._problem.existing_on_terrain if best.min() < _SETTLED else ():
            checkpoint(self._monitor, 0.0)
            cells, chances = footprint_of(self._scene, sensor, self._problem.model, self._tile)
            best[cells] = np.maximum(best[cells], chances)

    def try_rings(self, block: Window) -> None:
        best = self.best[block.relative_to(self._tile).slices]
        for sites in self._rings(block) if best.min() < _SETTLED else ():
            for viewer in self._viewers:
                rows, cols = np.nonzero(best < _SETTLED)
                targets = self._targets(rows + block.top, cols + block.left, viewer)
                self._try(viewer, sites_for(self._problem, viewer, sites), targets)
                if best.min() >= _SETTLED or self.work > self._most_work:
                    return

    def _rings(self, block: Window) -> Iterator[NDArray]:
        """The sites in reach. Each ring is shuffled, as neighbours see much the same."""
        problem, generator = self._problem, np.random.default_rng(0)
        whole, inner, width = problem.within_reach_of(block), Window(0, 0, 0, 0), _FIRST_RING_CELLS
        while inner != whole:
            outer = block.padded(width, width).intersection(whole)
            sites = problem.site_records(problem.sites.spread(problem.terrain, outer, 1, False))
            self.work += _LISTING_WORK * len(sites)
            fresh = np.flatnonzero(~inner.holds_each(sites["row"], sites["col"]))
            if len(fresh):
                yield sites[generator.permutation(fresh)]
            inner, width = outer, width * _RING_GROWTH

    def _targets(self, rows: NDArray, cols: NDArray, viewer: Viewer) -> NDArray:
        """With how far each lies under the lowest of the cells round it."""
        terrain, targets = self._problem.terrain, np.zeros(len(rows), _TARGET)
        targets["row"], targets["col"] = rows, cols
        if terrain.has_bare_earth and self._radio is None:
            down, right = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
            height, width = terrain.shape
            around = (rows + down).clip(0, height - 1), (cols + right).clip(0, width - 1)
            rim_m = terrain.surface_m[around].min(axis=0).astype(float) - 2 * CLEARANCE_M
            targets["buried_m"] = rim_m - terrain.ground_m[rows, cols] - viewer.target_height_m
        return targets

    def _try(self, viewer: Viewer, sites: NDArray, targets: NDArray) -> None:
        while len(sites) and len(targets) and self.work <= self._most_work:
            checkpoint(self._monitor, 0.0)
            tried, left, work = _drop_settled(
                self._scene, viewer, self._radio, sites, targets, self._tile, self.best.ravel()
            )
            sites, targets = sites[tried:], targets[:left]
            self.work += work


@kernel
def _look_down(
    scene: Scene, viewer: Viewer, radio: Radio | None, sites: NDArray, tile: Window, best: NDArray
) -> None:
    on_axis = angular_membership(viewer.optics.tilt, 0.0)
    for index in range(len(sites)):
        eye = eye_on(scene, viewer, sites[index])
        cell = cell_index(tile, eye.row, eye.col)
        if best[cell] < _SETTLED:
            chance = on_axis * look(scene, viewer, radio, eye, eye.row, eye.col, 0, 0.0)[0]
            best[cell] = max(best[cell], chance)


@kernel
def _drop_settled(
    scene: Scene,
    viewer: Viewer,
    radio: Radio | None,
    sites: NDArray,
    targets: NDArray,
    tile: Window,
    best: NDArray,
) -> tuple[int, int, int]:
    """Move the targets that stay uncertain to the front, trying sites for one call's work.

    Returns the number of sites tried, that of the targets left, and the work.
    """
    tried, count, work, optics = 0, len(targets), 0, viewer.optics
    on_axis = angular_membership(optics.pan, 0.0) * angular_membership(optics.tilt, 0.0)
    while tried < len(sites) and count > 0 and work < CALL_WORK:
        eye, hint, kept = eye_on(scene, viewer, sites[tried]), 0, 0
        for index in range(count):
            target, spent = targets[index], _SKIP_WORK
            row, col = target["row"], target["col"]
            cell = cell_index(tile, row, col)
            if _is_worth_a_look(scene, eye, target):
                to_beat = best[cell] / on_axis
                chance, hint, spent = look(scene, viewer, radio, eye, row, col, hint, to_beat)
                best[cell] = max(best[cell], on_axis * chance)
            work += spent
            if best[cell] < _SETTLED:
                targets[kept] = target
                kept += 1
        tried, count = tried + 1, kept
    return tried, count, work


@inner_kernel
def _is_worth_a_look(scene: Scene, eye: Eye, target: np.void) -> bool:
    """False if it is far out of range, or so deep in an obstacle that no line gets there."""
    row, col = target["row"], target["col"]
    east_m, north_m = offset_m(scene, eye, row, col)
    flat_m2 = east_m**2 + north_m**2
    if flat_m2 > 1.001 * eye.reach_m**2:
        return False
    steps = max(abs(row - eye.row), abs(col - eye.col))
    if steps < 2 or not target["buried_m"] > 0:
        return True
    down_m = -target_rise_m(scene, eye, cell_index(scene.window, row, col), flat_m2)
    return target["buried_m"] * steps <= _LAST_CELL_STEPS * down_m
