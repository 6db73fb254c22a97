"""Knows the collar of zeros that a warp or a clip leaves around a DEM that has no nodata value."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ..rasters.heights import Dem

# A shore or a plain at 0 meets the land beside it lower than this.
_CLIFF_M = 5.0
# Among roofs on a plain at 0, fewer neighbours than this differ in height.
_ROUGH_SHARE = 0.5
# A square that is turned by 45° leaves half of its bounding box empty.
_MOST_COLLAR_SHARE = 0.6


class CollarSigns:
    """Zeros are a collar if they reach the raster's corners, and end in a cliff."""

    def __init__(self, dem: Dem) -> None:
        self._dem = dem
        self._zeros = self._cells = self._edges = self._cliffs = self._pairs = self._steps = 0

    def add(self, surface_m: NDArray[np.float32]) -> None:
        is_zero, has_height = surface_m == 0, ~np.isnan(surface_m)
        self._zeros += np.count_nonzero(is_zero)
        self._cells += np.count_nonzero(has_height)
        if not is_zero.any():
            return
        is_land = has_height & ~is_zero
        for first, second in (np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1]):
            step_m = np.abs(surface_m[first] - surface_m[second])
            is_edge = (is_zero[first] & is_land[second]) | (is_land[first] & is_zero[second])
            is_pair = is_land[first] & is_land[second]
            self._edges += np.count_nonzero(is_edge)
            self._cliffs += np.count_nonzero(step_m[is_edge] >= _CLIFF_M)
            self._pairs += np.count_nonzero(is_pair)
            self._steps += np.count_nonzero(step_m[is_pair])

    def show_a_collar(self) -> bool:
        if 2 * self._cliffs <= self._edges:
            return False
        rows, cols = self._dem.grid.window.shape
        corners = sum(self._is_zero(row, col) for row in (0, rows - 1) for col in (0, cols - 1))
        if self._steps > _ROUGH_SHARE * self._pairs:
            return corners > 0
        is_framed = corners > 1 and not self._is_zero(rows // 2, cols // 2)
        return is_framed and self._zeros < _MOST_COLLAR_SHARE * self._cells

    def _is_zero(self, row: int, col: int) -> bool:
        return bool(self._dem.read(Window.of_cell(row, col))[0, 0] == 0)
