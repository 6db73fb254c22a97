"""Which cells an obstacle fills. Geometry here is in cells: x is the column, y the row.

A line of sight is tested against heights interpolated between two cells, so it can pass a
wall one cell thick at half the wall's height. A wall therefore fills all four corners of every
square of cell centres that it touches. No line can then cross it but between two filled cells.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from qgis.core import Qgis, QgsGeometry

from ....core.domain.window import Window
from ...mapped.grid import window_touching
from ..shapes import POLYGON, Shapes
from ..tables.features import single_parts

# A band this wide holds both cells of some step of every line across it, at any angle.
_TIGHT_WIDTH_CELLS = math.sqrt(5)
# What sticks out of a wide part by less than this is rounding, and no narrow part.
_SLACK_CELLS = 0.25
_MITRE_LIMIT = 10


class ObstacleShape:
    """A single line or polygon. Lines, and the narrow parts of polygons, become walls."""

    def __init__(self, shape: QgsGeometry) -> None:
        self._shape = shape
        self.is_polygon = shape.type() == POLYGON
        self.window = window_touching(shape.boundingBox()).padded(2, 2)
        self._walls, self.is_widened = [shape], False
        if self.is_polygon:
            inner = _offset(shape, -_TIGHT_WIDTH_CELLS / 2)
            self.is_widened = inner.isEmpty()
            wide = _offset(inner, _TIGHT_WIDTH_CELLS / 2 + _SLACK_CELLS)
            self._walls = _edges(shape if self.is_widened else shape.difference(wide))

    def filled(self, window: Window) -> NDArray[np.bool_]:
        if not self.is_polygon:
            return _wall_cells(self._walls, window)
        inside = Shapes([self._shape]).mask(window)
        return inside | _wall_cells(self._walls, window) if self._walls else inside

    def outline(self, window: Window) -> NDArray[np.bool_]:
        """The cells on both sides of a polygon's edge."""
        return _wall_cells(_edges(self._shape), window)


def _offset(shape: QgsGeometry, cells: float) -> QgsGeometry:
    return shape.buffer(cells, 1, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Miter, _MITRE_LIMIT)


def _edges(polygons: QgsGeometry) -> list[QgsGeometry]:
    boundaries = (QgsGeometry(part.constGet().boundary()) for part in single_parts(polygons))
    return [ring for boundary in boundaries for ring in single_parts(boundary)]


def _wall_cells(lines: list[QgsGeometry], window: Window) -> NDArray[np.bool_]:
    # Moved by half a cell, the squares between cell centres are cells themselves.
    moved = [QgsGeometry(line) for line in lines]
    for line in moved:
        line.translate(0.5, 0.5)
    touched = Shapes(moved).mask(window._replace(bottom=window.bottom + 1, right=window.right + 1))
    return touched[:-1, :-1] | touched[:-1, 1:] | touched[1:, :-1] | touched[1:, 1:]
