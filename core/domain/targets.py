"""What is watched: a target on each cell that has weight, and any that are listed.

Within a window, a cell's own target has the number of its flat index. Listed targets follow.
"""

from __future__ import annotations

from functools import cached_property, partial
from typing import Callable, NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, NothingToWatchError
from ..runtime.memory import sparse_zeros
from .listed import NO_LISTED, ListedTargets
from .sensor import SensorType
from .terrain import as_grid
from .window import Window

_SQUARE_SIDE, _GRAIN = 256, 16


class TargetSource(NamedTuple):
    """Targets that need not fit in memory: the rasters are read a window at a time."""

    read_weights: Callable[[Window], Optional[ArrayLike]]  # noqa: UP045
    read_needs: Callable[[Window], ArrayLike] | None = None
    least_need: float = 0.0  # no need above 0 is lower, which bounds how far a camera matters
    listed: NDArray = NO_LISTED
    # Windows, one to a row, that hold all the weight. Tiles away from them may be left out.
    focus: NDArray[np.int64] | None = None


class Targets:
    """`needs` are pixels a metre, and 0 for none. `window` holds every target that has weight.

    `weights` are those of the cells' own targets, and `by_cell` has the listed ones' too.
    """

    def __init__(
        self,
        ground_m: NDArray,
        weights: ArrayLike | None = None,
        needs: ArrayLike | None = None,
        listed: ListedTargets | None = None,
    ) -> None:
        if weights is None and listed is not None:
            weights = sparse_zeros(ground_m.shape, np.float32)
        self.weights = self.by_cell = target_weights(ground_m, weights)
        self.listed = NO_LISTED if listed is None else _with_weight(ground_m, listed.records)
        if len(self.listed):
            self.by_cell = target_weights(ground_m, self.weights)
            np.add.at(self.by_cell, (self.listed["row"], self.listed["col"]), self.listed["weight"])
        rows, cols = (np.flatnonzero(self.by_cell.any(axis=axis)) for axis in (1, 0))
        if len(rows) == 0:
            raise NothingToWatchError
        self.window = Window.around(rows, cols)
        self.needs = None if needs is None else target_needs(needs, ground_m.shape)
        own = self.weights[self.window.slices] > 0
        watched = np.zeros(int(own.any()), np.float32)
        if self.needs is not None:
            watched = self.needs[self.window.slices][own]
        watched = np.concatenate([watched, self.listed["need"]])
        self.least_need, self._all_have_needs = least_need_of(watched), bool(watched.all())

    @cached_property
    def source(self) -> TargetSource:
        # Coverage is mapped on cells without weight too, so their needs count.
        needs, leasts = self.needs, [least_need_of(self.needs), self.least_need]
        least_need = min(filter(None, leasts), default=0.0)
        return TargetSource(
            partial(_part_of, self.weights),
            None if needs is None else partial(_part_of, needs),
            least_need,
            self.listed,
            self.squares,
        )

    def weights_in(self, frame: Window) -> NDArray[np.float32]:
        """By the targets' numbers in that frame."""
        own = self.weights[frame.slices].ravel()
        return np.append(own, self.listed["weight"]) if len(self.listed) else own

    @cached_property
    def total_weight(self) -> float:
        return float(self.by_cell[self.window.slices].sum(dtype=np.float64))

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(self.weights[self.window.slices])) + len(self.listed)

    @cached_property
    def has_required(self) -> bool:
        return bool(self.listed["required_share"].any())

    @cached_property
    def squares(self) -> NDArray[np.int64]:
        """Windows, one to a row, that hold all the weight and little else."""
        squares = self.window.squares(_SQUARE_SIDE)
        return np.array([square for square in squares if self.by_cell[square.slices].any()])

    def may_lie_in(self, windows: NDArray) -> NDArray[np.bool_]:
        """For windows, one to a row, that start in `window`: false only if one has no weight."""
        counts, origin = self._counts_up_to, self.window[:2]
        top, left = ((windows[:, :2] - origin) // _GRAIN).T
        bottom, right = np.minimum(
            -((origin - windows[:, 2:]) // _GRAIN), np.subtract(counts.shape, 1)
        ).T
        return counts[bottom, right] + counts[top, left] > counts[top, right] + counts[bottom, left]

    @cached_property
    def _counts_up_to(self) -> NDArray[np.int64]:
        """A summed-area table of the small squares that have weight."""
        marked = np.zeros(-(-np.array(self.window.shape) // _GRAIN) + 1, np.int64)
        for square in map(Window._make, self.squares.tolist()):
            has_weight = self.by_cell[square.slices] > 0
            for axis in (0, 1):
                starts = np.arange(0, square.shape[axis], _GRAIN)
                has_weight = np.logical_or.reduceat(has_weight, starts, axis)
            top, left = np.subtract(square[:2], self.window[:2]) // _GRAIN + 1
            marked[top : top + len(has_weight), left : left + has_weight.shape[1]] = has_weight
        return marked.cumsum(axis=0).cumsum(axis=1)

    def longest_range_m(self, kind: SensorType) -> float:
        """The range of that type on the target that it sees from furthest away."""
        by_need_m = kind.range_for(self.least_need)
        return by_need_m if self._all_have_needs else max(by_need_m, kind.range_m)


def target_weights(ground_m: NDArray, weights: ArrayLike | None) -> NDArray[np.float32]:
    """The weight of each cell: 1 unless given, and 0 on nodata of either array."""
    is_target = np.isfinite(ground_m)
    if weights is None:
        return is_target.astype(np.float32)
    given = _not_negative(weights, "weight", ground_m.shape)
    is_target &= given > 0
    checked = sparse_zeros(given.shape, np.float32)
    np.copyto(checked, given, where=is_target)
    return checked


def target_needs(needs: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float32]:
    """The pixel density that each cell needs, with 0 in place of nodata."""
    given = _not_negative(needs, "need", shape)
    return np.nan_to_num(given) if np.isnan(given).any() else given


def least_need_of(needs: NDArray[np.float32] | None) -> float:
    """The lowest need above 0, or 0 if there is none."""
    positive = np.empty(0) if needs is None else needs[needs > 0]
    return float(positive.min()) if len(positive) else 0.0


def _not_negative(values: ArrayLike, name: str, shape: tuple[int, ...]) -> NDArray[np.float32]:
    given = as_grid(values, name, shape)
    if (given < 0).any():
        raise InputError(
            f"The {name}s go down to {np.nanmin(given):g}. Make every {name} 0 or more."
        )
    return given


def _part_of(raster: NDArray[np.float32], window: Window) -> NDArray[np.float32]:
    return raster[window.slices]


def _with_weight(ground_m: NDArray, listed: NDArray) -> NDArray:
    if not Window.of_shape(ground_m.shape).holds_each(listed["row"], listed["col"]).all():
        raise InputError(f"A listed target lies outside the terrain of shape {ground_m.shape}.")
    return listed[(listed["weight"] > 0) & np.isfinite(ground_m[listed["row"], listed["col"]])]
