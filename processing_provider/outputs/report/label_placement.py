"""Finds each label a place beside its mark, clear of the other marks and labels."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# From a mark's centre to the edge of its label, in points. The nearest that is free is taken.
GAPS_PT = (5.0, 14.0, 26.0, 40.0)
_ANGLES = np.radians([30, 150, -30, -150, 90, -90, 0, 180, 60, 120, -60, -120])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_SPOT_RADIUS_PT = 4.5


def label_offsets(marks: NDArray, sizes: NDArray, spots: NDArray, frame: NDArray) -> NDArray:
    """From each of `marks` to the centre of its label, which has that width and height.

    `spots` are to stay uncovered, and `frame` is the map's two corners. All are in points.
    """
    centres, halves = list(spots), [np.full(2, _SPOT_RADIUS_PT)] * len(spots)
    offsets = []
    for mark, half in zip(marks, sizes / 2):
        tried = np.concatenate([_DIRECTIONS * (gap + half) for gap in GAPS_PT])
        places = mark + tried
        room = np.array(halves) + half - np.abs(places[:, None] - np.array(centres))
        hidden = room.clip(0).prod(axis=2).sum(axis=1)
        outside = (frame[0] + half - places).clip(0) + (places + half - frame[1]).clip(0)
        best = np.argmin(hidden + 2 * outside @ half[::-1])
        offsets.append(tried[best])
        centres.append(places[best])
        halves.append(half)
    return np.array(offsets)
