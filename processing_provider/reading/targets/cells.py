"""The cells at which a feature is watched."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Callable, NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.domain.window import Window
from ..cells.lines import numbered
from ..cells.patches import Patch, grown, windows_along
from ..cells.shapes import POINT, POLYGON, Shapes, segments_of
from ..obstacles.shape import WallCells, is_narrow
from ..obstacles.walls import Walls
from ..tables.reprojection import single_parts

# Gives the cells that are inside obstacles, or None where there are no obstacles.
ReadBuried = Callable[[Window], Optional["NDArray[np.bool_]"]]
# A wall is drawn two cells thick, so its faces are up to this far from its line.
BESIDE_CELLS = 2
# Walls are tested from points this far apart, in cells, and from so many of them at once.
_ANCHOR_STEP, _ANCHORS_AT_ONCE = 0.5, 128


class WatchedCells(NamedTuple):
    """`share` is the part of the feature that they stand for; the rest is inside obstacles.

    If it `is_walled_in`, some of it lies between walls that leave it no free cell. That part is
    watched where it is, inside their cells.
    """

    patches: list[Patch]
    share: float
    is_walled_in: bool = False

    @property
    def cell_count(self) -> int:
        return sum(int(np.count_nonzero(patch.mask)) for patch in self.patches)


class _Cells(NamedTuple):
    """Masks of a window: the cells under the shapes, and those that are watched for them.

    `counted` are the cells of `taken` that are watched, in place or from beside a wall.
    """

    taken: NDArray[np.bool_]
    watched: NDArray[np.bool_]
    counted: NDArray[np.bool_]
    walled_in: NDArray[np.bool_]


def watched_cells(
    parts: Sequence[QgsGeometry], within: Window, read: ReadBuried, walls: Walls | None
) -> WatchedCells:
    """For one feature, in columns and rows.

    What is thin and on a wall's cells is watched beside them, but never across the wall.
    """
    points = [_of_point(part, within, read, walls) for part in parts if part.type() == POINT]
    patches = [patch for point in points for patch in point.patches]
    drawn, kept, is_walled_in = len(points), len(patches), any(p.is_walled_in for p in points)
    others = [part for part in parts if part.type() != POINT]
    if others:
        shapes = Shapes(others)
        thin = _Thin([p for p in others if p.type() != POLYGON or is_narrow(p)], walls)
        for window in windows_along(QgsGeometry.collectGeometry(others), within, BESIDE_CELLS):
            around = window.padded(2 * BESIDE_CELLS, 2 * BESIDE_CELLS)
            inner = window.relative_to(around).slices
            cells = _Cells(*(each[inner] for each in _of_shapes(shapes, thin, around, read)))
            drawn += np.count_nonzero(cells.taken)
            kept += np.count_nonzero(cells.counted)
            is_walled_in |= bool(cells.walled_in.any())
            patches += Patch(window, cells.watched).trimmed()
    return WatchedCells(patches, kept / drawn if drawn else 0.0, is_walled_in)


class _Thin:
    """The parts of a feature that a wall's cells could swallow."""

    def __init__(self, parts: list[QgsGeometry], walls: Walls | None) -> None:
        self.parts, self._walls = parts, walls

    def reach(self, window: Window, buried: NDArray) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """The cells that no wall parts them from, and those where walls leave them no free one."""
        is_reached, is_shut = np.zeros((2, *window.shape), bool)
        if self._walls is None:
            return ~is_reached, is_shut
        anchors = self._anchors[window.holds_each(*np.floor(self._anchors).T[::-1])]
        own = np.floor(anchors).astype(int) - (window.left, window.top)
        is_near = grown(buried)[own[:, 1], own[:, 0]]
        anchors, own = anchors[is_near], own[is_near]
        for first in range(0, len(anchors), _ANCHORS_AT_ONCE):
            some = np.s_[first : first + _ANCHORS_AT_ONCE]
            cells, is_open, is_beside = self._walls.open_to(anchors[some])
            is_open &= window.holds_each(cells[..., 1], cells[..., 0])
            rows, cols = cells[is_open][:, 1] - window.top, cells[is_open][:, 0] - window.left
            is_reached[rows, cols] = True
            is_open[is_open.copy()] = ~buried[rows, cols]
            is_shut[tuple(own[some][is_beside & ~is_open.any(axis=1)].T[::-1])] = True
        return is_reached, is_shut

    @cached_property
    def _anchors(self) -> NDArray[np.float64]:
        """Points all along them, but not their very ends, which may rest on a wall."""
        segments = segments_of(each for part in self.parts for each in _spine(part))
        starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
        counts = np.ceil(np.hypot(*spans.T) / _ANCHOR_STEP).astype(int)
        owner, place = numbered(counts)
        return starts[owner] + spans[owner] * ((place + 0.5) / counts[owner])[:, None]


def _spine(part: QgsGeometry) -> list[QgsGeometry]:
    """A line as it is. A polygon's edges may lie on walls, so it is shrunk well inside them.

    Its arms that are too thin to survive that are shrunk by less.
    """
    inset = part.area() / part.length() / 2 if part.type() == POLYGON and part.length() else 0
    shrunk = part.buffer(-inset, 1) if inset else part
    if not inset or shrunk.isEmpty():
        return [part]
    thinner = single_parts(part.difference(shrunk.buffer(3 * inset, 1)))
    arms = [arm for arm in thinner if arm.type() == POLYGON and 2 < arm.length() < part.length()]
    return [shrunk, *(each for arm in arms for each in _spine(arm))]


def _of_shapes(shapes: Shapes, thin: _Thin, window: Window, read: ReadBuried) -> _Cells:
    taken, buried, none = shapes.mask(window), read(window), np.zeros(window.shape, bool)
    free = taken if buried is None else taken & ~buried
    if buried is None or not thin.parts or not (taken & buried).any():
        return _Cells(taken, free, free, none)
    hidden = Shapes(thin.parts).mask(window) & buried
    is_reached, is_shut = thin.reach(window, buried)
    beside = grown(WallCells(thin.parts).mask(window) & grown(hidden) & buried) & ~buried
    beside &= is_reached
    walled_in = hidden & grown(is_shut) & ~grown(free | beside)
    counted = free | walled_in | (hidden & grown(beside, BESIDE_CELLS))
    return _Cells(taken, free | beside | walled_in, counted, walled_in)


def _of_point(
    point: QgsGeometry, within: Window, read: ReadBuried, walls: Walls | None
) -> WatchedCells:
    """Its own cell, or if that is part of a wall, the nearest that is free on its side."""
    row, col = point.vertexAt(0).y(), point.vertexAt(0).x()
    cell = Window.of_cell(math.floor(row), math.floor(col))
    around = cell.padded(BESIDE_CELLS, BESIDE_CELLS).intersection(within)
    buried, is_walled_in = read(around), False
    if buried is not None and buried[cell.relative_to(around).slices].item():
        free = np.argwhere(~buried)[:, ::-1] + (around.left, around.top)
        if walls is not None:
            (cells,), (is_open,), (is_beside,) = walls.open_to(np.array([[col, row]]))
            free = free[(free[:, None] == cells[is_open]).all(axis=2).any(axis=1)]
            is_walled_in = bool(is_beside) and not len(free)
        if len(free):
            nearest = free[np.hypot(*(free + 0.5 - (col, row)).T).argmin()]
            cell = Window.of_cell(*nearest[::-1].tolist())
        elif not is_walled_in:
            return WatchedCells([], 0.0)
    return WatchedCells([Patch(cell, np.ones((1, 1), bool))], 1.0, is_walled_in)
