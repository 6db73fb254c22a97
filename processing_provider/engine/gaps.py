"""The longest stretch of a line that is not covered."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ..geo.grid import CellSize
from ..reading.cells.lines import numbered
from ..reading.cells.shapes import segments_of
from ..reading.targets.cells import BESIDE_CELLS

_STEPS_PER_CELL = 4


def longest_gap_m(
    lines: Sequence[QgsGeometry], cells: NDArray, is_missed: NDArray[np.bool_], cell: CellSize
) -> float:
    """`cells` are the rows and the columns of the line's targets. Several may share a cell."""
    from scipy.spatial import cKDTree

    if not is_missed.any():
        return 0.0
    centres = cells.T[:, ::-1] + 0.5
    watched, missed = cKDTree(centres), cKDTree(centres[is_missed])
    longest_m = 0.0
    for segments in filter(len, (segments_of([line]) for line in lines)):
        starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
        counts = np.ceil(_STEPS_PER_CELL * np.hypot(*spans.T)).astype(int)
        owners, places = numbered(counts)
        points = starts[owners] + spans[owners] * ((places + 0.5) / counts[owners])[:, None]
        steps_m = (np.hypot(*(spans * (cell.width_m, cell.height_m)).T) / counts)[owners]
        to_watched, to_missed = (tree.query(points, p=np.inf)[0] for tree in (watched, missed))
        # A line on a wall is watched from the cells beside it, on either face.
        reach = np.where(
            to_watched <= 0.5, to_watched, np.minimum(to_watched + 1, BESIDE_CELLS + 1)
        )
        is_gap = to_missed <= reach
        gaps_m = np.bincount(np.cumsum(~is_gap), steps_m * is_gap)
        if len(gaps_m) > 1 and (segments[0, 0] == segments[-1, 1]).all():
            gaps_m[0] += gaps_m[-1]
        longest_m = max(longest_m, gaps_m.max())
    return round(float(longest_m), 2)
