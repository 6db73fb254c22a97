"""Works out the views of sites. Targets are sampled, but lines of sight use the full DEM."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import SensorType
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.footprint import sighting
from ..sensing.membership import Optics
from ..visibility.horizon import new_horizons
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index, offset_m, target_rise_m
from ..visibility.sweep import mark_by_sweep
from .context import SearchContext
from .sampling import TargetSample, first_at_least
from .visibility_matrix import (
    BINS,
    ENTRY,
    FULL_STRENGTH,
    NEGLIGIBLE,
    SECTORS,
    STEPS,
    STEPS_PER_SECTOR,
    VisibilityMatrix,
)

# One sweep of a cell costs about as much as this many cells of a ray's full length.
_RAY_CELLS_PER_SWEPT_CELL = 16
# Cells swept, or their like in rays, by one task: some hundredths of a second.
_TASK_CELLS = 4e6
_STEPS_PER_HINT = 64
_ARCTAN_POINTS = 4096
_ARCTAN_STEPS = np.rint(np.arctan(np.linspace(0, 1, _ARCTAN_POINTS + 1)) * STEPS / math.tau).astype(
    np.int16
)


class MatrixBuilder(NamedTuple):
    """What the views of one kind of sensor depend on, apart from their sites."""

    scene: Scene
    targets: TargetSample
    optics: Optics
    height_m: float
    target_height_m: float
    reach_m: float
    reach_rows: int
    reach_cols: int

    @classmethod
    def of(cls, problem: Problem, kind: SensorType, targets: TargetSample) -> MatrixBuilder:
        terrain, model = problem.terrain, problem.model
        reach_m = float(kind.reach_m(model.crisp, NEGLIGIBLE))
        return cls(
            Scene.of(terrain, model),
            targets,
            Optics.of(kind, model.crisp),
            float(kind.height_m),
            float(kind.target_height_m),
            reach_m,
            *problem.reach_cells(reach_m),
        )

    def targets_in_reach(self, sites: NDArray) -> NDArray[np.int64]:
        """For each site, the most entries that its view can have."""
        counts = np.empty(len(sites), np.int64)
        _count_targets(self, sites, counts)
        return counts

    def matrix(
        self, sites: NDArray, needed: int, redundancy: int, context: SearchContext
    ) -> VisibilityMatrix:
        """The views of the first `needed` sites, and of as many more as there is time for."""
        counts = self.targets_in_reach(sites)
        costs = np.minimum(counts * self.reach_cells / _RAY_CELLS_PER_SWEPT_CELL, self.box_cells)
        tasks = (np.cumsum(costs + 2 * counts) // _TASK_CELLS).astype(np.int64)
        cuts = np.flatnonzero(np.diff(tasks)) + 1
        batches = list(zip(np.split(sites, cuts), np.split(counts, cuts)))

        # Only the part that is written takes up memory.
        entries = np.empty(counts.sum(), ENTRY)
        bin_starts, done = np.zeros(len(sites) * BINS + 1, np.int64), 0
        task = functools.partial(_build_batch, self)
        for found, bin_ends in context.workers.map(
            task, batches, len(batches), context.monitor, 2**26
        ):
            start = bin_starts[done]
            entries[start : start + len(found)].view(np.uint8)[:] = found.view(np.uint8)
            bin_starts[done + 1 : done + 1 + len(bin_ends)] = start + bin_ends
            done += len(bin_ends)
            if needed * BINS <= done < len(sites) * BINS and context.is_out_of_time():
                break
        return VisibilityMatrix.of(
            entries[: bin_starts[done]], bin_starts[: done + 1], self.optics, redundancy
        )

    @property
    def reach_cells(self) -> int:
        return max(self.reach_rows, self.reach_cols)

    @property
    def box_cells(self) -> int:
        rows, cols = self.scene.window.shape
        return min(2 * self.reach_rows + 1, rows) * min(2 * self.reach_cols + 1, cols)


class _Scratch(NamedTuple):
    seen: NDArray[np.bool_]
    horizons: NDArray
    unsorted: NDArray
    bins: NDArray[np.uint8]
    hints: NDArray[np.int64]  # by direction, the step at which a ray was last blocked


def _build_batch(
    builder: MatrixBuilder, batch: tuple[NDArray, NDArray[np.int64]], monitor: Monitor
) -> tuple[NDArray, NDArray[np.int64]]:
    """The entries of some sites, and where each of their bins ends."""
    checkpoint(monitor, 0.0)
    sites, counts = batch
    sweeps = counts * builder.reach_cells > builder.box_cells * _RAY_CELLS_PER_SWEPT_CELL
    sweeps &= not builder.scene.whole_cells
    scratch = _Scratch(
        np.empty(builder.box_cells * sweeps.any(), bool),
        new_horizons(),
        np.empty(counts.max(), ENTRY),
        np.empty(counts.max(), np.uint8),
        np.full(STEPS // _STEPS_PER_HINT, CLEAR, np.int64),
    )
    entries, bin_ends = np.empty(counts.sum(), ENTRY), np.zeros(len(sites) * BINS, np.int64)
    _build_rows(builder, sites, sweeps, scratch, entries, bin_ends)
    return entries[: bin_ends[-1]], bin_ends


@kernel
def _build_rows(
    builder: MatrixBuilder,
    sites: NDArray,
    sweeps: NDArray[np.bool_],
    scratch: _Scratch,
    entries: NDArray,
    bin_ends: NDArray[np.int64],
) -> None:
    written = 0
    for index in range(len(sites)):
        found = _look_round(builder, sites[index], sweeps[index], scratch)
        # A counting sort: `bin_ends` holds sizes, then starts, and at last ends.
        bins = index * BINS
        for entry in range(found):
            bin_ends[bins + scratch.bins[entry]] += 1
        for own_bin in range(bins, bins + BINS):
            bin_ends[own_bin], written = written, written + bin_ends[own_bin]
        for entry in range(found):
            entries[bin_ends[bins + scratch.bins[entry]]] = scratch.unsorted[entry]
            bin_ends[bins + scratch.bins[entry]] += 1


@inner_kernel
def _look_round(builder: MatrixBuilder, site: NDArray, sweep: bool, scratch: _Scratch) -> int:
    """List what a site sees in `scratch`, and return the length of the list."""
    scene, targets = builder.scene, builder.targets
    site_row, site_col = as_int(site["row"]), as_int(site["col"])
    height_m = builder.height_m if math.isnan(site["height_m"]) else site["height_m"]
    level_m = scene.ground_m[cell_index(scene.window, site_row, site_col)] + height_m
    eye = Eye(site_row, site_col, level_m, builder.target_height_m, builder.reach_m, 0.0, 180.0)
    box = Window(
        max(eye.row - builder.reach_rows, 0),
        max(eye.col - builder.reach_cols, 0),
        min(eye.row + builder.reach_rows + 1, scene.window.bottom),
        min(eye.col + builder.reach_cols + 1, scene.window.right),
    )
    if sweep:
        for cell in range((box.bottom - box.top) * (box.right - box.left)):
            scratch.seen[cell] = False
        sweep = mark_by_sweep(scene, eye, box, scratch.seen, scratch.horizons)

    found = 0
    for row in range(box.top, box.bottom):
        start, stop = _targets_of_row(builder, eye.row, eye.col, row)
        for target in range(start, stop):
            col = as_int(targets.cols[np.uint64(target)])
            if sweep and not scratch.seen[np.uint64(cell_index(box, row, col))]:
                continue
            east_m, north_m = offset_m(scene, eye, row, col)
            bearing = _arctan_steps(east_m, north_m)
            if not sweep:
                cell, direction = cell_index(scene.window, row, col), bearing // _STEPS_PER_HINT
                target_m = target_rise_m(scene, eye, cell, east_m**2 + north_m**2)
                step = blocking_step(scene, eye, row, col, target_m, scratch.hints[direction])
                if step != CLEAR:
                    scratch.hints[direction] = step
                    continue
            strength, flat_m, up_m = sighting(scene, eye, builder.optics, row, col)
            if strength > NEGLIGIBLE:
                entry = scratch.unsorted[found]
                entry["target"], entry["strength"] = target, int(strength * FULL_STRENGTH + 0.5)
                entry["bearing"], entry["elevation"] = bearing, _arctan_steps(up_m, flat_m)
                scratch.bins[found] = bearing // STEPS_PER_SECTOR if flat_m > 0 else SECTORS
                found += 1
    return found


@kernel
def _count_targets(builder: MatrixBuilder, sites: NDArray, counts: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        site_row, site_col = as_int(sites[index]["row"]), as_int(sites[index]["col"])
        counts[index] = 0
        for row in range(site_row - builder.reach_rows, site_row + builder.reach_rows + 1):
            start, stop = _targets_of_row(builder, site_row, site_col, row)
            counts[index] += stop - start


@inner_kernel
def _targets_of_row(
    builder: MatrixBuilder, site_row: int, site_col: int, row: int
) -> tuple[int, int]:
    """The stretch of one row's targets that is in reach of a site."""
    targets, index = builder.targets, row - builder.targets.top
    if not 0 <= index < len(targets.row_starts) - 1:
        return 0, 0
    start, stop = targets.row_starts[index], targets.row_starts[index + 1]
    if start == stop:
        return 0, 0
    across_m2 = builder.reach_m**2 - ((row - site_row) * builder.scene.cell_height_m) ** 2
    across_cols = math.sqrt(max(across_m2, 0.0)) / builder.scene.cell_width_m + 1e-9
    across = int(min(across_cols, builder.reach_cols))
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
