"""The largest connected patches that are watched but not covered."""

from __future__ import annotations

from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ....core.domain.results import COVERED
from ...geo.result import Overview

_LISTED = 5


class BlindSpot(NamedTuple):
    """`row` and `col` give the overview's cell that lies deepest inside the patch.

    A strip, such as a gap along a fence, has the `length_m` between its ends.
    """

    letter: str
    area_m2: float
    length_m: float | None
    weight_percent: float
    row: int
    col: int


def largest_blind_spots(overview: Overview) -> list[BlindSpot]:
    """The one with the most weight first. A slanting line's cells touch only at their corners."""
    cell_m = (overview.cell.height_m, overview.cell.width_m)
    blind = (overview.weights > 0) & (overview.probability < COVERED)
    patches, _ = ndimage.label(blind, np.ones((3, 3)))
    weights = np.bincount(patches.ravel(), np.nan_to_num(overview.weights).ravel())[1:]
    # The padding makes the edge of the map an edge of the patch.
    depth_m = ndimage.distance_transform_edt(np.pad(blind, 1), sampling=cell_m)[1:-1, 1:-1]

    spots = []
    for letter, index in zip(ascii_uppercase[:_LISTED], np.argsort(-weights, kind="stable")):
        cells = np.argwhere(patches == index + 1)
        depths_m, places_m = depth_m[tuple(cells.T)], cells * cell_m
        deepest = cells[depths_m == depths_m.max()]
        row, col = deepest[len(deepest) // 2].tolist()
        is_strip = depths_m.max() <= max(cell_m) and len(cells) > 2
        length_m = float(np.hypot(*np.ptp(places_m, axis=0))) if is_strip else None
        percent = 100 * float(weights[index] / np.nansum(overview.weights))
        area_m2 = float(len(cells) * np.prod(cell_m))
        spots.append(BlindSpot(letter, area_m2, length_m, percent, row, col))
    return spots
