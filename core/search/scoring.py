"""Incremental scoring: lift a sensor out, score any pose of it, put it back.

A move then costs one field of view, not a whole layout.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import as_bool, inner_kernel, kernel
from ..sensing.poisson_binomial import Distribution, exclude, include
from .layout import VACANT, Layout
from .visibility_matrix import VisibilityMatrix, aim_of, chance_of, stretch


class CoverageState(NamedTuple):
    """How many sensors detect each target, and what detecting it once more would be worth.

    With a redundancy above 1 a lone sensor is worth nothing. `partial_credit` then makes each
    detection short of the last worth that share of the next, which leads sensors together.
    """

    weights: NDArray[np.float32]
    background: Distribution  # from the sensors that do not move
    exactly: Distribution
    residual_weights: NDArray[np.float32]
    partial_credit: float

    @classmethod
    def over(cls, weights: NDArray[np.float32], background: Distribution) -> CoverageState:
        """Holds nothing of use until it is given to `rebuild`."""
        return cls(weights, background, background.copy(), np.zeros_like(weights), 0.0)


@inner_kernel
def _appraise(state: CoverageState, target: Any) -> None:
    chance = state.exactly[target, 0]
    for count in range(1, state.exactly.shape[1]):
        chance = chance * state.partial_credit + state.exactly[target, count]
    # Left to itself it would sink among the subnormal numbers, which are slow.
    state.residual_weights[target] = state.weights[target] * chance if chance > 1e-12 else 0.0


@kernel
def marginal_gain(
    matrix: VisibilityMatrix,
    state: CoverageState,
    site: int,
    azimuth_deg: float,
    tilt_deg: float,
    type_id: int,
) -> float:
    """The share of the weight that one more sensor would add."""
    if type_id == VACANT:
        return 0.0
    aim, total = aim_of(matrix, site, azimuth_deg, tilt_deg, type_id), 0.0
    for part in range(3):
        start, stop, mask = stretch(matrix, aim, part)
        for index in range(start, stop):
            entry = matrix.entries[np.uint64(index)]
            total += chance_of(matrix, aim, entry, mask) * state.residual_weights[entry["target"]]
    return total


@kernel
def toggle(
    matrix: VisibilityMatrix, state: CoverageState, poses: Layout, sensor: int, on: bool
) -> float:
    """Put a sensor in or lift it out, and return its marginal gain."""
    pose, total = poses[sensor], 0.0
    if pose["type"] == VACANT:
        return total
    aim = aim_of(matrix, pose["site"], pose["azimuth_deg"], pose["tilt_deg"], pose["type"])
    for part in range(3):
        start, stop, mask = stretch(matrix, aim, part)
        for index in range(start, stop):
            entry = matrix.entries[np.uint64(index)]
            target, chance = entry["target"], chance_of(matrix, aim, entry, mask)
            if on:
                total += chance * state.residual_weights[target]
                include(state.exactly, target, chance)
                _appraise(state, target)
            else:
                exclude(state.exactly, target, chance)
                _appraise(state, target)
                total += chance * state.residual_weights[target]
    return total


@kernel
def rebuild(matrix: VisibilityMatrix, state: CoverageState, poses: Layout) -> float:
    """Start again from the background with these sensors, and return what they add."""
    for target in range(len(state.weights)):
        for count in range(state.exactly.shape[1]):
            state.exactly[target, count] = state.background[target, count]
        _appraise(state, np.uint32(target))
    total = 0.0
    for sensor in range(len(poses)):
        total += toggle(matrix, state, poses, sensor, as_bool(True))
    return total


@kernel
def appraise(
    matrix: VisibilityMatrix, state: CoverageState, poses: Layout, gains: NDArray[np.float64]
) -> None:
    """What would be lost without each sensor."""
    for sensor in range(len(poses)):
        gains[sensor] = toggle(matrix, state, poses, sensor, as_bool(False))
        toggle(matrix, state, poses, sensor, as_bool(True))
