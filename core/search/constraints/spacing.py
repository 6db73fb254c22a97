"""The rules between sensors: the least distance between sites, and the most on one site."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import MAX_SENSORS, Problem
from ...domain.sites import Keys
from ...runtime.jit import inner_kernel, kernel
from ..layout import Layout

_UNLIMITED = 2 * MAX_SENSORS
_SAME_PLACE_M = 0.001
# The breach of two sites that are too close by next to nothing.
_LEAST_BREACH = 0.05


class Rules(NamedTuple):
    spacing_m: float
    per_site: int
    taken: NDArray  # the sites of the sensors that do not move, once for each

    @classmethod
    def of(cls, problem: Problem, fixed: Keys | None = None) -> Rules:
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
def _clash(rules: Rules, site: np.void, other: np.void) -> tuple[float, int]:
    """How badly two sites break the spacing, and 1 if they are the same.

    The breach falls toward either way out: far enough apart or, if allowed, on one site.
    """
    distance_m2, is_same = apart_m2(site, other), site["key"] == other["key"]
    if distance_m2 >= rules.spacing_m**2 or (is_same and distance_m2 < _SAME_PLACE_M**2):
        return 0.0, int(is_same)
    share = math.sqrt(distance_m2) / rules.spacing_m
    return _LEAST_BREACH + min(1 - share, share if rules.per_site > 1 else 1.0), 0


@inner_kernel
def _clash_with_taken(rules: Rules, site: np.void) -> tuple[float, int]:
    breach, sharing = 0.0, 0
    for other in range(len(rules.taken)):
        too_close, is_same = _clash(rules, site, rules.taken[other])
        breach, sharing = breach + too_close, sharing + is_same
    return breach, sharing


@inner_kernel
def breach_at(rules: Rules, sites: NDArray, poses: Layout, sensor: int, site: int) -> float:
    """How badly a sensor would break the rules on that site; 0 if it would keep them."""
    if rules.spacing_m == 0 and rules.per_site == _UNLIMITED:
        return 0.0
    breach, sharing = _clash_with_taken(rules, sites[site])
    for other in range(len(poses)):
        if other != sensor:
            too_close, is_same = _clash(rules, sites[site], sites[poses[other]["site"]])
            breach, sharing = breach + too_close, sharing + is_same
    return breach + (sharing >= rules.per_site)


@kernel
def keeps_to(rules: Rules, sites: NDArray, poses: Layout) -> bool:
    for sensor in range(len(poses)):
        if breach_at(rules, sites, poses, sensor, poses[sensor]["site"]) > 0:
            return False
    return True


@kernel
def count_places(rules: Rules, sites: NDArray, places: NDArray[np.int64]) -> None:
    """How many new sensors each site can hold beside those that do not move."""
    for index in range(len(sites)):
        breach, sharing = _clash_with_taken(rules, sites[index])
        places[index] = 0 if breach > 0 else rules.per_site - sharing
