"""Finds the rows of the visibility matrix for one type.

Targets are sampled, but lines of sight use the full DEM.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import SensorType
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.footprint import sighting
from ..sensing.membership import Optics
from ..visibility.horizon import new_horizons
from ..visibility.radio.profile import Profile
from ..visibility.radio.reception import Reception, estimated_signal
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index, offset_m, scene_of, target_rise_m
from ..visibility.sweep import mark_by_sweep
from .sampling import TargetSample, first_at_least
from .visibility_matrix import (
    BINS,
    CERTAIN,
    ENTRY,
    NEGLIGIBLE,
    SECTORS,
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


class Observer(NamedTuple):
    """What the rows of one type depend on, apart from their sites."""

    scene: Scene
    targets: TargetSample
    optics: Optics
    height_m: float
    target_height_m: float
    reach_m: float
    reach_rows: int
    reach_cols: int

    @classmethod
    def of(cls, problem: Problem, sensor_type: SensorType, targets: TargetSample) -> Observer:
        # A negative reach holds not even the cell that a relay stands on.
        reach_m = -1.0 if sensor_type.relay else float(problem.reach_m(sensor_type, NEGLIGIBLE))
        return cls(
            scene_of(problem),
            targets,
            Optics.of(sensor_type, problem.model.crisp),
            float(sensor_type.height_m),
            float(sensor_type.target_height_m),
            reach_m,
            *((-1, -1) if sensor_type.relay else problem.reach_cells(reach_m)),
        )

    def targets_in_reach(self, sites: NDArray) -> NDArray[np.int64]:
        """For each site, the most entries that its row can have."""
        counts = np.empty(len(sites), np.int64)
        _count_targets(self, sites, counts)
        return counts

    def work(self, counts: NDArray[np.int64]) -> NDArray[np.float64]:
        """For sites with so many targets in reach: the cells to sweep, or their like in rays."""
        by_rays = counts * self._reach_cells / _RAY_CELLS_PER_SWEPT_CELL
        return np.minimum(by_rays, self._box_cells) + 2 * counts

    def rows(self, sites: NDArray, counts: NDArray[np.int64], reception: Reception | None) -> Rows:
        """By line of sight or, given a `reception`, by signal."""
        sweeps = counts * self._reach_cells > self._box_cells * _RAY_CELLS_PER_SWEPT_CELL
        sweeps &= reception is None and not self.scene.whole_cells
        scratch = _Scratch(
            np.empty(self._box_cells * sweeps.any(), bool),
            new_horizons(),
            np.empty(counts.max(), ENTRY),
            np.empty(counts.max(), np.uint8),
            np.full(STEPS // _STEPS_PER_HINT, CLEAR, np.int64),
        )
        radio = None if reception is None else (reception, Profile.for_scene(self.scene))
        rows = Rows.with_room(len(sites), counts.sum())
        _find_rows(self, sites, sweeps, radio, scratch, *rows)
        return rows.trimmed()

    def rows_within(self, sites: NDArray, counts: NDArray[np.int64], wider: Rows) -> Rows:
        """From those of an observer at the same heights that reaches at least as far."""
        rows = Rows.with_room(len(sites), counts.sum())
        _narrow_rows(self, sites, wider, rows)
        return rows.trimmed()

    @property
    def _reach_cells(self) -> int:
        return max(self.reach_rows, self.reach_cols)

    @property
    def _box_cells(self) -> int:
        rows, cols = self.scene.window.shape
        return min(2 * self.reach_rows + 1, rows) * min(2 * self.reach_cols + 1, cols)


class _Scratch(NamedTuple):
    seen: NDArray[np.bool_]
    horizons: NDArray
    unsorted: NDArray
    bins: NDArray[np.uint8]
    hints: NDArray[np.int64]  # by direction, the step at which a ray was last blocked


@kernel
def _find_rows(
    observer: Observer,
    sites: NDArray,
    sweeps: NDArray[np.bool_],
    radio: tuple[Reception, Profile] | None,
    scratch: _Scratch,
    entries: NDArray,
    bin_ends: NDArray[np.int64],
) -> None:
    written = 0
    for index in range(len(sites)):
        found = _look_round(observer, sites[index], sweeps[index], radio, scratch)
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
def _narrow_rows(observer: Observer, sites: NDArray, wider: Rows, rows: Rows) -> None:
    targets, read, written = observer.targets, 0, 0
    for site in range(len(sites)):
        eye = _eye_on(observer, sites[site])
        for own_bin in range(site * BINS, (site + 1) * BINS):
            for index in range(read, wider.bin_ends[own_bin]):
                entry = wider.entries[index]
                row, col = targets.rows[entry["target"]], targets.cols[entry["target"]]
                near = sighting(observer.scene, eye, observer.optics, as_int(row), as_int(col))[0]
                strength = near * entry["probability"]
                if strength > NEGLIGIBLE * CERTAIN and written < len(rows.entries):
                    rows.entries[written] = entry
                    rows.entries[written]["probability"] = int(strength + 0.5)
                    written += 1
            read, rows.bin_ends[own_bin] = wider.bin_ends[own_bin], written


@inner_kernel
def _eye_on(observer: Observer, site: NDArray) -> Eye:
    scene, row, col = observer.scene, as_int(site["row"]), as_int(site["col"])
    height_m = observer.height_m if math.isnan(site["height_m"]) else site["height_m"]
    level_m = scene.ground_m[cell_index(scene.window, row, col)] + height_m
    return Eye(row, col, level_m, observer.target_height_m, observer.reach_m, 0.0, 180.0)


@inner_kernel
def _look_round(
    observer: Observer,
    site: NDArray,
    sweep: bool,
    radio: tuple[Reception, Profile] | None,
    scratch: _Scratch,
) -> int:
    """List what a site sees in `scratch`, and return the length of the list."""
    scene, targets, eye = observer.scene, observer.targets, _eye_on(observer, site)
    box = Window(
        max(eye.row - observer.reach_rows, 0),
        max(eye.col - observer.reach_cols, 0),
        min(eye.row + observer.reach_rows + 1, scene.window.bottom),
        min(eye.col + observer.reach_cols + 1, scene.window.right),
    )
    if sweep:
        for cell in range((box.bottom - box.top) * (box.right - box.left)):
            scratch.seen[cell] = False
        sweep = mark_by_sweep(scene, eye, box, scratch.seen, scratch.horizons)

    found = 0
    for row in range(box.top, box.bottom):
        start, stop = _targets_of_row(observer, eye.row, eye.col, row)
        for target in range(start, stop):
            col = as_int(targets.cols[np.uint64(target)])
            if sweep and not scratch.seen[np.uint64(cell_index(box, row, col))]:
                continue
            east_m, north_m = offset_m(scene, eye, row, col)
            bearing = _arctan_steps(east_m, north_m)
            signal = 1.0
            if radio is not None:
                signal = estimated_signal(scene, eye, radio[0], row, col, radio[1])
            elif not sweep:
                cell, direction = cell_index(scene.window, row, col), bearing // _STEPS_PER_HINT
                target_m = target_rise_m(scene, eye, cell, east_m**2 + north_m**2)
                step = blocking_step(scene, eye, row, col, target_m, scratch.hints[direction])
                if step != CLEAR:
                    scratch.hints[direction] = step
                    continue
            strength, flat_m, up_m = sighting(scene, eye, observer.optics, row, col)
            strength *= signal
            if strength > NEGLIGIBLE:
                entry = scratch.unsorted[found]
                entry["target"], entry["probability"] = target, int(strength * CERTAIN + 0.5)
                entry["bearing"], entry["elevation"] = bearing, _arctan_steps(up_m, flat_m)
                scratch.bins[found] = bearing // STEPS_PER_SECTOR if flat_m > 0 else SECTORS
                found += 1
    return found


@kernel
def _count_targets(observer: Observer, sites: NDArray, counts: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        site_row, site_col = as_int(sites[index]["row"]), as_int(sites[index]["col"])
        counts[index] = 0
        for row in range(site_row - observer.reach_rows, site_row + observer.reach_rows + 1):
            start, stop = _targets_of_row(observer, site_row, site_col, row)
            counts[index] += stop - start


@inner_kernel
def _targets_of_row(observer: Observer, site_row: int, site_col: int, row: int) -> tuple[int, int]:
    """The stretch of one row's targets that is in reach of a site."""
    targets, index = observer.targets, row - observer.targets.top
    if not 0 <= index < len(targets.row_starts) - 1:
        return 0, 0
    start, stop = targets.row_starts[index], targets.row_starts[index + 1]
    if start == stop:
        return 0, 0
    across_m2 = observer.reach_m**2 - ((row - site_row) * observer.scene.cell_height_m) ** 2
    across_cols = math.sqrt(max(across_m2, 0.0)) / observer.scene.cell_width_m + 1e-9
    across = int(min(across_cols, observer.reach_cols))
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
