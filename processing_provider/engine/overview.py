"""Thins the coverage to the size of a picture."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...core.domain.network import Network
from ...core.domain.results import CoverageTile
from ...core.domain.window import Window
from ..geo.deployment import Deployment
from ..geo.grid import Grid
from ..geo.result import Overview
from ..reading.study.study_area import StudyArea

# The most cells that a picture needs along its longer side.
_OVERVIEW_SIDE = 1000
# Room round what is watched, and round a network, as shares of the longer side.
_MARGIN, _NETWORK_MARGIN = 0.04, 0.08
_READ_SIDE = 2048
# The picture grows to hold a sensor that is up to this many times its own size away.
_FARTHEST = 3
# Terrain that only the picture needs is not read beyond this.
_MOST_CELLS = 10**8
# Less than this above the bare earth is a kerb, or noise.
OBSTACLE_M = 1.0


def pictured_window(study: StudyArea, deployment: Deployment) -> Window:
    """What is watched and the sensors that watch it, with some room round them."""
    window = watched = study.watched.window
    reach = _FARTHEST * max(watched.shape)
    for sensor in deployment.on_grid:
        if watched.padded(reach, reach).holds(sensor.row, sensor.col):
            window = window.union(sensor.cell)
    margin = math.ceil(_MARGIN * max(window.shape))
    return window.padded(margin, margin).intersection(study.grid.window)


class OverviewBuilder:
    """Keeps one cell of each block of `area`, as the tiles pass."""

    def __init__(self, study: StudyArea, area: Window) -> None:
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
            obstacles=np.zeros(shape, bool) if study.has_bare_earth else None,
            has_features=study.targets is not None,
        )
        self._is_read = np.zeros(shape, bool)

    def add(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        overview, stride = self.overview, self._stride
        window = tile.window.intersection(self._area)
        if not window.cell_count:
            return
        place, part = window.relative_to(self._area), window.relative_to(tile.window).slices
        probability, weights = tile.probability[part], tile.weights[part]
        firsts, blocks = self._add_surface(window)
        is_open = overview.weights[blocks] == 0
        np.copyto(overview.probability[blocks], probability[firsts], where=is_open)
        np.copyto(overview.weights[blocks], weights[firsts], where=is_open)
        if not weights.all():
            # A road may miss the first cell of every block, so any watched cell stands in.
            cells = np.nonzero(weights)
            rows, cols = (cells[0] + place.top) // stride, (cells[1] + place.left) // stride
            missed = overview.weights[rows, cols] == 0
            overview.probability[rows[missed], cols[missed]] = probability[cells][missed]
            overview.weights[rows[missed], cols[missed]] = weights[cells][missed]

    def finished(self) -> Overview:
        """With the terrain that no tile has brought."""
        if self._area.cell_count <= _MOST_CELLS:
            for part in self._area.squares(_READ_SIDE):
                if not self._is_read[self._blocks(part)].all():
                    self._add_surface(part)
        return self.overview

    def around(self, network: Network) -> Overview | None:
        """The finished coverage amid the terrain of a network that runs well outside it."""
        nodes = Window.around(*np.array([node[:2] for node in network.nodes]).T)
        margin = math.ceil(_NETWORK_MARGIN * max(nodes.shape))
        if self._area.padded(margin, margin).intersection(nodes) == nodes:
            return None
        window = nodes.padded(margin, margin).intersection(self._study.grid.window)
        # All of the area too, unless the network would be a speck beside it.
        if window.union(self._area).cell_count <= 2 * window.cell_count:
            window = window.union(self._area)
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
        blocks, terrain = self._blocks(window), self._study.read_terrain(window)
        self.overview.surface_m[blocks] = terrain.surface_m[firsts]
        self._is_read[blocks] = True
        if self.overview.obstacles is not None:
            # As a fence may miss the first cell of every block.
            rows, cols = np.nonzero(terrain.buries(..., OBSTACLE_M))
            self.overview.obstacles[(rows + place.top) // stride, (cols + place.left) // stride] = (
                True
            )
        return firsts, blocks

    def _blocks(self, window: Window) -> tuple[slice, slice]:
        place = window.relative_to(self._area)
        return Window(*(math.ceil(edge / self._stride) for edge in place)).slices
