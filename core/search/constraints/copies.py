"""Where a search decides how many sensors to buy, it buys none for the tail of a soft edge.

The model takes sensors to miss independently, so each copy of a view lifts its soft edge a little
further, without end. On site, a second camera with the same picture misses what the first does.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import inner_kernel
from ...visibility.scene import wrapped_deg
from ..layout import VACANT, Layout, Pose
from .scope import Scope

# Both are for each sensor that must see a target. A site also has room for a ring of narrow views.
_MOST_ALIKE, _MOST_ON_A_SITE = 2, 8


class Copies(NamedTuple):
    most_alike: int  # 0 where there is no limit
    most_on_a_site: int
    # By type: the turn and the nod within which two views are alike.
    alike_deg: NDArray[np.float64]


def state_for(scope: Scope) -> Copies:
    problem, goal = scope.problem, scope.problem.goal
    buys = goal.budget is not None or goal.target_percent is not None
    buys &= not (problem.model.crisp or problem.has_fixed_count)
    ring = max(math.ceil(360 / kind.hfov_deg) for kind in problem.catalogue.sensor_kinds)
    redundancy = problem.model.redundancy
    return Copies(
        _MOST_ALIKE * redundancy * buys,
        int(problem.sensors_per_site or max(_MOST_ON_A_SITE, ring) * redundancy),
        np.array([(kind.hfov_deg / 2, kind.vfov_deg / 2) for kind in problem.catalogue.kinds]),
    )


@inner_kernel
def violation(copies: Copies, sites: NDArray, poses: Layout, sensor: int, pose: Pose) -> float:
    if copies.most_alike == 0 or pose.type_id == VACANT:
        return 0.0
    mates = alike = 0
    for index in range(len(poses)):
        other = poses[index]
        if index != sensor and other["site"] == pose.site and other["type"] != VACANT:
            turn_deg = abs(wrapped_deg(other["azimuth_deg"] - pose.azimuth_deg))
            mates += 1
            alike += (
                other["type"] == pose.type_id
                and turn_deg <= copies.alike_deg[pose.type_id, 0]
                and abs(other["tilt_deg"] - pose.tilt_deg) <= copies.alike_deg[pose.type_id, 1]
            )
    return 1.0 if alike >= copies.most_alike or mates >= copies.most_on_a_site else 0.0
