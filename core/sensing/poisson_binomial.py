"""The Poisson-binomial distribution of the number of sensors that detect each target.

`exactly[target, j]` is the chance that exactly j do, for j under the redundancy K. A target is
covered when K or more detect it, so a further sensor matters with the chance `exactly[target, -1]`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import inner_kernel, kernel

Distribution = NDArray[np.float64]


def unwatched(target_count: int, redundancy: int) -> Distribution:
    exactly = np.zeros((target_count, redundancy))
    exactly[:, 0] = 1.0
    return exactly


@inner_kernel
def include(exactly: Distribution, target: int, chance: float) -> None:
    """Count one more sensor, which detects the target with `chance`."""
    for count in range(exactly.shape[1] - 1, 0, -1):
        exactly[target, count] *= 1.0 - chance
        exactly[target, count] += exactly[target, count - 1] * chance
    exactly[target, 0] *= 1.0 - chance


@inner_kernel
def exclude(exactly: Distribution, target: int, chance: float) -> None:
    """Undo `include`, for a chance of at most `highest_undoable_chance`."""
    per_miss = 1.0 / (1.0 - chance)
    exactly[target, 0] *= per_miss
    for count in range(1, exactly.shape[1]):
        exactly[target, count] -= exactly[target, count - 1] * chance
        exactly[target, count] *= per_miss


def highest_undoable_chance(redundancy: int) -> float:
    """`exclude` magnifies rounding errors by the odds of detection, once for each count."""
    odds = min(1e5, 1e9 ** (1 / max(redundancy - 1, 1)))
    return odds / (1 + odds)


@kernel
def include_each(
    exactly: Distribution, cells: NDArray[np.uint32], chances: NDArray[np.float32]
) -> None:
    if exactly.shape[1] == 1:  # as below, but the compiler then drops the loop over counts
        for index in range(len(cells)):
            exactly[cells[index], 0] *= 1.0 - chances[index]
        return
    for index in range(len(cells)):
        include(exactly, cells[index], chances[index])
