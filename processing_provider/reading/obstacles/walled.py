"""How much of the floor that is to be watched is lost to the cells of walls."""

from __future__ import annotations

from typing import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.domain.window import Window
from ...geo.grid import CellSize
from ...host.log import Log, as_percent
from ...translation import tr
from ..cells.patches import PATCH_SIDE
from ..cells.shapes import POLYGON, Shapes
from .layer import DrawnObstacle

NOTABLE_SHARE = 0.1
# Of a larger site, squares from all over stand for the whole.
_MOST_SQUARES = 16


def walled_share(
    targets: Sequence[QgsGeometry],
    drawn: Sequence[DrawnObstacle],
    read_walls: Callable[[Window], NDArray[np.bool_]],
    cell: CellSize,
    log: Log,
) -> float:
    """0 unless it is notable, and then with a warning. Shapes are in columns and rows.

    What a building's own outline holds is no floor, and so is not lost.
    """
    polygons = [each for each in targets if each.type() == POLYGON]
    solid = [each.geometry for each in drawn if not each.is_screen]
    if not (polygons and solid):
        return 0.0
    floor, buildings = Shapes(polygons), Shapes(each for each in solid if each.type() == POLYGON)
    squares = list(map(floor.window.intersection, floor.window.aligned_squares(PATCH_SIDE)))
    whole = lost = 0
    for square in squares[:: 1 + len(squares) // _MOST_SQUARES]:
        is_floor = floor.mask(square)
        if is_floor.any():
            is_floor &= ~buildings.mask(square)
            whole += np.count_nonzero(is_floor)
            lost += np.count_nonzero(is_floor & read_walls(square))
    if lost <= NOTABLE_SHARE * whole:
        return 0.0
    message = tr(
        "On cells of {size:.3g} m, walls take {share} of the areas to watch, and the coverage is "
        'that of the rest. Give a smaller "Cell size" (CELL_SIZE), or plan a part at a time.'
    )
    log.warn(message.format(size=max(cell.width_m, cell.height_m), share=as_percent(lost / whole)))
    return lost / whole
