"""Finds room for the new sensors under the rules on spacing, whatever they would cover."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ...domain.problem import Problem
from ...domain.sites import NO_KEYS, Keys
from ...runtime.errors import InputError
from ...runtime.jit import inner_kernel, kernel
from ...runtime.monitor import Monitor, checkpoint
from .scope import Scope
from .spacing import Spacing, apart_m2, count_places, state_for

# Packing starts on few sites and takes ever more. The two ways to pack can afford so many.
_FIRST_SITES, _MOST_SITES_TO_SHUFFLE, _MOST_SITES_TO_PACK = 3000, 15_000, 10**6
# Sites looked at by one call of the kernel, and the calls before a packing is given up.
_VISITS_PER_CALL, _CALLS = 10**7, 20
# How often a shuffle takes any site, and not one that displaces just one other.
_KICKS = 0.01


def feasible_sites(problem: Problem, monitor: Monitor) -> Keys:
    """Sites for the new sensors that obey the rules; fewer than all if no more were found."""
    terrain, best = problem.terrain, NO_KEYS
    stride = max(math.isqrt(len(problem.sites) // _FIRST_SITES), 1)
    while True:
        checkpoint(monitor, 0.0)
        keys = problem.sites.spread(terrain, terrain.window, stride, summits=False)
        sites = problem.site_records(keys)
        packed = _pack(state_for(Scope(problem, sites)), sites, problem.sensor_count, monitor)
        best = max(best, packed, key=len)
        if len(best) == problem.sensor_count or stride == 1 or 4 * len(keys) > _MOST_SITES_TO_PACK:
            return best
        stride //= 2


def infeasible_error(problem: Problem, room: int) -> InputError:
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


def _pack(spacing: Spacing, sites: NDArray, count: int, monitor: Monitor) -> Keys:
    places: NDArray = np.empty(len(sites), np.int64)
    count_places(spacing, sites, places)
    sites, places = sites[places > 0], places[places > 0].clip(max=count)
    if spacing.spacing_m > 0 and len(sites):
        chosen = _pack_in_rows(sites, places, spacing.spacing_m, count, monitor)
        if places[chosen].sum() < count and len(sites) <= _MOST_SITES_TO_SHUFFLE:
            shuffled = _pack_by_shuffling(sites, places, spacing.spacing_m, count, monitor)
            chosen = max(chosen, shuffled, key=lambda packing: places[packing].sum())
        sites, places = sites[chosen], places[chosen]
    enough = np.cumsum(places).searchsorted(count) + 1
    return np.repeat(sites["key"][:enough], places[:enough])[:count]


def _pack_in_rows(
    sites: NDArray, places: NDArray, spacing_m: float, count: int, monitor: Monitor
) -> NDArray:
    """Each site in reading order that is still free. On open ground that is a dense packing."""
    points_m = np.column_stack([sites["south_m"], sites["east_m"]])
    tree = cKDTree(points_m, balanced_tree=False, compact_nodes=False)
    free, chosen = np.ones(len(sites), bool), np.zeros(len(sites), bool)
    for index in np.lexsort(points_m.T[::-1]).tolist():
        if free[index] and count > 0:
            checkpoint(monitor, 0.0)
            chosen[index], count = True, count - places[index]
            free[tree.query_ball_point(points_m[index], spacing_m)] = False
    return chosen


def _pack_by_shuffling(
    sites: NDArray, places: NDArray, spacing_m: float, count: int, monitor: Monitor
) -> NDArray:
    """A plateau search for the largest set of sites that are all far enough apart."""
    generator, rivals = np.random.default_rng(0), np.zeros(len(sites), np.int64)
    chosen, best = np.zeros((2, len(sites)), bool)
    for _ in range(_CALLS):
        checkpoint(monitor, 0.0)
        draws = generator.random((_VISITS_PER_CALL // (3 * len(sites) + 1000), 2))
        _shuffle(sites, spacing_m, draws, chosen, rivals, best)
        if places[best].sum() >= count:
            break
    return best


@kernel
def _shuffle(
    sites: NDArray,
    spacing_m: float,
    draws: NDArray[np.float64],
    chosen: NDArray[np.bool_],
    rivals: NDArray[np.int64],
    best: NDArray[np.bool_],
) -> None:
    """Take a free site, or else swap one in. `rivals` counts the chosen sites too close to each."""
    size = best_size = 0
    for site in range(len(sites)):
        size, best_size = size + chosen[site], best_size + best[site]
    for step in range(len(draws)):
        newcomer = first = int(draws[step, 0] * len(sites))
        if draws[step, 1] > _KICKS:
            for offset in range(len(sites)):
                site = first + offset - len(sites) * (first + offset >= len(sites))
                if not chosen[site] and (chosen[newcomer] or rivals[site] < rivals[newcomer]):
                    newcomer = site
        for site in range(len(sites)):
            if chosen[site] and apart_m2(sites[site], sites[newcomer]) < spacing_m**2:
                size += _toggle(sites, spacing_m, site, chosen, rivals)
        size += _toggle(sites, spacing_m, newcomer, chosen, rivals)
        if size > best_size:
            best_size = size
            for site in range(len(sites)):
                best[site] = chosen[site]


@inner_kernel
def _toggle(
    sites: NDArray, spacing_m: float, site: int, chosen: NDArray[np.bool_], rivals: NDArray
) -> int:
    change, chosen[site] = -1 if chosen[site] else 1, not chosen[site]
    for other in range(len(sites)):
        rivals[other] += change * (apart_m2(sites[site], sites[other]) < spacing_m**2)
    return change
