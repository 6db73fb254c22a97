"""From which cell a sensor on a wall sees. Positions here are (column, row), in cells.

The cell that holds a point on a wall is often part of the obstacle. The sensor then hangs over
the nearest free cell that it reaches without passing through a wall. Sites on walls are found
by this same rule, so a sensor that is written and read again sees from the same cell.
"""

from __future__ import annotations

import itertools
from functools import lru_cache
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ...geo.grid import CellSize
from .surface import Obstacles

# A point that is drawn this far inside a building was meant to be on its wall.
ON_WALL_M = 0.5
# A line has two faces. A point that is this far off it is on one of them.
_FACE_M = 0.0005
_TOUCHING_M = 0.0001
# Finer than any drawing, and coarser than what a file or a change of CRS does to a point.
_POSITION_DECIMALS = 6
_KEPT_SENSORS = 4096
# No wall is so thick that its face is further than this from a free cell.
_REACH_CELLS = 2
_STEPS = np.array(list(itertools.product(range(-_REACH_CELLS, _REACH_CELLS + 1), repeat=2)))
# A target this near to a wall was drawn on it, and is on both of its sides.
SAME_LINE_M = 0.02
_TARGET_STEPS = np.array(list(itertools.product(range(-3, 4), repeat=2)))


class CellsAround(NamedTuple):
    """`cells` and `is_open` are indexed by position, and by cell round it.

    A position `is_beside` a wall if that may fill its cell, though it is in no building.
    """

    cells: NDArray[np.int64]
    is_open: NDArray[np.bool_]
    is_beside: NDArray[np.bool_]


class Walls:
    """The methods take an array of positions that lie close together."""

    def __init__(
        self, obstacles: Obstacles, cell: CellSize, read_terrain: Callable[[Window], Terrain]
    ) -> None:
        self._obstacles, self._read_terrain = obstacles, read_terrain
        self._cell_m = np.array([cell.width_m, cell.height_m])
        self._margin = _REACH_CELLS + 2 + int(np.ceil(ON_WALL_M / self._cell_m.min()))
        # An edit moves one sensor, and all are read again.
        self.cell_of = lru_cache(_KEPT_SENSORS)(self._cell_of)

    def _cell_of(
        self, row: float, col: float, height_m: float, azimuth_deg: float
    ) -> tuple[int, int]:
        """Of one sensor. If it is on a line itself, it hangs on the face that it looks from."""
        faces = self.faces(np.array([[col, row]]), height_m)
        cells, is_free = self.cells(faces, height_m)
        bearing = np.radians(azimuth_deg)
        ahead = ((faces - (col, row)) * self._cell_m) @ (np.sin(bearing), -np.cos(bearing))
        best_col, best_row = cells[np.lexsort((ahead, is_free))[-1]]
        return int(best_row), int(best_col)

    def are_at(self, positions: NDArray) -> NDArray[np.bool_]:
        """Whether each position is on a wall."""
        return self._edges_near(positions).nearest_to(positions * self._cell_m)[1] <= ON_WALL_M

    def faces(self, positions: NDArray, height_m: float) -> NDArray:
        """The positions, but with one on either face in place of each that is inside a line."""
        positions = positions.round(_POSITION_DECIMALS)
        edges = self._edges_near(positions)
        nearest, distance_m, _ = edges.nearest_to(positions * self._cell_m)
        is_split = (distance_m <= _TOUCHING_M) & ~edges.is_solid[nearest]
        is_split &= ~self._are_free(np.floor(positions).astype(int), height_m)
        along = edges.spans_m[nearest[is_split]]
        across = along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None]
        nudges = across * _FACE_M / self._cell_m
        on_faces = [positions[is_split] + nudges, positions[is_split] - nudges]
        return np.concatenate([positions[~is_split], *on_faces]).round(_POSITION_DECIMALS)

    def cells(self, faces: NDArray, height_m: float) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """The cell of a sensor at each of `faces`, and whether it is free: else it is its own."""
        cells = np.floor(faces).astype(np.int64)
        is_free = self._are_free(cells, height_m)
        hung = np.flatnonzero(~is_free)
        if len(hung):
            edges, starts_m = self._edges_near(faces), faces[hung] * self._cell_m
            nearest, distance_m, feet_m = edges.nearest_to(starts_m)
            is_on_solid = edges.is_solid[nearest] & (distance_m <= ON_WALL_M)
            starts_m[is_on_solid] = feet_m[is_on_solid]
            around = np.floor(starts_m / self._cell_m).astype(np.int64)[:, None] + _STEPS
            arms_m = (around + 0.5) * self._cell_m - starts_m[:, None]
            is_open = self._are_free(around, height_m) & ~edges.cross(starts_m, arms_m)
            best = np.where(is_open, (arms_m**2).sum(axis=2), np.inf).argmin(axis=1)
            is_free[hung] = found = is_open.any(axis=1)
            cells[hung[found]] = around[found, best[found]]
        return cells, is_free

    def open_to(self, positions: NDArray) -> CellsAround:
        """The cells round each position of a target, and which of them no wall parts it from."""
        edges, starts_m = self._edges_near(positions), positions * self._cell_m
        around = np.floor(positions).astype(np.int64)[:, None] + _TARGET_STEPS
        arms_m = (around + 0.5) * self._cell_m - starts_m[:, None]
        _, distance_m, _ = edges.nearest_to(starts_m)
        is_inside = np.zeros(len(positions), bool)
        for obstacle in self._obstacles.near(Window.around(*positions.T[::-1])):
            is_inside |= obstacle.shape.holds(positions)
        is_open = ~edges.cross(starts_m, arms_m, SAME_LINE_M)
        # What is drawn inside a building, such as its door, is watched from outside.
        is_open[is_inside & (distance_m > SAME_LINE_M)] = True
        is_beside = ~is_inside & (distance_m <= 1.5 * self._cell_m.max())
        return CellsAround(around, is_open, is_beside)

    def _are_free(self, cells: NDArray[np.int64], height_m: float) -> NDArray[np.bool_]:
        cols, rows = cells[..., 0], cells[..., 1]
        window = Window.around(rows, cols)
        terrain, index = self._read_terrain(window), (rows - window.top, cols - window.left)
        return terrain.has_height(index) & ~terrain.buries(index, height_m)

    def _edges_near(self, positions: NDArray) -> _Edges:
        window = Window.around(*positions.T[::-1]).padded(self._margin, self._margin)
        shapes = [obstacle.shape for obstacle in self._obstacles.near(window)]
        # One that is far away stands in where there is none.
        segments = [np.array([[[-1e12, 0], [-1e12, 1]]])]
        segments += [shape.segments_in(window) for shape in shapes]
        is_solid = np.repeat([False, *(s.is_polygon for s in shapes)], list(map(len, segments)))
        return _Edges(np.concatenate(segments) * self._cell_m, is_solid)


class _Edges:
    """Straight pieces of walls, in metres. A solid one belongs to a polygon."""

    def __init__(self, segments_m: NDArray, is_solid: NDArray[np.bool_]) -> None:
        self.starts_m, self.spans_m = segments_m[:, 0], segments_m[:, 1] - segments_m[:, 0]
        self.is_solid = is_solid

    def nearest_to(self, points_m: NDArray) -> tuple[NDArray[np.intp], NDArray, NDArray]:
        """For each point: the nearest edge, how far that is, and the nearest point of it."""
        gaps_m = self._gaps_m(points_m)
        distances_m = np.linalg.norm(gaps_m, axis=2)
        # Drawings often hold a building twice: as an outline, and as a filled shape.
        nearest = (distances_m - _TOUCHING_M * self.is_solid).argmin(axis=1)
        chosen = np.arange(len(points_m)), nearest
        return nearest, distances_m[chosen], points_m + gaps_m[chosen]

    def cross(
        self, points_m: NDArray, arms_m: NDArray, on_m: float = _TOUCHING_M
    ) -> NDArray[np.bool_]:
        """Whether each arm of each point passes through an edge that the point is not on."""
        distances_m = np.linalg.norm(self._gaps_m(points_m), axis=2)
        longest_m = np.linalg.norm(arms_m, axis=2).max()
        points, edges = np.nonzero((distances_m > on_m) & (distances_m <= longest_m))
        to_edge, span = (
            (self.starts_m[edges] - points_m[points])[:, None],
            self.spans_m[edges, None],
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            turn = _wedge(arms_m[points], span)
            on_arm, on_edge = _wedge(to_edge, span) / turn, _wedge(to_edge, arms_m[points]) / turn
        crosses = np.zeros(arms_m.shape[:2], bool)
        meets = (np.abs(on_arm - 0.5) <= 0.5) & (np.abs(on_edge - 0.5) <= 0.5 + 1e-9)
        np.logical_or.at(crosses, points, meets)
        return crosses

    def _gaps_m(self, points_m: NDArray) -> NDArray:
        """From each point to the nearest point of each edge."""
        offsets_m = points_m[:, None] - self.starts_m
        along = (offsets_m * self.spans_m).sum(axis=2) / (self.spans_m**2).sum(axis=1)
        return along.clip(0, 1)[..., None] * self.spans_m - offsets_m


def _wedge(first: NDArray, second: NDArray) -> NDArray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
