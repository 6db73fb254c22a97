"""The screening sweep: a batch of sites at once, each in its own lane of the processor's vectors.

An octant is swept outward, a ring of cells at a time, as in `visibility.sweep`. The horizon is
kept only on a fan of fixed rays, where it is exact, and a target takes it from the two rays
beside it. So shadows keep their edges, which blur if each ring mixes the ring before (XDraw).
Where rays are more than a cell apart, the cell beside each ray stands for those round it.

All sites share the geometry of the rings, so every inner loop runs over the sites, has no branch,
and is vectorised. Each site's sums are taken in one order, and are the same on any processor.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.membership import Optics, range_and_slope
from .histogram import Histogram, add_gains, bearing_bin
from .sheet import (
    NEED,
    SURFACE,
    VOID_M,
    WORTH_ALONG_COLS,
    WORTH_ALONG_ROWS,
    Lanes,
    SweepRasters,
    read,
)

# The soft edge of the range is two parabolas, within 0.02 of the logistic function. They end at
# this argument of it.
EDGE_ENDS_AT = 4.0
_CRISP_PER_M = 1e9
# A horizon that changes faster than this from ray to ray has an edge there, and is not mixed.
_STEEPEST_SLOPE = 1.0
BySite = NDArray[np.float32]


class Lookout(NamedTuple):
    """How the sensor on each site looks."""

    optics: Optics
    drop_per_m2: float
    rays: int  # to an octant


class SweepScratch(NamedTuple):
    levels_m: BySite
    horizons: NDArray[np.float32]  # gradients, by ray and site
    walls: NDArray[np.float32]  # the gradients of two neighbouring cells, by turns
    range_m: BySite
    edge_per_m: BySite
    up_m: BySite
    gains: BySite
    worth_before: NDArray[np.int32]
    bins: NDArray[np.int32]

    @classmethod
    def of(cls, levels_m: BySite, rays: int) -> SweepScratch:
        def floats(*rows: int) -> NDArray[np.float32]:
            return np.empty((*rows, len(levels_m)), np.float32)

        worth_before, bins = np.empty((2, len(levels_m)), np.int32)
        by_site = floats(), floats(), floats(), floats()
        return cls(levels_m, floats(rays + 2), floats(2), *by_site, worth_before, bins)


class _Octant(NamedTuple):
    """An eighth of the view, as steps ahead (k) and aside (j) from a site."""

    is_along_rows: bool  # whether its rings are
    ahead: int  # 1 or -1
    aside: int
    cell_ahead: int  # the moves in the sheet, to the south or the east
    cell_aside: int
    ahead_m: float
    aside_m: float
    last_k: int
    last_j: int


def margin_of(steps: Window, rays: int) -> int:
    """How many cells a sweep may read past `steps`."""
    return 3 * (max(steps) // rays + 2)


@kernel
def sweep(
    sheet: SweepRasters,
    lanes: Lanes,
    steps: Window,
    lookout: Lookout,
    scratch: SweepScratch,
    histogram: Histogram,
) -> None:
    """Add up what the sites see, in the sheet's units of worth.

    `steps` is the most cells up, left, down and right from any of them to a target.
    """
    for site in range(len(scratch.levels_m)):
        _set_range(lookout.optics, 0.0, scratch, site)
    for number in range(8):
        octant = _octant(sheet, steps, number)
        scratch.horizons[:] = VOID_M
        for k in range(min(number, 1), octant.last_k + 1):
            _sweep_ring(sheet, lanes, lookout, octant, k, scratch, histogram)


@inner_kernel
def _octant(sheet: SweepRasters, steps: Window, number: int) -> _Octant:
    south, last_row = (-1, steps.top) if number & 1 else (1, steps.bottom)
    east, last_col = (-1, steps.left) if number & 2 else (1, steps.right)
    rows = south, sheet.width, sheet.cell_height_m, last_row
    cols = east, as_int(1), sheet.cell_width_m, last_col
    ahead, aside = (rows, cols) if number < 4 else (cols, rows)
    return _Octant(
        number < 4, ahead[0], aside[0], ahead[1], aside[1], ahead[2], aside[2], ahead[3], aside[3]
    )


@inner_kernel
def _sweep_ring(
    sheet: SweepRasters,
    lanes: Lanes,
    lookout: Lookout,
    octant: _Octant,
    k: int,
    scratch: SweepScratch,
    histogram: Histogram,
) -> None:
    rays, middle = lookout.rays, k * octant.ahead * octant.cell_ahead
    across_m = math.sqrt(max(lookout.optics.reach_m**2 - (k * octant.ahead_m) ** 2, 0.0))
    last_j = min(k - 1, octant.last_j + k // rays + 1, int(across_m / octant.aside_m))
    worth_layer = WORTH_ALONG_ROWS if octant.is_along_rows else WORTH_ALONG_COLS
    worth_sums = lanes.cells[worth_layer].view(np.int32)
    # Of two octants, the one to the east or south has the axis, and one along rows the diagonal.
    last_own = k if octant.is_along_rows else k - 1
    read(sheet, worth_layer, middle - octant.cell_aside, lanes)
    _take_worth(worth_sums, scratch)

    previous_j, j = -1, 0
    while previous_j <= last_j:
        for own_j in range(max(previous_j + 1, j - 1), j + 1):
            read(sheet, SURFACE, middle + own_j * octant.aside * octant.cell_aside, lanes)
            sink_m = lookout.drop_per_m2 * _flat_m2(octant, k, own_j) + CLEARANCE_M
            wall = scratch.walls[own_j & 1]
            _set_rise(lanes.cells[SURFACE], sink_m, 1 / max(k, 1), scratch.levels_m, wall)
        next_ray = j * rays // max(k, 1) + 1
        next_j = max(-(-next_ray * k // rays), j + 1)
        last = min((j + next_j - 1) // 2, last_own)
        read(
            sheet,
            worth_layer,
            middle + (last if octant.aside > 0 else -last - 1) * octant.cell_aside,
            lanes,
        )
        _take_worth(worth_sums, scratch)
        _look(sheet, lanes, lookout, octant, k, j, scratch, histogram)
        if j > 0:
            for ray in range((j - 1) * rays // k + (j > 1), next_ray):
                _raise_ray(scratch, ray, j, (ray * k - (j - 1) * rays) / rays)
        previous_j, j = j, next_j


@inner_kernel
def _look(
    sheet: SweepRasters,
    lanes: Lanes,
    lookout: Lookout,
    octant: _Octant,
    k: int,
    j: int,
    scratch: SweepScratch,
    histogram: Histogram,
) -> None:
    """Add what is detected of the worth in `scratch.gains`, as if it lay on cell j of ring k."""
    offset = k * octant.ahead * octant.cell_ahead + j * octant.aside * octant.cell_aside
    if sheet.ground_layer != SURFACE:
        read(sheet, sheet.ground_layer, offset, lanes)
    if sheet.has_needs:
        read(sheet, NEED, offset, lanes)
        for site in range(len(scratch.gains)):
            if scratch.gains[site] > 0:
                _set_range(lookout.optics, lanes.cells[NEED, site], scratch, site)
    flat_m2 = _flat_m2(octant, k, j)
    sink_m = lookout.drop_per_m2 * flat_m2 - lookout.optics.target_height_m
    _set_rise(lanes.cells[sheet.ground_layer], sink_m, 1.0, scratch.levels_m, scratch.up_m)
    _detect(lookout, octant, k, j, scratch)
    ahead_m, aside_m = k * octant.ahead * octant.ahead_m, j * octant.aside * octant.aside_m
    east_m, south_m = (aside_m, ahead_m) if octant.is_along_rows else (ahead_m, aside_m)
    bearing = bearing_bin(histogram, east_m, -south_m)
    add_gains(histogram, bearing, scratch.gains, scratch.up_m, math.sqrt(flat_m2), scratch.bins)


@inner_kernel
def _flat_m2(octant: _Octant, k: int, j: int) -> float:
    return (k * octant.ahead_m) ** 2 + (j * octant.aside_m) ** 2


@inner_kernel
def _set_range(optics: Optics, need: float, scratch: SweepScratch, site: int) -> None:
    scratch.range_m[site], slope_per_m = range_and_slope(optics, need)
    scratch.edge_per_m[site] = _CRISP_PER_M if optics.crisp else slope_per_m / EDGE_ENDS_AT


# Each loop over the sites is a function of its own, or LLVM may not vectorise it.
@inner_kernel
def _set_rise(
    heights_m: BySite, sink_m: float, scale: float, levels_m: BySite, rise: BySite
) -> None:
    for site in range(len(rise)):
        rise[site] = (heights_m[site] - levels_m[site] - np.float32(sink_m)) * np.float32(scale)


@inner_kernel
def _take_worth(sums: NDArray[np.int32], scratch: SweepScratch) -> None:
    for site in range(len(sums)):
        scratch.gains[site] = abs(np.float32(np.int32(sums[site] - scratch.worth_before[site])))
        scratch.worth_before[site] = sums[site]


@inner_kernel
def _detect(lookout: Lookout, octant: _Octant, k: int, j: int, scratch: SweepScratch) -> None:
    zero, half, one = np.float32(0), np.float32(0.5), np.float32(1)
    flat_m2, least_m = np.float32(_flat_m2(octant, k, j)), np.float32(lookout.optics.min_range_m)
    k = max(k, 1)
    ray, off = divmod(j * lookout.rays, k)
    near, far, off = (ray, ray + 1, off) if 2 * off <= k else (ray + 1, ray, k - off)
    near_ray, far_ray, ring, share = (
        scratch.horizons[near],
        scratch.horizons[far],
        np.float32(k),
        np.float32(off),
    )
    most = np.float32(_STEEPEST_SLOPE * octant.aside_m / lookout.rays)
    for site in range(len(scratch.gains)):
        up_m = scratch.up_m[site]
        distance_m = np.sqrt(flat_m2 + up_m * up_m)
        inside = (scratch.range_m[site] - distance_m) * scratch.edge_per_m[site]
        inside = min(max(inside, -one), one)
        gain = scratch.gains[site] * (half + inside * (one - half * abs(inside)))
        change = min(max(far_ray[site] - near_ray[site], -most), most)
        is_seen = up_m >= near_ray[site] * ring + change * share
        scratch.gains[site] = gain if is_seen & (distance_m >= least_m) else zero


@inner_kernel
def _raise_ray(scratch: SweepScratch, ray: int, j: int, share: float) -> None:
    """The ray passes that share of the way from cell j - 1 to cell j."""
    before_wall, after_wall = scratch.walls[(j - 1) & 1], scratch.walls[j & 1]
    horizon, before, after = scratch.horizons[ray], np.float32(1 - share), np.float32(share)
    for site in range(len(horizon)):
        horizon[site] = max(horizon[site], before_wall[site] * before + after_wall[site] * after)
