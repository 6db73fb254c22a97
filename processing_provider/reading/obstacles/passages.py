"""Chooses cells that are fine enough for the rooms and passages between obstacles.

A wall fills about a cell on each side of its line, so coarse cells shut a corridor.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from qgis.core import QgsGeometry
from qgis.PyQt.QtGui import QTransform

from ...host.log import Log
from ...parameters.inputs import Inputs
from ...parameters.obstacles import OBSTACLES
from ...parameters.terrain import TARGETS
from ...translation import tr
from ..cells.shapes import LINE, POINT, POLYGON, box_round, offset, to_cells
from ..rasters.cell_size import measure_cells
from ..rasters.working_dem import open_working_dem
from ..tables.features import Features
from ..tables.reprojection import single_parts
from .drawing import read_obstacles
from .walled import NOTABLE_SHARE

_SIZES_M = (0.5, 0.25, 0.2, 0.125, 0.1)
_CELLS_ACROSS = 4
# Nobody walks in a narrower gap, such as that between the faces of a double wall.
_NARROWEST_M = 0.6
_NOTABLE_LENGTH_M = 1.5
# Of the rectangle round the targets.
_MOST_CELLS = 600_000


def passage_cell_m(inputs: Inputs) -> float | None:
    """None where the cells that the run would have anyway will do, or no finer ones fit."""
    if not inputs.is_set(OBSTACLES):
        return None
    # The run reads all this again, and then says what there is to say of it.
    quiet = replace(inputs, log=inputs.log.muted())
    dem = open_working_dem(quiet)
    grid = dem.grid
    layers = [Features(layer, grid, quiet.log) for layer in inputs.vectors(TARGETS)]
    targets = [to_cells(p, grid) for each in layers for f in each.read() for p in each.parts(f)]
    if not targets:
        return None
    box = box_round(targets)
    cell = measure_cells(grid, grid.window, dem.name, quiet.log)
    usual_m, area_m2 = max(cell.width_m, cell.height_m), box.area() * cell.width_m * cell.height_m
    sizes_m = [m for m in _SIZES_M if m < 0.95 * usual_m and area_m2 <= _MOST_CELLS * m**2]
    if not sizes_m:
        return None
    near = box.buffered(_CELLS_ACROSS)
    drawn = read_obstacles(quiet, grid, cell, targets)
    solid = [
        e.geometry for e in drawn if not e.is_screen and e.geometry.boundingBoxIntersects(near)
    ]
    for shape in (*solid, *targets):
        shape.transform(QTransform.fromScale(cell.width_m, cell.height_m))
    gaps = _Gaps(solid, targets, inputs.log)
    if not solid or gaps.suit(usual_m):
        return None
    size_m = next(filter(gaps.suit, sizes_m[:-1]), sizes_m[-1])
    message = tr("Cells are {size:g} m, so that walls leave room in the rooms and passages.")
    inputs.log.note(message.format(size=size_m))
    return size_m


class _Gaps:
    """All in metres."""

    def __init__(
        self, solid: Sequence[QgsGeometry], targets: Sequence[QgsGeometry], log: Log
    ) -> None:
        self._targets, self._log = targets, log
        self._grown = QgsGeometry.unaryUnion([offset(each, _NARROWEST_M / 2) for each in solid])
        self._walls = offset(self._grown, 0.01 - _NARROWEST_M / 2)
        floor = QgsGeometry.unaryUnion([each for each in targets if each.type() == POLYGON])
        self._share_a_metre = 0.0
        # A building takes only the cells that it holds, but a line takes those beside it too.
        lines = [offset(each, _SIZES_M[-1]) for each in solid if each.type() == LINE]
        if lines and not floor.isEmpty():
            floor = floor.difference(self._walls)
            beside_m2 = floor.intersection(QgsGeometry.unaryUnion(lines)).area()
            self._share_a_metre = beside_m2 / (_SIZES_M[-1] - 0.01) / max(floor.area(), 1e-9)

    def suit(self, size_m: float) -> bool:
        self._log.stop_if_cancelled()
        if size_m * self._share_a_metre > NOTABLE_SHARE:
            return False
        half_m = _CELLS_ACROSS * size_m / 2 - 0.01
        if half_m <= _NARROWEST_M / 2:
            return True
        shut = offset(offset(self._grown, half_m - _NARROWEST_M / 2), -half_m)
        narrow = single_parts(shut.difference(self._walls))
        return not any(map(self._is_watched, narrow))

    def _is_watched(self, gap: QgsGeometry) -> bool:
        least_m2 = _NOTABLE_LENGTH_M * _NARROWEST_M
        if gap.area() < least_m2:
            return False
        parts = (gap.intersection(each) for each in self._targets if gap.intersects(each))
        return any(
            part.type() == POINT
            or (
                part.length() >= _NOTABLE_LENGTH_M
                if part.type() == LINE
                else part.area() >= least_m2
            )
            for part in parts
        )
