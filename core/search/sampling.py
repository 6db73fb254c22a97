"""Samples of the cells to watch, each of which carries the weight of a block."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter

from ..domain.model import Model
from ..domain.problem import Problem
from ..domain.sensor import Sensor, SensorType
from ..domain.window import Window
from ..runtime.jit import kernel
from ..runtime.monitor import Monitor, SilentMonitor, checkpoint
from ..sensing.footprint import VisibleCells
from ..sensing.world import OWN, world_of
from .listed_sampling import ListedSampler

TARGET = np.dtype(
    [("row", np.int32), ("col", np.int32), ("listed", np.int32), ("weight", np.float64)]
)
# A block that weighs this many times an ordinary one is cut in four.
_HEAVY = 2.5
# Views of all sites that hold no more targets than this are not thinned. With azimuths to find,
# a search scores many more of them.
_CHEAP_ENTRIES = {True: 1e6, False: 4e6}
# The cells that are sampled near a site, as a multiple of those within its range.
_NEAR = 3
# Sampled at once, which bounds the memory and the wait for Cancel.
_BATCH_BLOCKS, _BATCH_CELLS = 2**18, 2**24
# With soft edges every further sensor adds something. It must add a hundredth of a point or, in a
# large job, this share of what one sensor can see.
_VISIBLE_GAIN, _VISIBLE_SHARE = 1e-4, 1e-3
# So many viewsheds tell how much is hidden. The targets fill this share of a broad area's blocks.
_PROBES, _BROAD = 6, 0.5
_LEAST_DETAIL, _DETAIL_PER_HIDDEN = 0.15, 3.0
# Steps of the golden ratio spread out more evenly than any others.
_GOLDEN = (math.sqrt(5) - 1) / 2


class TargetSample(NamedTuple):
    """Sorted by row, then by column. Those of row `top + i` start at `row_starts[i]`."""

    rows: NDArray[np.int32]
    cols: NDArray[np.int32]
    listed: NDArray[np.int32]  # an index among the listed targets, or OWN
    weights: NDArray[np.float32]  # shares of the total weight
    # A second copy of a required target, with a weight that puts it before all others.
    is_required: NDArray[np.bool_]
    top: int
    row_starts: NDArray[np.intp]


class Sampler:
    """Draws targets from a problem's weights, at any stride."""

    def __init__(self, problem: Problem) -> None:
        terrain, sensor_types = problem.terrain, problem.catalogue.sensor_kinds
        self._problem = problem
        self._cell_m = math.sqrt(terrain.cell_width_m * terrain.cell_height_m)
        self.range_cells = max(map(self.range_cells_of, sensor_types))

        watched = problem.targets.by_cell[problem.targets.window.slices]
        self._total_weight, self.watched_cells = problem.targets.total_weight, problem.targets.count
        self._listed = ListedSampler(problem.targets.listed)
        # Where the weight lies, seen at the scale of one sensor.
        self.spot_side = max(round(self.range_cells / 2), math.isqrt(watched.size // 10**6), 1)
        self.spots = self.targets(self.spot_side)
        top, left = problem.targets.window[:2]
        corners = (
            (self.spots.rows - top) // self.spot_side,
            (self.spots.cols - left) // self.spot_side,
        )
        blocks = len(np.unique(corners[0] + 1j * corners[1]))
        per_cell = self.watched_cells / np.count_nonzero(watched)
        self._density = min(self.watched_cells / (blocks * self.spot_side**2), per_cell)
        self.cells_per_view = self.cells_within(self.range_cells)
        pans = any(sensor_type.pans for sensor_type in sensor_types)
        self._least_targets_per_view = _CHEAP_ENTRIES[pans] / len(problem.sites)

    def share_in_view(self, sensor_type: SensorType) -> float:
        """About the most of all targets that one such sensor sees."""
        cells = self.cells_within(self.range_cells_of(sensor_type))
        return min(cells * sensor_type.hfov_deg / 360, self.watched_cells) / self.watched_cells

    @property
    def least_gain(self) -> float:
        """The share of the weight that a sensor must add, if it is to be bought."""
        if self._problem.model.crisp:
            return 0.0
        best_view = max(map(self.share_in_view, self._problem.catalogue.sensor_kinds))
        return min(_VISIBLE_GAIN, _VISIBLE_SHARE * best_view)

    @cached_property
    def detail(self) -> float:
        """The share of the usual targets that a search needs: few, if little is ever hidden.

        On open ground only the edges of the views are left to place, and those are smooth.
        """
        problem, frame = self._problem, self._problem.targets.window
        is_plain = not (problem.terrain.screens.screens or len(problem.targets.listed))
        if not is_plain or problem.model.signal is not None or self._density < _BROAD:
            return 1.0
        longest = max(problem.catalogue.sensor_kinds, key=self.range_cells_of)
        kind = SensorType(
            self.range_cells * self._cell_m, 360, 180, longest.height_m, longest.target_height_m
        )
        world, seen, in_range = world_of(problem), 0, 0
        is_watched = problem.weights[frame.slices] > 0
        for spot in np.linspace(0, len(self.spots.rows) - 1, _PROBES).astype(int):
            probe = Sensor(self.spots.rows[spot], self.spots.cols[spot], kind=kind)
            visible = VisibleCells(world, probe, Model(crisp=True), frame)
            near = probe.cell.padded(*problem.reach_cells(kind.range_m)).intersection(frame)
            rows, cols = np.ogrid[near.slices]
            south_m = (rows - probe.row) * problem.terrain.cell_height_m
            is_near = (
                np.hypot(south_m, (cols - probe.col) * problem.terrain.cell_width_m) <= kind.range_m
            )
            seen += np.count_nonzero(is_watched.flat[visible.cells])
            in_range += np.count_nonzero(is_near & is_watched[near.relative_to(frame).slices])
        return min(_LEAST_DETAIL + _DETAIL_PER_HIDDEN * max(1 - seen / in_range, 0), 1.0)

    def range_cells_of(self, sensor_type: SensorType) -> float:
        range_m = self._problem.targets.longest_range_m(sensor_type)
        return min(range_m / self._cell_m, max(self._problem.terrain.shape))

    def cells_within(self, range_cells: float) -> float:
        """About how many watched cells lie in that range of a site among them."""
        return min(math.pi * range_cells**2 * self._density, self.watched_cells)

    @property
    def heavy_spots(self) -> NDArray[np.bool_]:
        """Which of the spots stand on a cell that weighs much more than most."""
        weights = self._problem.targets.by_cell[self.spots.rows, self.spots.cols]
        return weights > _HEAVY * self._total_weight / self.watched_cells

    def stride_for(self, targets_per_view: float, range_cells: float | None = None) -> int:
        """The stride that leaves about so many targets in range, or more if sites are few."""
        cells = self.cells_within(range_cells or self.range_cells)
        targets_per_view = max(targets_per_view, self._least_targets_per_view)
        return max(round(math.sqrt(cells / targets_per_view)), 1)

    def count_near(self, site_count: int, stride: int) -> float:
        """About the most targets that are drawn near so many sites."""
        return min(site_count * _NEAR * self.cells_per_view, self.watched_cells) / stride**2

    def targets(
        self, stride: int, near: NDArray | None = None, monitor: Monitor = SilentMonitor()
    ) -> TargetSample:
        """The heaviest cell of each block, in reach of the sites `near` if they are given.

        Heavy blocks are cut until they are ordinary or single cells, so that a gate or a
        road keeps targets of its own.
        """
        heavy = _HEAVY * stride**2 * self._total_weight / self.watched_cells
        found: list[NDArray] = [np.empty(0, TARGET)]
        tiles, side = self._tiles(stride, near)
        for blocks in self._blocks(stride, tiles, side):
            while len(blocks):
                checkpoint(monitor, 0.0)
                targets: NDArray = np.empty(len(blocks), TARGET)
                _represent(self._problem.weights, blocks, targets)
                can_be_cut = (blocks[:, 2:] - blocks[:, :2] > 1).any(axis=1)
                to_cut = (targets["weight"] > heavy) & can_be_cut
                found.append(targets[~to_cut & (targets["weight"] > 0)])
                blocks = _quarters(blocks[to_cut])
        listed, indices = self._problem.targets.listed, self._listed.thinned(stride, heavy)
        origin = self._problem.targets.window[:2]
        places = (np.column_stack([listed["row"], listed["col"]])[indices.listed] - origin) // side
        indices = indices.only(np.isin(places @ (2**32, 1), tiles @ (2**32, 1)))
        found.append(np.empty(len(indices.listed), TARGET))
        found[-1]["row"], found[-1]["col"] = (
            listed[each][indices.listed] for each in ("row", "col")
        )
        found[-1]["listed"] = indices.listed
        found[-1]["weight"] = indices.weights * np.where(indices.is_required, self._total_weight, 1)
        rows, cols, numbers, weights = (
            np.concatenate([each[name] for each in found]) for name in TARGET.names or ()
        )
        is_required = np.append(np.zeros(len(rows) - len(found[-1]), bool), indices.is_required)
        order = np.argsort(rows.astype(np.int64) << 32 | cols, kind="stable")
        rows, shares = rows[order], (weights[order] / self._total_weight).astype(np.float32)
        top, bottom = (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)
        starts = rows.searchsorted(np.arange(top, bottom + 1))
        return TargetSample(
            rows, cols[order], numbers[order], shares, is_required[order], top, starts
        )

    def _tiles(self, stride: int, near: NDArray | None) -> tuple[NDArray[np.intp], NDArray]:
        """The coarse tiles that matter, and their sides. A list of blocks could be a county's."""
        problem, watched = self._problem, self._problem.targets.window
        reach = np.array(problem.reach_cells(problem.longest_reach_m))
        blocks_a_side = np.maximum(-(-np.minimum(reach, watched.shape) // (4 * stride)), 1)
        side = blocks_a_side * stride
        if near is None:
            tiles = np.argwhere(np.ones(-(-np.array(watched.shape) // side), bool))
        else:
            cells = np.column_stack([near["row"], near["col"]]) - watched[:2]
            # From a site outside, the tiles in reach are among those in reach of the nearest one.
            shape = -(-np.array(watched.shape) // side)
            own = (cells // side).clip(0, shape - 1)
            tiles = _grown(own, np.minimum(-(-reach // side), shape), shape)
        corners = tiles * side + watched[:2]
        return tiles[problem.targets.may_lie_in(np.hstack([corners, corners + side]))], side

    def _blocks(self, stride: int, tiles: NDArray, side: NDArray) -> Iterator[NDArray[np.int32]]:
        """Batches of top, left, bottom and right, on a grid that starts at the watched window."""
        watched = self._problem.targets.window
        within = np.indices(side // stride).reshape(2, -1).T * stride + watched[:2]
        batch = max(min(_BATCH_BLOCKS // len(within), _BATCH_CELLS // side.prod()), 1)
        for first in range(0, len(tiles), batch):
            corners = (tiles[first : first + batch, None] * side + within).reshape(-1, 2)
            corners = corners[watched.holds_each(*corners.T)]
            yield np.hstack([corners, np.minimum(corners + stride, watched[2:])]).astype(np.int32)


def _grown(tiles: NDArray, margin: NDArray, shape: NDArray) -> NDArray[np.intp]:
    """The tiles of a grid of that shape that are within `margin` of any of `tiles`."""
    first = tiles.min(axis=0) - margin
    marked = np.zeros(np.ptp(tiles, axis=0) + 2 * margin + 1, bool)
    marked[tuple((tiles - first).T)] = True
    near = np.argwhere(maximum_filter(marked, 2 * margin + 1, mode="constant")) + first
    return near[((near >= 0) & (near < shape)).all(axis=1)]


def describe_stride(stride: int) -> str:
    return (
        "a target on every cell" if stride == 1 else f"a target for each {stride} × {stride} cells"
    )


def _quarters(blocks: NDArray[np.int32]) -> NDArray[np.int32]:
    top, left, bottom, right = blocks.T
    row, col = (top + bottom) // 2, (left + right) // 2
    quarters = np.hstack(
        [
            [top, left, row, col],
            [top, col, row, right],
            [row, left, bottom, col],
            [row, col, bottom, right],
        ]
    ).T
    return np.ascontiguousarray(quarters[(quarters[:, 2:] > quarters[:, :2]).all(axis=1)])


@kernel
def _represent(weights: NDArray[np.float32], blocks: NDArray[np.int32], targets: NDArray) -> None:
    """Each block's total weight, on one of its heaviest cells.

    Among equals the choice shifts from block to block. A search would learn to leave the
    rows and columns between the points of a regular grid unwatched.
    """
    for index in range(len(blocks)):
        block = Window(blocks[index, 0], blocks[index, 1], blocks[index, 2], blocks[index, 3])
        rows, cols = block.bottom - block.top, block.right - block.left
        wanted_row = block.top + int(block.left // cols * _GOLDEN % 1 * rows)
        wanted_col = block.left + int(block.top // rows * _GOLDEN % 1 * cols)
        target, total, heaviest, least_offset = targets[index], 0.0, 0.0, 0
        for row in range(block.top, block.bottom):
            for col in range(block.left, block.right):
                weight = weights[row, col]
                total += weight
                offset = (row - wanted_row) ** 2 + (col - wanted_col) ** 2
                if weight > heaviest or (weight == heaviest and offset < least_offset):
                    heaviest, least_offset = weight, offset
                    target["row"], target["col"] = row, col
        target["weight"], target["listed"] = total, OWN
