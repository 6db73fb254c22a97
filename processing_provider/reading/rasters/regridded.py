"""A DEM on cells of another size."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ...geo.grid import CellSize, Grid
from ...host.log import Log
from .blocks import Blocks
from .heights import Heights
from .resampling import Reader, Resampled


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
        steps = _sides(grid) / _sides(source.grid)
        if steps.max() <= 1:
            read_block: Reader = partial(_interpolated, read, steps)
        else:
            read_block = Resampled(source.band, read, grid, near, log, smooth=True).read
        self._blocks = Blocks(read_block, grid.window)

    def read(self, window: Window, floor_m: float = -math.inf) -> NDArray[np.float32]:
        return self._blocks.read(window)


def _sides(grid: Grid) -> NDArray[np.float64]:
    """A cell's height and width, in the unit of the CRS."""
    _, x_per_col, x_per_row, _, y_per_col, y_per_row = grid.transform
    return np.hypot((x_per_row, x_per_col), (y_per_row, y_per_col))


def _interpolated(read: Reader, steps: NDArray, window: Window) -> NDArray[np.float32]:
    """Bilinear, with nodata left out. The grids share their axes, which GDAL's warp cannot use."""
    rows = (np.arange(window.top, window.bottom) + 0.5) * steps[0]
    cols = (np.arange(window.left, window.right) + 0.5) * steps[1]
    needed = Window.around(rows, cols).padded(1, 1)
    rows, cols, heights_m = rows - needed.top, cols - needed.left, read(needed).astype(float)

    def spread(values: NDArray) -> NDArray:
        return _between(_between(values.T, cols).T, rows)

    is_known = ~np.isnan(heights_m)
    if is_known.all():
        return spread(heights_m).astype(np.float32)
    shares = np.where(
        is_known[np.ix_(rows.astype(int), cols.astype(int))], spread(1.0 * is_known), np.nan
    )
    return (spread(np.nan_to_num(heights_m)) / shares).astype(np.float32)


def _between(values: NDArray, rows: NDArray) -> NDArray:
    """The values at those positions down the rows, where row r has its value at r + 0.5."""
    above, share = np.divmod(rows - 0.5, 1)
    upper, lower = values[above.astype(int)], values[above.astype(int) + 1]
    return upper + (lower - upper) * share[:, None]
