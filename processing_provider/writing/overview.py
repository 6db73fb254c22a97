"""Collects a small picture of the coverage for the report, as the tiles pass."""

from __future__ import annotations

import math

import numpy as np

from ...core.results import CoverageTile
from ...core.window import Window
from ..reading.study import Study
from ..report.content import OVERVIEW_SIDE, Overview


class OverviewBuilder:
    """Takes every so many cells of the watched window."""

    def __init__(self, study: Study) -> None:
        self._study, self._area = study, study.targets.window
        self._stride = stride = math.ceil(max(self._area.shape) / OVERVIEW_SIDE)
        shape = [math.ceil(side / stride) for side in self._area.shape]
        self.overview = Overview(
            surface_m=np.full(shape, np.nan, np.float32),
            probability=np.full(shape, np.nan, np.float32),
            weights=np.zeros(shape, np.float32),
            transform=study.grid.transform_of(self._area, stride),
            cell_width_m=study.cell.width_m * stride,
            cell_height_m=study.cell.height_m * stride,
        )

    def add(self, tile: CoverageTile) -> None:
        stride, place = self._stride, tile.window.relative_to(self._area)
        taken = np.s_[-place.top % stride :: stride, -place.left % stride :: stride]
        cells = Window(*(math.ceil(edge / stride) for edge in place)).slices
        self.overview.surface_m[cells] = self._study.dem.read(tile.window)[taken]
        self.overview.probability[cells] = tile.probability[taken]
        self.overview.weights[cells] = tile.weights[taken]
