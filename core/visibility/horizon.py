"""A horizon: a gradient that is piecewise linear in the direction t.

Horizons lie in a scratch array, each as a stretch of pieces in order of t.
"""

from __future__ import annotations

from typing import Tuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import inner_kernel

# The gradient is `base + slope * t`, from the end of the piece before to this one's.
PIECE = np.dtype([("end", np.float64), ("base", np.float64), ("slope", np.float64)])
Line = Tuple[float, float]  # a base and a slope
_MOST_PIECES = 16_384


def new_horizons() -> NDArray:
    return np.empty(_MOST_PIECES, PIECE)


@inner_kernel
def gradient_at(line: Line, t: float) -> float:
    return line[0] + line[1] * t


@inner_kernel
def get_piece(horizons: NDArray, index: int) -> tuple[float, Line]:
    piece = horizons[np.uint64(index)]
    return piece["end"], (piece["base"], piece["slope"])


@inner_kernel
def put_piece(horizons: NDArray, index: int, end: float, line: Line) -> int:
    """Returns the next index."""
    piece = horizons[np.uint64(index)]
    piece["end"], piece["base"], piece["slope"] = end, line[0], line[1]
    return index + 1


@inner_kernel
def copy_between(horizons: NDArray, source: int, first: int, start: float, stop: float) -> int:
    """Copy a horizon's part between two directions to `first`. Returns the number of pieces."""
    index, end = first, start
    while end < stop:
        end, line = get_piece(horizons, source)
        if end > start:
            index = put_piece(horizons, index, min(end, stop), line)
        source += 1
    return index - first


@inner_kernel
def follow(
    horizons: NDArray, index: int, wall: Line, screen: Line, t: float, lead: float, next_t: float
) -> tuple[int, float]:
    """Follow two lines from t, where the wall is higher by `lead`, to `next_t`.

    If they cross, the one that was on top ends there as a piece. Returns the next index, and
    the wall's lead at `next_t`.
    """
    next_lead = gradient_at(wall, next_t) - gradient_at(screen, next_t)
    if lead > 0:
        if next_lead > 0:
            return index, next_lead
    elif not next_lead > 0:
        return index, next_lead
    crossing = t + (next_t - t) * lead / (lead - next_lead)
    return put_piece(horizons, index, crossing, wall if lead > 0 else screen), next_lead


@inner_kernel
def line_under(horizons: NDArray, first: int, count: int, start: float) -> Line:
    """The highest line under a horizon that is parallel to its chord."""
    at_start = gradient_at(get_piece(horizons, first)[1], start)
    stop, last_line = get_piece(horizons, first + count - 1)
    slope = (gradient_at(last_line, stop) - at_start) / (stop - start)
    base = at_start - slope * start
    for index in range(first, first + count):
        end, line = get_piece(horizons, index)
        base = min(base, gradient_at(line, end) - slope * end)
    return base, slope
