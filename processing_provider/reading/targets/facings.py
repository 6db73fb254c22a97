"""Where the people at a feature are watched, and which way they look on the DEM's grid."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry, QgsPoint

from ....core.domain.segments import Segments
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import CellSize
from ...geo.ruler import Ruler
from ...translation import tr
from ..cells.shapes import LINE, POINT, segments_of
from ..obstacles.walls import ON_WALL_M
from ..rasters.landscape import Landscape
from .features import TargetFeature
from .viewing import FACING_FIELD, Facing, Relative

# Those who face in or out do so at a wall that is within this distance.
_NEAR_WALL_M = 5.0
# Nobody can be seen from the front with their nose at a door, so they are watched on their way.
_BEFORE_DOOR_M = 3.0
_TURNS_DEG = {Relative.FORWARD: 0, Relative.RIGHT: 90, Relative.BACKWARD: 180, Relative.LEFT: 270}


class Stance(NamedTuple):
    """Cells, and the azimuth from the grid's top that is faced on each. NaN is none."""

    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    facings_deg: NDArray[np.float64]


class Facings:
    """Places here are complex numbers, as in `Segments`: metres south, plus i × metres east."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._cell = landscape, landscape.cell
        self._grid = landscape.relief.dem.grid
        self._ruler = Ruler(self._grid)

    def stance(self, feature: TargetFeature, cells: NDArray, facing: Facing | None) -> Stance:
        """`cells` are the rows and the columns at which the feature is watched."""
        rows, cols = cells
        places = places_of(rows + 0.5, cols + 0.5, self._cell)
        if facing in (Relative.IN, Relative.OUT):
            return self._at_wall(feature, places, facing is Relative.IN)
        if isinstance(facing, Relative):
            return Stance(rows, cols, (self._along_deg(feature, places) + _TURNS_DEG[facing]) % 360)
        facing_deg = np.nan if facing is None else facing + self.north_deg(rows[0], cols[0])
        return Stance(rows, cols, np.full(len(rows), facing_deg % 360))

    def north_deg(self, row: float, col: float) -> float:
        """The azimuth of true north, from the grid's top."""
        point = QgsPoint(*self._grid.to_map(float(row), float(col)))
        return self._ruler.true_north_deg(point) - self._cell.up_deg

    def square_deg(self, feature: TargetFeature, row: int, col: int) -> float | None:
        """An azimuth at a right angle to its line, or to a wall that a point is near."""
        place = places_of(np.array([row + 0.5]), np.array([col + 0.5]), self._cell)
        is_point = all(part.type() == POINT for part in feature.parts)
        lines = self._walls_near(place) if is_point else _lines_of(feature, self._cell)
        if lines is None:
            return None
        feet = lines.nearest(place)
        is_near = abs(feet.places - place)[0] <= _NEAR_WALL_M
        return azimuths_deg((lines.ends - lines.starts)[feet.pieces])[0] + 90 if is_near else None

    def _along_deg(self, feature: TargetFeature, places: NDArray) -> NDArray[np.float64]:
        lines = _lines_of(feature, self._cell)
        if lines is None or any(part.type() != LINE for part in feature.parts):
            raise _refused(feature, tr("Only a line has a forward, a left and a right."))
        return azimuths_deg((lines.ends - lines.starts)[lines.nearest(places).pieces])

    def _at_wall(self, feature: TargetFeature, places: NDArray, faces_in: bool) -> Stance:
        drawn = self._as_drawn(feature, places)
        walls = self._walls_near(drawn)
        feet = walls.nearest(drawn) if walls else None
        if walls is None or feet is None or abs(feet.places - drawn).min() > _NEAR_WALL_M:
            cause = tr('It faces "in" or "out", but no obstacle (OBSTACLES) is within {:g} m.')
            raise _refused(feature, cause.format(_NEAR_WALL_M))
        along = (walls.ends - walls.starts)[feet.pieces]
        across = 1j * along / abs(along)
        # On the wall itself, outside is the side of the free cell at which it is watched.
        across *= np.where(((places - feet.places) * across.conj()).real < 0, -1, 1)
        gaps = drawn - feet.places
        is_on_wall = abs(gaps) <= ON_WALL_M
        away = np.where(is_on_wall, across, gaps / abs(gaps).clip(ON_WALL_M))
        if faces_in and all(part.type() == POINT for part in feature.parts):
            places = places.copy()
            for index in np.flatnonzero(is_on_wall):
                places[index] = self._before(feet.places[index], away[index], places[index])
        return Stance(*self._cells_at(places), azimuths_deg(-away if faces_in else away))

    def _as_drawn(self, feature: TargetFeature, places: NDArray) -> NDArray:
        """The point that each place stands for. Those of lines and polygons are as they are."""
        if any(part.type() != POINT for part in feature.parts):
            return places
        vertices = [part.vertexAt(0) for part in feature.parts]
        points = [places_of(np.array([v.y()]), np.array([v.x()]), self._cell) for v in vertices]
        return Segments.along(points).nearest(places).places

    def _before(self, door: complex, away: complex, beside: complex) -> complex:
        """So far in front of a door as is free. `beside` is the free cell next to it."""
        steps_m = np.linspace(0, _BEFORE_DOOR_M, 31)
        way = (door + away * steps_m)[steps_m >= min(abs(beside - door), _BEFORE_DOOR_M)]
        rows, cols = self._cells_at(way)
        window = Window.around(rows, cols)
        buried = self._landscape.read_buried(window)
        is_free = self._grid.window.holds_each(rows, cols)
        is_free &= buried is None or ~buried[rows - window.top, cols - window.left]
        is_beyond = np.maximum.accumulate(~is_free & np.maximum.accumulate(is_free))
        return [beside, *way[is_free & ~is_beyond]][-1]

    def _cells_at(self, places: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        rows, cols = places.real / self._cell.height_m, places.imag / self._cell.width_m
        return np.floor(rows).astype(np.int64), np.floor(cols).astype(np.int64)

    def _walls_near(self, places: NDArray) -> Segments | None:
        margin = int(_NEAR_WALL_M / min(self._cell.width_m, self._cell.height_m)) + 2
        window = Window.around(*self._cells_at(places)).padded(margin, margin)
        near = [each.shape.segments_in(window) for each in self._landscape.obstacles_near(window)]
        return _in_metres(np.concatenate([np.empty((0, 2, 2)), *near]), self._cell)


def places_of(rows: NDArray, cols: NDArray, cell: CellSize) -> NDArray[np.complex128]:
    return rows * cell.height_m + 1j * cols * cell.width_m


def azimuths_deg(directions: NDArray[np.complex128]) -> NDArray[np.float64]:
    return np.degrees(np.arctan2(directions.imag, -directions.real)) % 360


def _lines_of(feature: TargetFeature, cell: CellSize) -> Segments | None:
    lines: Sequence[QgsGeometry] = [part for part in feature.parts if part.type() == LINE]
    return _in_metres(segments_of(lines), cell)


def _in_metres(segments: NDArray[np.float64], cell: CellSize) -> Segments | None:
    places = places_of(segments[..., 1], segments[..., 0], cell)
    return Segments.along(list(places)) if len(places) else None


def _refused(feature: TargetFeature, cause: str) -> InputError:
    message = tr(
        '"{layer}", {feature}, field "{field}": {cause} Give degrees from true north, or a compass '
        "point such as NE."
    )
    name = feature.name
    return InputError(
        message.format(layer=name.layer, feature=name.label, field=FACING_FIELD, cause=cause)
    )
