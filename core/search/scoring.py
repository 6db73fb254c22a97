"""Incremental scoring: lift a sensor out, score any pose of it, put it back.

A move then costs one field of view, not a whole layout.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..runtime.jit import as_bool, as_float, as_int, inner_kernel, kernel
from ..sensing.poisson_binomial import Distribution, exclude, include, unwatched
from . import fixes
from .layout import VACANT, Layout, Pose, pose_of
from .visibility_matrix import (
    PARTS,
    REQUIRED_PART,
    VisibilityMatrix,
    aim_of,
    chance_of,
    pass_mark,
    stretch,
)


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
    # Only for a fix: the bearings to each target, now and in the background, as in `fixes`.
    bearings: NDArray[np.uint16]
    least_crossing: int

    @classmethod
    def unwatched(cls, weights: NDArray[np.float32], model: Model) -> CoverageState:
        nothing = unwatched(len(weights), model.redundancy)
        empty = fixes.no_bearings(len(weights), model)
        return cls(weights, nothing, nothing.copy(), weights.copy(), 0.0, *empty)

    def as_background(self) -> CoverageState:
        """A new state over this one's sensors. It holds nothing of use before `rebuild`."""
        return self._replace(
            background=self.exactly,
            exactly=self.exactly.copy(),
            residual_weights=np.zeros_like(self.weights),
            bearings=self.bearings[[0, 0]],
        )


@inner_kernel
def _appraise(state: CoverageState, target: Any) -> None:
    chance = state.exactly[target, 0]
    for count in range(1, state.exactly.shape[1]):
        chance = chance * state.partial_credit + state.exactly[target, count]
    # Left to itself it would sink among the subnormal numbers, which are slow.
    state.residual_weights[target] = state.weights[target] * chance if chance > 1e-12 else 0.0


@kernel
def marginal_gain(matrix: VisibilityMatrix, state: CoverageState, pose: Pose) -> float:
    """The share of the weight that one more sensor would add."""
    if pose.type_id == VACANT:
        return 0.0
    aim, total = aim_of(matrix, pose), 0.0
    if state.least_crossing:
        return fixes.visit(matrix, state, aim, as_int(0))
    for part in range(PARTS):
        start, stop, mask = stretch(matrix, aim, part)
        for index in range(start, stop):
            entry = matrix.entries[np.uint64(index)]
            worth = state.residual_weights[entry["target"]]
            if part == REQUIRED_PART:
                total += pass_mark(matrix, chance_of(matrix, aim, entry, mask)) * worth
            else:
                total += chance_of(matrix, aim, entry, mask) * worth
    return total


@kernel
def toggle(
    matrix: VisibilityMatrix, state: CoverageState, poses: Layout, sensor: int, on: bool
) -> float:
    """Put a sensor in or lift it out, and return its marginal gain."""
    pose, total = pose_of(poses[sensor]), 0.0
    if pose.type_id == VACANT:
        return total
    aim = aim_of(matrix, pose)
    if state.least_crossing:
        return fixes.visit(matrix, state, aim, as_int(1 if on else -1))
    for part in range(PARTS):
        start, stop, mask = stretch(matrix, aim, part)
        for index in range(start, stop):
            entry = matrix.entries[np.uint64(index)]
            target, chance = entry["target"], as_float(chance_of(matrix, aim, entry, mask))
            chance = pass_mark(matrix, chance) if part == REQUIRED_PART else chance
            if on:
                total += chance * state.residual_weights[target]
                include(state.exactly, target, chance)
                _appraise(state, target)
            else:
                exclude(state.exactly, target, chance)
                _appraise(state, target)
                total += chance * state.residual_weights[target]
    return total


def rebuild(matrix: VisibilityMatrix, state: CoverageState, poses: Layout) -> float:
    """Start again from the background with these sensors, and return what they add."""
    np.copyto(state.exactly, state.background)
    state.bearings[0] = state.bearings[1]
    return _put_in(matrix, state, poses)


@kernel
def _put_in(matrix: VisibilityMatrix, state: CoverageState, poses: Layout) -> float:
    for target in range(len(state.weights)):
        _appraise(state, np.uint32(target))
        if state.least_crossing:
            state.residual_weights[target] = state.weights[target] * state.exactly[target, 0]
    total = 0.0
    for sensor in range(len(poses)):
        total += toggle(matrix, state, poses, sensor, as_bool(True))
    return total


def losses_of(matrix: VisibilityMatrix, state: CoverageState, poses: Layout) -> NDArray[np.float64]:
    """What would be lost without each sensor."""
    losses = np.empty(len(poses))
    for sensor in range(len(poses)):
        losses[sensor] = toggle(matrix, state, poses, sensor, False)
        toggle(matrix, state, poses, sensor, True)
    return losses
