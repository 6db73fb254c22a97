"""Which cells an obstacle fills. Geometry here is in cells: x is the column, y the row.

A line of sight is tested against heights interpolated between two cells, so it can pass a
wall one cell thick at half the wall's height. A wall therefore fills all four corners of every
square of cell centres that it touches. No line can then cross it but between two filled cells.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from qgis.core import Qgis, QgsGeometry

from ....core.domain.window import Window
from ...geo.grid import window_touching
from ..cells.lines import TouchedCells
from ..cells.patches import Patch, windows_along
from ..cells.shapes import POLYGON, Shapes, lines_of, segments_of

# A band this wide holds both cells of some step of every line across it, at any angle.
_TIGHT_WIDTH_CELLS = math.sqrt(5)
# What sticks out of a wide part by less than this is rounding, and no narrow part.
_SLACK_CELLS = 0.25
_MITRE_LIMIT = 10
# The cells by which a wall may stick out of its shape.
_MARGIN = 2


class ObstacleShape:
    """A single line or polygon. Lines, and the narrow parts of polygons, become walls."""

    def __init__(self, geometry: QgsGeometry) -> None:
        self.geometry = geometry
        self.is_polygon = geometry.type() == POLYGON
        self.window = window_touching(geometry.boundingBox()).padded(_MARGIN, _MARGIN)
        self.is_widened = self.is_polygon and is_narrow(geometry)

    def filled(self, within: Window) -> Iterator[Patch]:
        for window in windows_along(self.geometry, within, _MARGIN):
            mask = self._inside.mask(window) if self.is_polygon else np.zeros(window.shape, bool)
            yield Patch(window, mask | self._walls.mask(window) if self._walls else mask)

    def outline(self, within: Window) -> Iterator[Patch]:
        """The cells on both sides of a polygon's edge."""
        edges, walls = lines_of(self.geometry), WallCells([self.geometry])
        for window in windows_along(QgsGeometry.collectGeometry(edges), within, _MARGIN):
            yield Patch(window, walls.mask(window))

    def segments_in(self, window: Window) -> NDArray[np.float64]:
        """The straight pieces of its edge that may reach into the window."""
        lows, highs = self._segments.min(axis=1), self._segments.max(axis=1)
        is_near = (highs >= (window.left, window.top)) & (lows <= (window.right, window.bottom))
        return self._segments[is_near.all(axis=1)]

    def holds(self, positions: NDArray) -> NDArray[np.bool_]:
        """Whether each column and row lies inside it: by the crossings of a ray."""
        if not self.is_polygon:
            return np.zeros(len(positions), bool)
        (cols, rows), ys = positions.T[..., None], self._segments[..., 1]
        is_level = (ys.max(axis=1) >= rows.min()) & (ys.min(axis=1) <= rows.max())
        (x0, y0), (x1, y1) = self._segments[is_level].transpose(1, 2, 0)
        is_to_the_right = ((x1 - x0) * (rows - y0) > (cols - x0) * (y1 - y0)) == (y1 > y0)
        return (((y0 > rows) != (y1 > rows)) & is_to_the_right).sum(axis=1) % 2 == 1

    @cached_property
    def _segments(self) -> NDArray[np.float64]:
        return segments_of([self.geometry])

    @cached_property
    def _inside(self) -> Shapes:
        return Shapes([self.geometry])

    @cached_property
    def _walls(self) -> WallCells | None:
        if self.is_widened or not self.is_polygon:
            return WallCells([self.geometry])
        inner = _offset(self.geometry, -_TIGHT_WIDTH_CELLS / 2)
        wide = _offset(inner, _TIGHT_WIDTH_CELLS / 2 + _SLACK_CELLS)
        narrow = self.geometry.difference(wide)
        return None if narrow.isEmpty() else WallCells([narrow])


class WallCells:
    """The cells that walls fill, along lines and the edges of polygons."""

    def __init__(self, shapes: Iterable[QgsGeometry]) -> None:
        # Moved by half a cell, the squares between cell centres are cells themselves.
        self._squares = TouchedCells(segments_of(shapes) + 0.5)

    def mask(self, window: Window) -> NDArray[np.bool_]:
        wider = window._replace(bottom=window.bottom + 1, right=window.right + 1)
        touched = self._squares.mask(wider)
        return touched[:-1, :-1] | touched[:-1, 1:] | touched[1:, :-1] | touched[1:, 1:]


def is_narrow(polygon: QgsGeometry) -> bool:
    """Whether it is nowhere wide enough to block every line of sight as it is."""
    return _offset(polygon, -_TIGHT_WIDTH_CELLS / 2).isEmpty()


def _offset(shape: QgsGeometry, cells: float) -> QgsGeometry:
    return shape.buffer(cells, 1, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Miter, _MITRE_LIMIT)
