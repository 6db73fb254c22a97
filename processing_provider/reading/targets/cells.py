"""The cells at which a feature is watched."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.domain.window import Window
from ..cells.patches import Patch, grown, windows_along
from ..cells.shapes import POINT, POLYGON, Shapes
from ..obstacles.shape import WallCells, is_narrow

# Gives the cells that are inside obstacles, or None where there are no obstacles.
ReadBuried = Callable[[Window], Optional["NDArray[np.bool_]"]]
# A wall is drawn two cells thick, so its faces are up to this far from its line.
BESIDE_CELLS = 2


class WatchedCells(NamedTuple):
    """`share` is the part of the feature that they stand for; the rest is inside obstacles."""

    patches: list[Patch]
    share: float

    @property
    def cell_count(self) -> int:
        return sum(int(np.count_nonzero(patch.mask)) for patch in self.patches)


def watched_cells(parts: Sequence[QgsGeometry], within: Window, read: ReadBuried) -> WatchedCells:
    """For one feature, in columns and rows. What is thin and on a wall is watched beside it."""
    points = [part for part in parts if part.type() == POINT]
    patches = [patch for point in points for patch in _of_point(point, within, read)]
    drawn, kept = len(points), len(patches)
    others = [part for part in parts if part.type() != POINT]
    if others:
        shapes = Shapes(others)
        thin = [part for part in others if part.type() != POLYGON or is_narrow(part)]
        for window in windows_along(QgsGeometry.collectGeometry(others), within, BESIDE_CELLS):
            around = window.padded(2 * BESIDE_CELLS, 2 * BESIDE_CELLS)
            taken, watched, counted = _of_shapes(shapes, thin, around, read)
            inner = window.relative_to(around).slices
            drawn += np.count_nonzero(taken[inner])
            kept += np.count_nonzero(counted[inner])
            patches += Patch(window, watched[inner]).trimmed()
    return WatchedCells(patches, kept / drawn if drawn else 0.0)


def _of_shapes(
    shapes: Shapes, thin: list[QgsGeometry], window: Window, read: ReadBuried
) -> tuple[NDArray[np.bool_], NDArray[np.bool_], NDArray[np.bool_]]:
    """The cells that they take, those that are watched, and those taken that these stand for."""
    taken, buried = shapes.mask(window), read(window)
    if buried is None:
        return taken, taken, taken
    free = taken & ~buried
    if not thin or not (taken & buried).any():
        return taken, free, free
    hidden = Shapes(thin).mask(window) & buried
    beside = grown(WallCells(thin).mask(window) & grown(hidden) & buried) & ~buried
    return taken, free | beside, free | (hidden & grown(beside, BESIDE_CELLS))


def _of_point(point: QgsGeometry, within: Window, read: ReadBuried) -> list[Patch]:
    """Its own cell, or if that is part of a wall, the nearest that is free."""
    row, col = point.vertexAt(0).y(), point.vertexAt(0).x()
    cell = Window.of_cell(math.floor(row), math.floor(col))
    around = cell.padded(BESIDE_CELLS, BESIDE_CELLS).intersection(within)
    buried = read(around)
    if buried is not None and buried[cell.relative_to(around).slices].item():
        rows, cols = np.add(np.nonzero(~buried), [[around.top], [around.left]])
        if not len(rows):
            return []
        nearest = np.hypot(rows + 0.5 - row, cols + 0.5 - col).argmin()
        cell = Window.of_cell(int(rows[nearest]), int(cols[nearest]))
    return [Patch(cell, np.ones((1, 1), bool))]
