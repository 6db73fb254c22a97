"""The cells that straight lines touch. Positions are (column, row), in cells.

GDAL draws a line through the corners of cells differently in each window, and may leave a gap.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window

# A line that is on the side of a cell but for rounding keeps to that side.
_DECIMALS = 6


class TouchedCells:
    """`segments` are indexed by piece, by end, and by x or y."""

    def __init__(self, segments: NDArray[np.float64]) -> None:
        ends = segments.round(_DECIMALS)
        starts, spans = ends[:, 0], ends[:, 1] - ends[:, 0]
        pieces = np.arange(len(ends))
        # Each piece is cut where it crosses the side of a cell, and each cut lies in one cell.
        owners, fractions = [pieces, pieces], [np.zeros(len(ends)), np.ones(len(ends))]
        for axis in (0, 1):
            first, last = np.sort(np.floor(ends[:, :, axis]), axis=1).T
            owner, place = numbered((last - first).astype(int))
            owners.append(owner)
            fractions.append((first[owner] + place + 1 - starts[owner, axis]) / spans[owner, axis])
        owner, fraction = np.concatenate(owners), np.concatenate(fractions)
        order = np.lexsort((fraction, owner))
        owner, fraction = owner[order], fraction[order]
        is_cut = (np.diff(owner) == 0) & (np.diff(fraction) > 0)
        owner, middle = owner[1:][is_cut], (fraction[1:] + fraction[:-1])[is_cut] / 2
        points = np.concatenate(
            [starts[owner] + spans[owner] * middle[:, None], *ends.swapaxes(0, 1)]
        )
        self._cols, self._rows = np.floor(points.round(_DECIMALS + 2)).astype(np.int64).T

    def mask(self, window: Window) -> NDArray[np.bool_]:
        mask, inside = np.zeros(window.shape, bool), window.holds_each(self._rows, self._cols)
        mask[self._rows[inside] - window.top, self._cols[inside] - window.left] = True
        return mask


def numbered(counts: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For groups of so many items: each item's group, and its place in that group."""
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(len(groups)) - (np.cumsum(counts) - counts)[groups]
