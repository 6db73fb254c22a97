"""Finds the rows of the visibility matrix for one type.

Targets are sampled, but lines of sight use the full DEM.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import LONGEST_M, SensorType
from ..domain.window import Window
from ..runtime.bisection import first_at_least
from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.detection import offset_to, sighting
from ..sensing.membership import Detail, Optics, range_membership
from ..sensing.sightlines import Receiver, eye_on, over_terrain
from ..sensing.world import Target, World, target_of, world_of
from ..visibility.horizon import new_horizons
from ..visibility.rays import CLEAR
from ..visibility.scene import cell_index
from ..visibility.sweep import mark_by_sweep
from .sampling import TargetSample
from .visibility_matrix import (
    BINS,
    CERTAIN,
    ENTRY,
    NEGLIGIBLE,
    OWN_CELL,
    REQUIRED,
    STEPS,
    STEPS_PER_SECTOR,
)

# One sweep of a cell costs about as much as this many cells of a ray's full length.
_RAY_CELLS_PER_SWEPT_CELL = 16
_STEPS_PER_HINT = 64
_ARCTAN_POINTS = 4096
_ARCTAN_STEPS = np.rint(np.arctan(np.linspace(0, 1, _ARCTAN_POINTS + 1)) * STEPS / math.tau).astype(
    np.int16
)


class Rows(NamedTuple):
    """The entries of some sites, and where each of their bins ends."""

    entries: NDArray
    bin_ends: NDArray[np.int64]

    @classmethod
    def with_room(cls, site_count: int, entry_count: int) -> Rows:
        return cls(np.empty(entry_count, ENTRY), np.zeros(site_count * BINS, np.int64))

    def trimmed(self) -> Rows:
        return self._replace(entries=self.entries[: self.bin_ends[-1]])


class RowFinder(NamedTuple):
    """What the rows of one type depend on. Its methods take `SITE` records with their heights."""

    world: World
    targets: TargetSample
    optics: Optics
    reach_rows: int
    reach_cols: int

    @classmethod
    def of(cls, problem: Problem, sensor_type: SensorType, targets: TargetSample) -> RowFinder:
        optics = Optics.of(sensor_type, problem.model, problem.targets.least_need, NEGLIGIBLE)
        # A negative reach holds not even the cell that a relay stands on.
        reach = (-1, -1) if sensor_type.relay else problem.reach_cells(optics.reach_m)
        return cls(world_of(problem), targets, optics, *reach)

    def at_any_range(self) -> RowFinder:
        """For rows that several types share, and `rows_within` then cuts to each one's range."""
        unlimited = self.optics._replace(
            range_m=LONGEST_M,
            min_range_m=0.0,
            range_slope_per_m=1.0,
            detail=Detail(0.0, LONGEST_M, 0.0),
        )
        return self._replace(optics=unlimited)

    def targets_in_reach(self, sites: NDArray) -> NDArray[np.int64]:
        """For each site, the most entries that its row can have."""
        counts = np.empty(len(sites), np.int64)
        _count_targets(self, sites, counts)
        return counts

    def work(self, counts: NDArray[np.int64]) -> NDArray[np.float64]:
        """For sites with so many targets in reach: the cells to sweep, or their like in rays."""
        by_rays = counts * self._reach_cells / _RAY_CELLS_PER_SWEPT_CELL
        return np.minimum(by_rays, self._box_cells) + 2 * counts

    def rows(self, sites: NDArray, counts: NDArray[np.int64], receiver: Receiver | None) -> Rows:
        """By line of sight or, given a `receiver`, by signal. A count of 0 leaves a row empty."""
        sweeps = counts * self._reach_cells > self._box_cells * _RAY_CELLS_PER_SWEPT_CELL
        sweeps &= receiver is None and not self.world.scene.whole_cells
        scratch = _RowScratch(
            np.empty(self._box_cells * sweeps.any(), bool),
            new_horizons(),
            np.empty(counts.max(), ENTRY),
            np.empty(counts.max(), np.uint8),
            np.full(STEPS // _STEPS_PER_HINT, CLEAR, np.int64),
        )
        rows = Rows.with_room(len(sites), counts.sum())
        _find_rows(self, sites, counts, sweeps, receiver, scratch, *rows)
        return rows.trimmed()

    def rows_within(self, sites: NDArray, counts: NDArray[np.int64], wider: Rows) -> Rows:
        """From rows at any range and the same heights, which reach at least as far."""
        rows = Rows.with_room(len(sites), counts.sum())
        _narrow_rows(self, sites, counts, wider, rows)
        return rows.trimmed()

    @property
    def _reach_cells(self) -> int:
        return max(self.reach_rows, self.reach_cols)

    @property
    def _box_cells(self) -> int:
        rows, cols = self.world.scene.window.shape
        return min(2 * self.reach_rows + 1, rows) * min(2 * self.reach_cols + 1, cols)


class _RowScratch(NamedTuple):
    seen: NDArray[np.bool_]
    horizons: NDArray
    unsorted: NDArray
    bins: NDArray[np.uint8]
    hints: NDArray[np.int64]  # by direction, the step at which a ray was last blocked


@kernel
def _find_rows(
    finder: RowFinder,
    sites: NDArray,
    counts: NDArray[np.int64],
    sweeps: NDArray[np.bool_],
    receiver: Receiver | None,
    scratch: _RowScratch,
    entries: NDArray,
    bin_ends: NDArray[np.int64],
) -> None:
    written = 0
    for index in range(len(sites)):
        found = 0
        if counts[index]:
            found = _look_round(finder, sites[index], sweeps[index], receiver, scratch)
        # A counting sort: `bin_ends` holds sizes, then starts, and at last ends.
        bins = index * BINS
        for entry in range(found):
            bin_ends[bins + scratch.bins[entry]] += 1
        for own_bin in range(bins, bins + BINS):
            bin_ends[own_bin], written = written, written + bin_ends[own_bin]
        for entry in range(found):
            entries[bin_ends[bins + scratch.bins[entry]]] = scratch.unsorted[entry]
            bin_ends[bins + scratch.bins[entry]] += 1


@kernel
def _narrow_rows(
    finder: RowFinder, sites: NDArray, counts: NDArray[np.int64], wider: Rows, rows: Rows
) -> None:
    scene, optics, read, written = finder.world.scene, finder.optics, 0, 0
    for site in range(len(sites)):
        eye = eye_on(scene, optics, sites[site])
        for own_bin in range(site * BINS, (site + 1) * BINS):
            for index in range(read, wider.bin_ends[own_bin] if counts[site] else 0):
                entry = wider.entries[index]
                target = _target(finder, as_int(entry["target"]))
                _, _, up_m, flat_m = offset_to(scene, eye, target)
                if flat_m > optics.reach_m:
                    continue
                near = range_membership(optics, target.need, flat_m, math.sqrt(flat_m**2 + up_m**2))
                chance = near * entry["probability"]
                if chance > NEGLIGIBLE * CERTAIN and written < len(rows.entries):
                    rows.entries[written] = entry
                    rows.entries[written]["probability"] = int(chance + 0.5)
                    written += 1
            read, rows.bin_ends[own_bin] = wider.bin_ends[own_bin], written


@inner_kernel
def _target(finder: RowFinder, index: int) -> Target:
    targets, place = finder.targets, np.uint64(index)
    row, col = as_int(targets.rows[place]), as_int(targets.cols[place])
    height_m = finder.optics.target_height_m
    return target_of(finder.world, height_m, row, col, as_int(targets.listed[place]))


@inner_kernel
def _look_round(
    finder: RowFinder, site: np.void, sweep: bool, receiver: Receiver | None, scratch: _RowScratch
) -> int:
    """List what a site sees in `scratch`, and return the length of the list."""
    world, optics, scene = finder.world, finder.optics, finder.world.scene
    eye = eye_on(scene, optics, site)
    box = Window(
        max(eye.row - finder.reach_rows, 0),
        max(eye.col - finder.reach_cols, 0),
        min(eye.row + finder.reach_rows + 1, scene.window.bottom),
        min(eye.col + finder.reach_cols + 1, scene.window.right),
    )
    if sweep:
        for cell in range((box.bottom - box.top) * (box.right - box.left)):
            scratch.seen[cell] = False
        sweep = mark_by_sweep(scene, eye, box, scratch.seen, scratch.horizons, None)

    found = 0
    for row in range(box.top, box.bottom):
        start, stop = _targets_of_row(finder, eye.row, eye.col, row)
        for index in range(start, stop):
            target = _target(finder, index)
            # What is hidden is hidden lower down too, and what is seen is seen higher up.
            is_seen = sweep and scratch.seen[np.uint64(cell_index(box, row, target.col))]
            if sweep and not is_seen and target.height_m <= eye.target_height_m:
                continue
            offset = offset_to(scene, eye, target)
            bearing, chance = _arctan_steps(offset.east_m, offset.north_m), 1.0
            if not (is_seen and target.height_m >= eye.target_height_m):
                direction = bearing // _STEPS_PER_HINT
                chance, scratch.hints[direction], _ = over_terrain(
                    scene, receiver, eye, target, offset, scratch.hints[direction]
                )
            if chance > 0:
                chance *= sighting(world, eye, optics, target, offset)
            if chance > NEGLIGIBLE:
                entry = scratch.unsorted[found]
                entry["target"], entry["probability"] = index, int(chance * CERTAIN + 0.5)
                entry["bearing"] = bearing
                entry["elevation"] = _arctan_steps(offset.up_m, offset.flat_m)
                own_bin = bearing // STEPS_PER_SECTOR if offset.flat_m > 0 else OWN_CELL
                scratch.bins[found] = REQUIRED if finder.targets.is_required[index] else own_bin
                found += 1
    return found


@kernel
def _count_targets(finder: RowFinder, sites: NDArray, counts: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        site_row, site_col = as_int(sites[index]["row"]), as_int(sites[index]["col"])
        counts[index] = 0
        for row in range(site_row - finder.reach_rows, site_row + finder.reach_rows + 1):
            start, stop = _targets_of_row(finder, site_row, site_col, row)
            counts[index] += stop - start


@inner_kernel
def _targets_of_row(finder: RowFinder, site_row: int, site_col: int, row: int) -> tuple[int, int]:
    """The stretch of one row's targets that is in reach of a site."""
    targets, index = finder.targets, row - finder.targets.top
    if not 0 <= index < len(targets.row_starts) - 1:
        return 0, 0
    start, stop = targets.row_starts[index], targets.row_starts[index + 1]
    if start == stop:
        return 0, 0
    across_m2 = (
        finder.optics.reach_m**2 - ((row - site_row) * finder.world.scene.cell_height_m) ** 2
    )
    across_cols = math.sqrt(max(across_m2, 0.0)) / finder.world.scene.cell_width_m + 1e-9
    across = int(min(across_cols, finder.reach_cols))
    start = first_at_least(targets.cols, start, stop, site_col - across)
    return start, first_at_least(targets.cols, start, stop, site_col + across + 1)


@inner_kernel
def _arctan_steps(y: float, x: float) -> int:
    """atan2 to the nearest step or the next, from a table, at a fifth of the cost."""
    ratio = min(abs(x), abs(y)) / max(abs(x), abs(y), 1e-300)
    steps = as_int(_ARCTAN_STEPS[np.uint64(ratio * _ARCTAN_POINTS + 0.5)])
    steps = STEPS // 4 - steps if abs(y) > abs(x) else steps
    steps = STEPS // 2 - steps if x < 0 else steps
    return (-steps if y < 0 else steps) & (STEPS - 1)
