"""The rules between sensors: the least distance between sites, and the most on one site."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.goal import MAX_SENSORS
from ...domain.problem import Problem
from ...domain.sites import Keys
from ...runtime.jit import inner_kernel, kernel
from ..layout import Layout

_UNLIMITED = 2 * MAX_SENSORS
_SAME_PLACE_M = 0.001
# The breach of two sites that are too close by next to nothing.
_LEAST_VIOLATION = 0.05


class Spacing(NamedTuple):
    spacing_m: float
    per_site: int
    taken: NDArray  # the sites of the sensors that do not move, once for each

    @classmethod
    def of(cls, problem: Problem, fixed: Keys | None = None) -> Spacing:
        taken = problem.existing_sites
        if fixed is not None:
            taken = np.concatenate([taken, problem.site_records(fixed)])
        # Sites at exactly the least distance are allowed, despite rounding.
        spacing_m = problem.min_spacing_m * (1 - 1e-12)
        return cls(spacing_m, min(problem.sensors_per_site or _UNLIMITED, _UNLIMITED), taken)


@inner_kernel
def apart_m2(site: np.void, other: np.void) -> float:
    return (site["south_m"] - other["south_m"]) ** 2 + (site["east_m"] - other["east_m"]) ** 2


@inner_kernel
def _clash(spacing: Spacing, site: np.void, other: np.void) -> tuple[float, int]:
    """How badly two sites break the spacing, and 1 if they are the same.

    The breach falls toward either way out: far enough apart or, if allowed, on one site.
    """
    distance_m2, is_same = apart_m2(site, other), site["key"] == other["key"]
    if distance_m2 >= spacing.spacing_m**2 or (is_same and distance_m2 < _SAME_PLACE_M**2):
        return 0.0, int(is_same)
    share = math.sqrt(distance_m2) / spacing.spacing_m
    return _LEAST_VIOLATION + min(1 - share, share if spacing.per_site > 1 else 1.0), 0


@inner_kernel
def _clash_with_taken(spacing: Spacing, site: np.void) -> tuple[float, int]:
    violation, sharing = 0.0, 0
    for other in range(len(spacing.taken)):
        too_close, is_same = _clash(spacing, site, spacing.taken[other])
        violation, sharing = violation + too_close, sharing + is_same
    return violation, sharing


@inner_kernel
def violation_at(spacing: Spacing, sites: NDArray, poses: Layout, sensor: int, site: int) -> float:
    """How badly a sensor would break the rules on that site; 0 if it would keep them."""
    if spacing.spacing_m == 0 and spacing.per_site == _UNLIMITED:
        return 0.0
    violation, sharing = _clash_with_taken(spacing, sites[site])
    for other in range(len(poses)):
        if other != sensor:
            too_close, is_same = _clash(spacing, sites[site], sites[poses[other]["site"]])
            violation, sharing = violation + too_close, sharing + is_same
    return violation + (sharing >= spacing.per_site)


@kernel
def keeps_to(spacing: Spacing, sites: NDArray, poses: Layout) -> bool:
    for sensor in range(len(poses)):
        if violation_at(spacing, sites, poses, sensor, poses[sensor]["site"]) > 0:
            return False
    return True


@kernel
def count_places(spacing: Spacing, sites: NDArray, places: NDArray[np.int64]) -> None:
    """How many new sensors each site can hold beside those that do not move."""
    for index in range(len(sites)):
        violation, sharing = _clash_with_taken(spacing, sites[index])
        places[index] = 0 if violation > 0 else spacing.per_site - sharing
