"""Thins the coverage to the size of a picture."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ...core.domain.window import Window
from ..mapped.grid import Grid
from ..mapped.result import Overview
from ..reading.study import Study

# The most cells that a picture needs along its longer side.
_OVERVIEW_SIDE = 1000


class OverviewBuilder:
    """Keeps one cell of each block of the watched window, as the tiles pass."""

    def __init__(self, study: Study, area: Window) -> None:
        self._study, self._area = study, area
        self._stride = stride = math.ceil(max(self._area.shape) / _OVERVIEW_SIDE)
        rows, cols = self._area.shape
        shape = math.ceil(rows / stride), math.ceil(cols / stride)
        self.overview = Overview(
            surface_m=np.full(shape, np.nan, np.float32),
            probability=np.full(shape, np.nan, np.float32),
            weights=np.zeros(shape, np.float32),
            grid=Grid(study.grid.transform_of(self._area, stride), shape, study.grid.crs),
            cell=study.cell._replace(
                width_m=study.cell.width_m * stride, height_m=study.cell.height_m * stride
            ),
        )

    def add(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        overview, stride = self.overview, self._stride
        place = tile.window.relative_to(self._area)
        firsts = np.s_[-place.top % stride :: stride, -place.left % stride :: stride]
        blocks = Window(*(math.ceil(edge / stride) for edge in place)).slices
        overview.surface_m[blocks] = self._study.read_terrain(tile.window).surface_m[firsts]
        is_open = overview.weights[blocks] == 0
        np.copyto(overview.probability[blocks], tile.probability[firsts], where=is_open)
        np.copyto(overview.weights[blocks], tile.weights[firsts], where=is_open)
        if not tile.weights.all():
            # A road may miss the first cell of every block, so any watched cell stands in.
            cells = np.nonzero(tile.weights)
            rows, cols = (cells[0] + place.top) // stride, (cells[1] + place.left) // stride
            missed = overview.weights[rows, cols] == 0
            overview.probability[rows[missed], cols[missed]] = tile.probability[cells][missed]
            overview.weights[rows[missed], cols[missed]] = tile.weights[cells][missed]
