"""Serves many small reads of a raster that is slow to work out."""

from __future__ import annotations

from functools import lru_cache
from typing import Callable

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window

_SIDE = 256
_KEPT = 128


class Blocks:
    """Keeps the latest squares that `read` gave, so a cell has one value whoever asks for it.

    `depth` is the shape of the arrays' axes before their rows and columns.
    """

    def __init__(
        self, read: Callable[[Window], NDArray], within: Window, depth: tuple[int, ...] = ()
    ) -> None:
        self._read_block, self._within, self._depth = lru_cache(_KEPT)(read), within, depth

    def read(self, window: Window) -> NDArray[np.float32]:
        """Any window. What is not `within` is NaN."""
        values = np.full((*self._depth, *window.shape), np.nan, np.float32)
        inner = window.intersection(self._within)
        for square in inner.aligned_squares(_SIDE) if inner.cell_count else ():
            block, shared = square.intersection(self._within), square.intersection(inner)
            part = self._read_block(block)[(..., *shared.relative_to(block).slices)]
            values[(..., *shared.relative_to(window).slices)] = part
        return values
