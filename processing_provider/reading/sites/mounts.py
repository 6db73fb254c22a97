"""Finds the cells from which sensors on lines and walls see, and a point of the line for each."""

from __future__ import annotations

from typing import Dict, Iterator, Sequence, Tuple

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ...host.log import Log
from ..cells.lines import numbered
from ..cells.shapes import segments_of
from ..obstacles.walls import Walls

# By the row and column of a cell: the row and column, with fractions, at which it is mounted.
Mounts = Dict[Tuple[int, int], Tuple[float, float]]

_POINTS_PER_CELL = 3
# Points are tried a square at a time, against the few walls in it.
_SQUARE_CELLS = 64


def mounts_along(
    shapes: Sequence[QgsGeometry], walls: Walls, height_m: float, only_on_walls: bool, log: Log
) -> Mounts:
    """Along lines and the edges of polygons, in columns and rows."""
    found_cells, found_points = [np.empty((0, 2), np.int64)], [np.empty((0, 2))]
    for points in _by_square(_points_along(shapes)):
        log.stop_if_cancelled()
        tried = points[walls.are_at(points)] if only_on_walls else points
        if len(tried):
            faces = walls.faces(tried, height_m)
            cells, is_free = walls.cells(faces, height_m)
            found_cells.append(cells[is_free])
            found_points.append(faces[is_free])
    cells, points = np.concatenate(found_cells)[:, ::-1], np.concatenate(found_points)[:, ::-1]
    # The point that is nearest to its cell comes last, and so holds.
    order = np.argsort(-np.linalg.norm(points - cells - 0.5, axis=1), kind="stable")
    return dict(zip(map(tuple, cells[order].tolist()), map(tuple, points[order].tolist())))


def _points_along(shapes: Sequence[QgsGeometry]) -> NDArray[np.float64]:
    """Evenly along each straight piece, and never on a corner."""
    segments = segments_of(shapes)
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    counts = np.ceil(np.linalg.norm(spans, axis=1) * _POINTS_PER_CELL).astype(int)
    owners, places = numbered(counts)
    return starts[owners] + spans[owners] * ((places + 0.5) / counts[owners])[:, None]


def _by_square(points: NDArray[np.float64]) -> Iterator[NDArray[np.float64]]:
    if len(points):
        squares = points // _SQUARE_CELLS
        order = np.lexsort(squares.T)
        firsts = np.flatnonzero(np.diff(squares[order], axis=0).any(axis=1)) + 1
        yield from np.split(points[order], firsts)
