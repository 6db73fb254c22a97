"""Thins the coverage to the size of a picture."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...core.domain.network import Network
from ...core.domain.results import CoverageTile
from ...core.domain.window import Window
from ..mapped.grid import Grid
from ..mapped.result import Overview
from ..reading.study import Study

# The most cells that a picture needs along its longer side.
_OVERVIEW_SIDE = 1000
# Room round a network, as a share of its longer side.
_NETWORK_MARGIN = 0.08
_READ_SIDE = 2048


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
        firsts, blocks = self._add_surface(tile.window)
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

    def around(self, network: Network) -> Overview | None:
        """The finished coverage amid the terrain of a network that runs well outside it."""
        nodes = Window.around(*np.array([node[:2] for node in network.nodes]).T)
        margin = math.ceil(_NETWORK_MARGIN * max(nodes.shape))
        if self._area.padded(margin, margin).intersection(nodes) == nodes:
            return None
        window = nodes.padded(margin, margin).intersection(self._study.grid.window)
        wider = OverviewBuilder(self._study, window)
        for part in window.squares(_READ_SIDE):
            wider._add_surface(part)
        cells = np.indices(wider.overview.weights.shape) * wider._stride
        rows, cols = cells[0] + window.top, cells[1] + window.left
        inside = self._area.holds_each(rows, cols)
        own = (
            (rows[inside] - self._area.top) // self._stride,
            (cols[inside] - self._area.left) // self._stride,
        )
        wider.overview.probability[inside] = self.overview.probability[own]
        wider.overview.weights[inside] = self.overview.weights[own]
        return wider.overview

    def _add_surface(self, window: Window) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
        """Returns the window's cells that are first in their blocks, and those blocks."""
        stride, place = self._stride, window.relative_to(self._area)
        firsts = np.s_[-place.top % stride :: stride, -place.left % stride :: stride]
        blocks = Window(*(math.ceil(edge / stride) for edge in place)).slices
        self.overview.surface_m[blocks] = self._study.read_terrain(window).surface_m[firsts]
        return firsts, blocks
