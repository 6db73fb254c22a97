"""The best chance that any one allowed site, type and aim has of detecting each target.

A certain detection settles a target, so sites are tried from the likeliest: the target's own cell,
and then ever wider rings round its tile. Only a target that stays uncertain meets every site.
"""

from __future__ import annotations

import functools
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.candidates import sites_for
from ..domain.listed import indices_in
from ..domain.problem import Problem
from ..domain.results import COVERED
from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..runtime.workers import Workers
from ..sensing.detection import offset_to
from ..sensing.footprint import footprint_of
from ..sensing.membership import Optics, angular_membership
from ..sensing.sightlines import Receiver, eye_on, receiver_for
from ..sensing.world import OWN, Target, World, target_of, world_of
from ..visibility.scene import Eye, Scene, cell_index, offset_m
from .viewer import CALL_WORK, look, optics_for

# About four seconds of one core.
USUAL_WORK = 4e9
_TILE_CELLS, _BLOCK_CELLS = 128, 64
_FIRST_RING_CELLS, _RING_GROWTH = 8, 4
_LISTING_WORK, _SKIP_WORK = 100, 4
# The last cell before a target lies within this many steps of it, measured along the line.
_LAST_CELL_STEPS = 1.25

# A chance this high counts as certain.
_SETTLED = 0.999

_TARGET = np.dtype(
    [*((name, np.int64) for name in ("row", "col", "listed", "number")), ("rim_m", np.float64)]
)


class Reachable(NamedTuple):
    """What the allowed sites and the existing sensors can do at best."""

    mask: NDArray[np.bool_]  # of the terrain's shape: the watched cells that one sensor can cover
    percent: float  # the mean, by weight, of each target's best chance from one sensor
    # The weight that can be detected at all. Soft edges that overlap can pass `percent`, not this.
    ceiling_percent: float
    listed: NDArray[np.float64]  # the best chance of each listed target


def reachable_cells(
    problem: Problem, workers: Workers, monitor: Monitor, most_work: float = USUAL_WORK
) -> Reachable | None:
    """What existing sensors detect counts too. None if it takes more than `most_work`."""
    tiles = [
        tile
        for tile in problem.targets.window.squares(_TILE_CELLS)
        if problem.targets.by_cell[tile.slices].any()
    ]
    task = functools.partial(_reach_tile, problem, most_work)
    mask, work, sums = np.zeros(problem.terrain.shape, bool), 0.0, np.zeros(3)
    listed = np.zeros(len(problem.targets.listed))
    for tile, (weights, best, tile_work) in zip(
        tiles, workers.map(task, tiles, len(tiles), monitor)
    ):
        work += tile_work
        if work > most_work:
            return None
        mask[tile.slices] = ((best >= COVERED) & (weights > 0))[: tile.cell_count].reshape(
            tile.shape
        )
        listed[indices_in(problem.targets.listed, tile)] = best[tile.cell_count :]
        sums += [(weights * share).sum() for share in (best, best > 0, 1)]
    percent, ceiling_percent = (100 * (sums[:2] / sums[2])).tolist()
    return Reachable(mask, percent, ceiling_percent, listed)


def _reach_tile(
    problem: Problem, most_work: float, tile: Window, monitor: Monitor
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """The weight and the best chance of each target of the tile, and the work."""
    search = _Search(problem, tile, most_work, monitor)
    search.try_own_cells()
    search.try_existing()
    for block in tile.squares(_BLOCK_CELLS):
        search.try_rings(block)
    return search.weights, np.where(search.best < _SETTLED, search.best, 1.0), search.work


class _Search:
    """Raises `best`, which starts at 1 where nothing is watched, until the work is too much."""

    def __init__(self, problem: Problem, tile: Window, most_work: float, monitor: Monitor) -> None:
        self._problem, self._tile = problem, tile
        self._most_work, self._monitor = most_work, monitor
        listed = problem.targets.listed[indices_in(problem.targets.listed, tile)]
        self._world = world_of(problem)._replace(listed=listed)
        self.weights = np.append(problem.weights[tile.slices], listed["weight"]).astype(float)
        self.best, self.work = (self.weights == 0).astype(float), 0.0

    def try_own_cells(self) -> None:
        """This work is not counted, as it grows no faster than the terrain that was read."""
        problem = self._problem
        sites = problem.site_records(problem.sites.spread(problem.terrain, self._tile, 1, False))
        for optics, receiver, own in self._by_type(sites):
            _look_down(self._world, optics, receiver, own, self._tile, self.best)
            if self.best[: self._tile.cell_count].min() >= _SETTLED:
                return

    def try_existing(self) -> None:
        best = self.best
        for sensor in self._problem.existing_on_terrain if best.min() < _SETTLED else ():
            checkpoint(self._monitor, 0.0)
            cells, chances = footprint_of(self._world, sensor, self._problem.model, self._tile)
            best[cells] = np.maximum(best[cells], chances)

    def try_rings(self, block: Window) -> None:
        targets = self._targets(block)
        for sites in self._rings(block) if len(targets) else ():
            for optics, receiver, own in self._by_type(sites):
                targets = self._try(optics, receiver, own, targets)
                if len(targets) == 0 or self.work > self._most_work:
                    return

    def _by_type(self, sites: NDArray) -> Iterator[tuple[Optics, Receiver | None, NDArray]]:
        problem = self._problem
        for type_id in problem.catalogue.sensor_ids:
            kind = problem.catalogue[type_id].kind
            receiver = receiver_for(self._world.scene, problem.model, kind)
            yield optics_for(problem, kind), receiver, sites_for(problem, type_id, sites)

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

    def _targets(self, block: Window) -> NDArray:
        """The uncertain ones, with the height above their ground of the lowest cell round each."""
        terrain, numbers = self._problem.terrain, np.flatnonzero(self.best < _SETTLED)
        places = self._world.places_of(numbers, self._tile)
        is_inside = block.holds_each(places.rows, places.cols)
        targets = np.zeros(np.count_nonzero(is_inside), _TARGET)
        rows, cols, targets["listed"] = places.only(is_inside)
        targets["row"], targets["col"], targets["number"] = rows, cols, numbers[is_inside]
        if terrain.has_bare_earth and self._problem.model.signal is None:
            down, right = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
            height, width = terrain.shape
            around = (rows + down).clip(0, height - 1), (cols + right).clip(0, width - 1)
            rim_m = terrain.surface_m[around].min(axis=0).astype(float) - 2 * CLEARANCE_M
            targets["rim_m"] = rim_m - terrain.ground_m[rows, cols]
        return targets

    def _try(
        self, optics: Optics, receiver: Receiver | None, sites: NDArray, targets: NDArray
    ) -> NDArray:
        """Returns the targets that stay uncertain."""
        while len(sites) and len(targets) and self.work <= self._most_work:
            checkpoint(self._monitor, 0.0)
            tried, left, work = _drop_settled(
                self._world, optics, receiver, sites, targets, self.best
            )
            sites, targets = sites[tried:], targets[:left]
            self.work += work
        return targets


@kernel
def _look_down(
    world: World,
    optics: Optics,
    receiver: Receiver | None,
    sites: NDArray,
    tile: Window,
    best: NDArray,
) -> None:
    on_axis = angular_membership(optics.tilt, 0.0)
    for index in range(len(sites)):
        eye = eye_on(world.scene, optics, sites[index])
        cell = cell_index(tile, eye.row, eye.col)
        if best[cell] < _SETTLED:
            target = target_of(world, optics.target_height_m, eye.row, eye.col, as_int(OWN))
            chance = on_axis * look(world, optics, receiver, eye, target, as_int(0), 0.0)[0]
            best[cell] = max(best[cell], chance)


@kernel
def _drop_settled(
    world: World,
    optics: Optics,
    receiver: Receiver | None,
    sites: NDArray,
    targets: NDArray,
    best: NDArray,
) -> tuple[int, int, int]:
    """Move the targets that stay uncertain to the front, trying sites for one call's work.

    Returns the number of sites tried, that of the targets left, and the work.
    """
    tried, count, work = 0, len(targets), 0
    on_axis = angular_membership(optics.pan, 0.0) * angular_membership(optics.tilt, 0.0)
    while tried < len(sites) and count > 0 and work < CALL_WORK:
        eye, hint, kept = eye_on(world.scene, optics, sites[tried]), as_int(0), 0
        for index in range(count):
            target, spent = targets[index], _SKIP_WORK
            cell, height_m = target["number"], optics.target_height_m
            own = target_of(world, height_m, target["row"], target["col"], target["listed"])
            if _is_worth_a_look(world.scene, eye, own, target["rim_m"] - own.height_m):
                to_beat = best[cell] / on_axis
                chance, hint, spent = look(world, optics, receiver, eye, own, hint, to_beat)
                best[cell] = max(best[cell], on_axis * chance)
            work += spent
            if best[cell] < _SETTLED:
                targets[kept] = target
                kept += 1
        tried, count = tried + 1, kept
    return tried, count, work


@inner_kernel
def _is_worth_a_look(scene: Scene, eye: Eye, target: Target, buried_m: float) -> bool:
    """False if it is far out of range, or so deep in an obstacle that no line gets there."""
    row, col = target.row, target.col
    east_m, north_m = offset_m(scene, eye, row, col)
    flat_m2 = east_m**2 + north_m**2
    if flat_m2 > 1.001 * eye.reach_m**2:
        return False
    steps = max(abs(row - eye.row), abs(col - eye.col))
    if steps < 2 or not buried_m > 0:
        return True
    down_m = -offset_to(scene, eye, target).up_m
    return buried_m * steps <= _LAST_CELL_STEPS * down_m
