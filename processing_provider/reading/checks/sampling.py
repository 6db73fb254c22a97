"""Reads all of a raster that is small, and an even sample of one that is not."""

from __future__ import annotations

import math
from typing import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window

_SIDE = 512
# 17 million cells, which take a fraction of a second to read.
_MOST_WITH_WEIGHT = 64
# Along a road across a county, few squares have any weight.
_MOST_TRIED = 1024


class WeightedSquares:
    """The squares of `window` that have weight. Once read, `is_whole` says if that was all."""

    def __init__(
        self, window: Window, read_weights: Callable[[Window], NDArray[np.float32] | None]
    ) -> None:
        self._window, self._read_weights = window, read_weights
        self.is_whole = True

    def __iter__(self) -> Iterator[tuple[Window, NDArray[np.float32]]]:
        rows, cols = (math.ceil(side / _SIDE) for side in self._window.shape)
        tried = min(rows * cols, _MOST_TRIED)
        found = 0
        self.is_whole = tried == rows * cols
        for index in np.random.default_rng(0).choice(rows * cols, tried, replace=False):
            if found == _MOST_WITH_WEIGHT:
                self.is_whole = False
                return
            square = self._square(*divmod(int(index), cols))
            weights = self._read_weights(square)
            if weights is None or weights.any():
                found += 1
                yield square, np.ones(square.shape, np.float32) if weights is None else weights

    def _square(self, row: int, col: int) -> Window:
        top, left = self._window.top + row * _SIDE, self._window.left + col * _SIDE
        return Window(top, left, top + _SIDE, left + _SIDE).intersection(self._window)
