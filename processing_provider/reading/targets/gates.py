"""The openings that are watched, in which no new sensor may stand."""

from __future__ import annotations

from qgis.core import Qgis, QgsGeometry

from ...geo.grid import CellSize
from ..cells.shapes import LINE
from .weighing import FACES_PX_PER_M, WatchedFeatures

# A longer line is a fence or a road, and may hold sensors.
_WIDEST_GATE_M = 25.0
# So far before and behind it is kept free. A mount on a line may hang over a cell two away.
_DEPTH_M, _DEPTH_CELLS = 1.0, 2.5


def gate_openings(targets: WatchedFeatures, cell: CellSize) -> list[QgsGeometry]:
    """Round each short line at which faces are watched, in columns and rows. Its posts are free."""
    cell_m = min(cell.width_m, cell.height_m)
    openings = []
    for feature, *_ in targets.all:
        if feature.weight and (feature.viewing.facings or feature.need >= FACES_PX_PER_M):
            for line in feature.parts:
                length = line.length() if line.type() == LINE else 0
                if 0 < length * cell_m <= _WIDEST_GATE_M:
                    depth = min(max(_DEPTH_M / cell_m, _DEPTH_CELLS), length / 2)
                    inner = QgsGeometry(line.constGet().curveSubstring(length / 100, length * 0.99))
                    ends, joins = Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Round
                    openings.append(inner.buffer(depth, 4, ends, joins, 2))
    return openings
