"""Incremental scoring where a target needs a fix: two bearings that cross well enough.

Each target keeps a count, and then the bearings of the sensors that detect it, modulo a half turn.
The first column of the state's `exactly` is 1 while it has no fix.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..runtime.jit import as_int, inner_kernel
from .visibility_matrix import (
    OWN_CELL_PART,
    PARTS,
    STEPS,
    Aim,
    VisibilityMatrix,
    chance_of,
    stretch,
)

if TYPE_CHECKING:
    from .scoring import CoverageState

# A target that more sensors see than this forgets the rest, and nearly always has its fix anyway.
_KEPT = 15
_HALF_TURN = STEPS // 2


def no_bearings(target_count: int, model: Model) -> tuple[NDArray[np.uint16], int]:
    """With the least crossing in steps, which is 0 where no fix is needed."""
    if model.min_crossing_deg is None:
        return np.zeros((2, 0, 1), np.uint16), 0
    least = max(math.floor(model.min_crossing_deg * STEPS / 360), 1)
    return np.zeros((2, target_count, 1 + _KEPT), np.uint16), least


@inner_kernel
def visit(matrix: VisibilityMatrix, state: CoverageState, aim: Aim, change: int) -> float:
    """A sensor's marginal gain. A `change` of 1 puts it in, and -1 lifts it out."""
    total, credit = 0.0, state.partial_credit
    for part in range(PARTS):
        start, stop, mask = stretch(matrix, aim, part)
        for index in range(start, start if part == OWN_CELL_PART else stop):
            entry = matrix.entries[np.uint64(index)]
            target, bearing = entry["target"], as_int(entry["bearing"]) % _HALF_TURN
            if change == 0 and state.residual_weights[target] == 0:
                continue
            if chance_of(matrix, aim, entry, mask) < 0.5:
                continue
            own = state.bearings[0, target]
            if change < 0:
                _forget(own, bearing)
                is_fixed = False
                for other in range(2, as_int(own[0]) + 1):
                    is_fixed |= _crosses(own, other - 1, as_int(own[other]), state.least_crossing)
                state.exactly[target, 0] = not is_fixed
            fixes = _crosses(own, as_int(own[0]), bearing, state.least_crossing)
            share = 1 - credit if fixes else credit * (own[0] == 0)
            total += share * state.weights[target] * state.exactly[target, 0]
            if change > 0:
                state.exactly[target, 0] *= not fixes
                if own[0] < _KEPT:
                    own[0] += 1
                    own[own[0]] = bearing
            state.residual_weights[target] = state.weights[target] * state.exactly[target, 0]
    return total


@inner_kernel
def _crosses(own: NDArray[np.uint16], count: int, bearing: int, least: int) -> bool:
    """Whether it crosses any of the first `count` bearings."""
    crosses = False
    for other in range(1, count + 1):
        crosses |= least <= abs(as_int(own[other]) - bearing) <= _HALF_TURN - least
    return crosses


@inner_kernel
def _forget(own: NDArray[np.uint16], bearing: int) -> None:
    for place in range(1, as_int(own[0]) + 1):
        if own[place] == bearing:
            own[place] = own[own[0]]
            own[0] -= 1
            return
