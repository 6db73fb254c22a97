"""The rules between sensors: the least distance between sites, and the most on one site."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.goal import MAX_SENSORS
from ...runtime.jit import inner_kernel, kernel
from ..groups import window_of
from ..layout import VACANT, Layout, Pose
from .scope import Scope

_UNLIMITED = 2 * MAX_SENSORS
_SAME_PLACE_M = 0.001
# The violation of two sites that are too close by next to nothing.
_LEAST_VIOLATION = 0.05


class Spacing(NamedTuple):
    spacing_m: float
    per_site: int
    taken: NDArray  # the sites of the sensors that do not move, once for each


def state_for(scope: Scope) -> Spacing:
    problem, sites = scope.problem, scope.sites
    taken = np.concatenate([problem.existing_sites, problem.site_records(scope.fixed["site"])])
    if len(sites):
        around = window_of(sites).padded(*problem.reach_cells(problem.min_spacing_m)).padded(1, 1)
        is_off_terrain = ~problem.terrain.window.holds_each(taken["row"], taken["col"])
        is_near = around.holds_each(taken["row"], taken["col"]) | is_off_terrain
        taken = taken[is_near | np.isin(taken["key"], sites["key"])]
    # Sites at exactly the least distance are allowed, despite rounding.
    spacing_m = problem.min_spacing_m * (1 - 1e-12)
    return Spacing(spacing_m, min(problem.sensors_per_site or _UNLIMITED, _UNLIMITED), taken)


@inner_kernel
def apart_m2(site: np.void, other: np.void) -> float:
    return (site["south_m"] - other["south_m"]) ** 2 + (site["east_m"] - other["east_m"]) ** 2


@inner_kernel
def _clash(spacing: Spacing, site: np.void, other: np.void) -> tuple[float, int]:
    """How badly two sites break the spacing, and 1 if they are the same.

    The violation falls toward either way out: far enough apart or, if allowed, on one site.
    """
    distance_m2, is_same = apart_m2(site, other), site["key"] == other["key"]
    if distance_m2 >= spacing.spacing_m**2 or (is_same and distance_m2 < _SAME_PLACE_M**2):
        return 0.0, int(is_same)
    share = math.sqrt(distance_m2) / spacing.spacing_m
    return _LEAST_VIOLATION + min(1 - share, share if spacing.per_site > 1 else 1.0), 0


@inner_kernel
def _clash_with_taken(spacing: Spacing, site: np.void) -> tuple[float, int]:
    total, sharing = 0.0, 0
    for other in range(len(spacing.taken)):
        too_close, is_same = _clash(spacing, site, spacing.taken[other])
        total, sharing = total + too_close, sharing + is_same
    return total, sharing


@inner_kernel
def violation(spacing: Spacing, sites: NDArray, poses: Layout, sensor: int, pose: Pose) -> float:
    site = sites[pose.site]
    if pose.type_id == VACANT or (spacing.spacing_m == 0 and spacing.per_site == _UNLIMITED):
        return 0.0
    total, sharing = _clash_with_taken(spacing, site)
    for other in range(len(poses)):
        if other != sensor and poses[other]["type"] != VACANT:
            too_close, is_same = _clash(spacing, site, sites[poses[other]["site"]])
            total, sharing = total + too_close, sharing + is_same
    return total + (sharing >= spacing.per_site)


@kernel
def count_places(spacing: Spacing, sites: NDArray, places: NDArray[np.int64]) -> None:
    """How many new sensors each site can hold beside those that do not move."""
    for index in range(len(sites)):
        total, sharing = _clash_with_taken(spacing, sites[index])
        places[index] = 0 if total > 0 else spacing.per_site - sharing
