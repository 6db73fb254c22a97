"""A DEM on cells of another size."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ...log import Log
from ...mapped.grid import CellSize, Grid
from ..blocks import Blocks
from .heights import Heights
from .resampling import Resampled


def grid_with_cells(grid: Grid, cell: CellSize, size_m: float) -> Grid:
    """Square cells from the same corner, and along the same axes, as those of `grid`."""
    down, across = size_m / cell.height_m, size_m / cell.width_m
    transform = np.multiply(grid.transform, (1, across, down, 1, across, down))
    rows, cols = np.ceil(np.divide(grid.window.shape, (down, across)).round(4)).clip(1)
    return Grid(transform.tolist(), (int(rows), int(cols)), grid.crs)


class RegriddedHeights:
    """Interpolated for finer cells and averaged for coarser ones, and only where it is read."""

    def __init__(self, source: Heights, grid: Grid, near: Window, floor_m: float, log: Log) -> None:
        """Under `floor_m` no height of the source is in doubt."""
        self.name, self.unit, self.grid = source.name, source.unit, grid
        read = partial(source.read, floor_m=floor_m)
        resampled = Resampled(source.band, read, grid, near, log, smooth=True)
        self._blocks = Blocks(resampled.read, grid.window)

    def read(self, window: Window, floor_m: float = -math.inf) -> NDArray[np.float32]:
        return self._blocks.read(window)
