"""A type may not stand where it would be inside an obstacle, though a taller one may."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import inner_kernel
from ..layout import VACANT, Layout
from .scope import Scope


class Mounting(NamedTuple):
    is_buried: NDArray[np.bool_]  # by site and type


def state_for(scope: Scope) -> Mounting:
    cells = scope.sites["row"][:, None], scope.sites["col"][:, None]
    heights_m = mounting_heights_m(scope.problem, scope.sites)
    return Mounting(np.ascontiguousarray(scope.problem.terrain.buries(cells, heights_m)))


def mounting_heights_m(problem: Problem, sites: NDArray) -> NDArray[np.float64]:
    """By site and type."""
    own_m = np.array([sensor_type.height_m for sensor_type in problem.catalogue.kinds], float)
    given_m = sites["height_m"][:, None]
    return np.where(np.isnan(given_m), own_m, given_m)


@inner_kernel
def violation(
    mounting: Mounting, sites: NDArray, poses: Layout, sensor: int, site: int, type_id: int
) -> float:
    return 1.0 if type_id != VACANT and mounting.is_buried[site, type_id] else 0.0
