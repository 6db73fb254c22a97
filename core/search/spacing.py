"""The rules between sensors: the least distance between sites, and the most on one site."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ..errors import InputError
from ..jit import inner_kernel, kernel
from ..problem import MAX_SENSORS, Problem
from ..sites import NO_KEYS, Keys
from .layout import Layout

_UNLIMITED = 2 * MAX_SENSORS
_SAME_PLACE_M = 0.001
# Up to this many sites are packed with care; more are packed row by row.
_FEW_SITES = 3000
_MOST_SITES_TO_PACK = 4 * 10**6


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
def _places_used(rules: Rules, site: NDArray, other: NDArray) -> int:
    """How many of a site's places a sensor on `other` takes: none, one, or all."""
    apart_m2 = (site["south_m"] - other["south_m"]) ** 2 + (site["east_m"] - other["east_m"]) ** 2
    same_site = site["key"] == other["key"]
    if apart_m2 < rules.spacing_m**2 and not (same_site and apart_m2 < _SAME_PLACE_M**2):
        return _UNLIMITED
    return 1 if same_site else 0


@inner_kernel
def _places_left(rules: Rules, site: NDArray) -> int:
    left = rules.per_site
    for other in range(len(rules.taken)):
        left -= _places_used(rules, site, rules.taken[other])
    return left


@inner_kernel
def may_move(rules: Rules, sites: NDArray, poses: Layout, sensor: int, site: int) -> bool:
    if site == poses[sensor]["site"] or (rules.spacing_m == 0 and rules.per_site == _UNLIMITED):
        return True
    left = _places_left(rules, sites[site])
    for other in range(len(poses)):
        if other != sensor:
            left -= _places_used(rules, sites[site], sites[poses[other]["site"]])
    return left > 0


@kernel
def _count_places(rules: Rules, sites: NDArray, places: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        places[index] = _places_left(rules, sites[index])


def room_for(problem: Problem) -> Keys:
    """Sites for the new sensors that obey the rules; fewer than all if no more were found."""
    terrain, rules, best = problem.terrain, Rules.of(problem), NO_KEYS
    stride = max(math.isqrt(len(problem.sites) // _FEW_SITES), 1)
    while True:
        keys = problem.sites.spread(terrain, terrain.window, stride, summits=False)
        packed = _pack(rules, problem.site_records(keys), problem.sensor_count)
        best = max(best, packed, key=len)
        if len(best) == problem.sensor_count or stride == 1 or len(keys) > _MOST_SITES_TO_PACK // 4:
            return best
        stride //= 2


def no_room_error(problem: Problem, room: int) -> InputError:
    rules, remedies = [], ["place fewer sensors", "allow more sites"]
    if problem.sensors_per_site is not None:
        rules.append(f"at most {problem.sensors_per_site:,} on a site (SENSORS_PER_SITE)")
        remedies.append("allow more sensors on a site")
    if problem.min_spacing_m > 0:
        rules.append(f"sites at least {problem.min_spacing_m:g} m apart (MIN_SPACING)")
        remedies.append("lower the minimum spacing")
    existing = f" beside the {len(problem.existing):,} existing" if problem.existing else ""
    return InputError(
        f"Room was found for only {room:,} of the {problem.sensor_count:,} new sensors{existing}, "
        f"on {len(problem.sites):,} usable sites with {' and '.join(rules)}. "
        f"Either {', '.join(remedies[:-1])}, or {remedies[-1]}."
    )


def _pack(rules: Rules, sites: NDArray, count: int) -> Keys:
    places: NDArray = np.empty(len(sites), np.int64)
    _count_places(rules, sites, places)
    sites, places = sites[places > 0], places[places > 0].clip(max=count)
    if rules.spacing_m > 0 and len(sites):
        points_m = np.column_stack([sites["south_m"], sites["east_m"]])
        packings = [_pack_in_rows(points_m, places, rules.spacing_m, count)]
        if places[packings[0]].sum() < count and len(sites) <= 4 * _FEW_SITES:
            packings.append(_pack_loneliest_first(points_m, rules.spacing_m))
        chosen = max(packings, key=lambda packing: places[packing].sum())
        sites, places = sites[chosen], places[chosen]
    enough = np.cumsum(places).searchsorted(count) + 1
    return np.repeat(sites["key"][:enough], places[:enough])[:count]


def _pack_in_rows(points_m: NDArray, places: NDArray, spacing_m: float, count: int) -> list[int]:
    """Each site in reading order that is still free. On open ground that is a dense packing."""
    tree, free, chosen = cKDTree(points_m), np.ones(len(points_m), bool), []
    for index in np.lexsort(points_m.T[::-1]).tolist():
        if free[index]:
            chosen.append(index)
            count -= places[index]
            if count <= 0:
                break
            free[tree.query_ball_point(points_m[index], spacing_m)] = False
    return chosen


def _pack_loneliest_first(points_m: NDArray, spacing_m: float) -> list[int]:
    """Always the free site that rules out the fewest others."""
    tree, free, chosen = cKDTree(points_m), np.ones(len(points_m), bool), []
    rivals = tree.query_ball_point(points_m, spacing_m, return_length=True)
    while free.any():
        chosen.append(int(np.flatnonzero(free)[rivals[free].argmin()]))
        for ruled_out in tree.query_ball_point(points_m[chosen[-1]], spacing_m):
            if free[ruled_out]:
                free[ruled_out] = False
                rivals[tree.query_ball_point(points_m[ruled_out], spacing_m)] -= 1
    return chosen
