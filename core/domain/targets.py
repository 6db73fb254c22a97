"""The cells to watch: how much each matters, and how much detail it needs."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, NothingToWatchError
from ..runtime.memory import sparse_zeros
from .sensor import SensorType
from .terrain import as_grid
from .window import Window

_SQUARE_SIDE, _GRAIN = 256, 16


class Targets:
    """`needs` are pixels a metre, and 0 for none. `window` holds every cell that has weight."""

    def __init__(
        self, ground_m: NDArray, weights: ArrayLike | None = None, needs: ArrayLike | None = None
    ) -> None:
        self.weights = target_weights(ground_m, weights)
        rows, cols = (np.flatnonzero(self.weights.any(axis=axis)) for axis in (1, 0))
        if len(rows) == 0:
            raise NothingToWatchError
        self.window = Window.around(rows, cols)
        self.needs = None if needs is None else target_needs(needs, ground_m.shape)
        self.least_need, self._all_have_needs = 0.0, False
        if self.needs is not None:
            watched = self.needs[self.window.slices][self.weights[self.window.slices] > 0]
            self.least_need = least_need_of(watched)
            self._all_have_needs = bool(watched.all())

    @cached_property
    def squares(self) -> NDArray[np.int64]:
        """Windows, one to a row, that hold all the weight and little else."""
        squares = self.window.squares(_SQUARE_SIDE)
        return np.array([square for square in squares if self.weights[square.slices].any()])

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
            has_weight = self.weights[square.slices] > 0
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


def least_need_of(needs: NDArray[np.float32]) -> float:
    """The lowest need above 0, or 0 if there is none."""
    positive = needs[needs > 0]
    return float(positive.min()) if len(positive) else 0.0


def _not_negative(values: ArrayLike, name: str, shape: tuple[int, ...]) -> NDArray[np.float32]:
    given = as_grid(values, name, shape)
    if (given < 0).any():
        raise InputError(
            f"The {name}s go down to {np.nanmin(given):g}. Make every {name} 0 or more."
        )
    return given
