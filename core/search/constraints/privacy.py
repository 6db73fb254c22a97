"""No new camera films private ground. A search tests a sample of it, with a margin."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import inner_kernel
from ..layout import VACANT, Layout, Pose
from ..visibility_matrix import PARTS, VisibilityMatrix, aim_of, chance_of, stretch
from .scope import Scope

# No search may relax this rule: a picture is either clean or it is not.
_FORBIDDEN = 1e6


def state_for(scope: Scope) -> VisibilityMatrix:
    """Without private ground it has no entries."""
    return VisibilityMatrix.empty() if scope.private is None else scope.private


@inner_kernel
def violation(
    private: VisibilityMatrix, sites: NDArray, poses: Layout, sensor: int, pose: Pose
) -> float:
    if len(private.entries) == 0 or pose.type_id == VACANT:
        return 0.0
    aim = aim_of(private, pose)
    for part in range(PARTS):
        start, stop, mask = stretch(private, aim, part)
        for index in range(start, stop):
            if chance_of(private, aim, private.entries[np.uint64(index)], mask) > 0:
                return _FORBIDDEN
    return 0.0
