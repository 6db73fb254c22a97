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
    """`row` and `col` give the overview's cell that lies deepest inside the patch."""

    letter: str
    area_m2: float
    weight_percent: float
    row: int
    col: int


def largest_blind_spots(overview: Overview) -> list[BlindSpot]:
    """Largest first. Cells that touch only at a corner are in different patches."""
    cell_m = (overview.cell.height_m, overview.cell.width_m)
    blind = (overview.weights > 0) & (overview.probability < COVERED)
    patches, _ = ndimage.label(blind)
    cell_counts = np.bincount(patches.ravel())[1:]
    # The padding makes the edge of the map an edge of the patch.
    depth_m = ndimage.distance_transform_edt(np.pad(blind, 1), sampling=cell_m)[1:-1, 1:-1]

    spots = []
    for letter, index in zip(ascii_uppercase[:_LISTED], np.argsort(-cell_counts, kind="stable")):
        patch = patches == index + 1
        row, col = np.unravel_index(np.argmax(depth_m * patch), patch.shape)
        area_m2 = float(cell_counts[index] * np.prod(cell_m))
        share = float(overview.weights[patch].sum() / np.nansum(overview.weights))
        spots.append(BlindSpot(letter, area_m2, 100 * share, int(row), int(col)))
    return spots
