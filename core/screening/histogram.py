"""The worth that each site has in sight, in bins of direction."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import as_int, inner_kernel

# By elevation, bearing and site.
Histogram = NDArray[np.float32]
# Up to this many bins, a vectorised pass for each is faster than adding site by site.
_FEW_BINS = 6


@inner_kernel
def bearing_bin(histogram: Histogram, east_m: float, north_m: float) -> int:
    bearings = histogram.shape[1]
    if bearings == 1:
        return 0
    # The nudge settles a bearing that lies on an edge alike everywhere.
    return int((math.atan2(east_m, north_m) / math.tau + 1 + 1e-9) * bearings) % bearings


@inner_kernel
def add_gains(
    histogram: Histogram,
    bearing: int,
    gains: NDArray[np.float32],
    up_m: NDArray[np.float32],
    flat_m: float,
    bins: NDArray[np.int32],
) -> None:
    """Add each site's gain from a target at that height above it. `bins` is scratch."""
    if len(histogram) == 1:
        add_scaled(histogram[0, bearing], gains, np.float32(1))
        return
    lowest, highest = _elevation_bins(len(histogram), gains, up_m, flat_m, bins)
    if highest - lowest < _FEW_BINS:
        for row in range(lowest, highest + 1):
            _add_in_bin(histogram[row, bearing], gains, bins, np.int32(row))
    else:
        _scatter(histogram, bearing, gains, bins)


@inner_kernel
def _elevation_bins(
    count: int, gains: NDArray, up_m: NDArray, flat_m: float, bins: NDArray[np.int32]
) -> tuple[int, int]:
    """Returns the first and the last that have a gain.

    Bins are even in up / (|up| + flat), which needs no arctangent.
    """
    scale, flat, one = np.float32(0.49999 * count), np.float32(flat_m + 1e-6), np.float32(1)
    lowest, highest = np.int32(count), np.int32(-1)
    for site in range(len(bins)):
        own = np.int32((up_m[site] / (abs(up_m[site]) + flat) + one) * scale)
        bins[site] = own
        lowest = min(lowest, own if gains[site] > 0 else np.int32(count))
        highest = max(highest, own if gains[site] > 0 else np.int32(-1))
    return as_int(lowest), as_int(highest)


@inner_kernel
def _add_in_bin(sums: NDArray, gains: NDArray, bins: NDArray[np.int32], row: np.int32) -> None:
    for site in range(len(sums)):
        sums[site] += gains[site] * np.float32(bins[site] == row)


@inner_kernel
def _scatter(histogram: Histogram, bearing: int, gains: NDArray, bins: NDArray[np.int32]) -> None:
    for site in range(len(gains)):
        histogram[np.uint32(bins[site]), np.uint64(bearing), site] += gains[site]


@inner_kernel
def add_scaled(sums: NDArray, values: NDArray, factor: np.float32) -> None:
    for index in range(len(sums)):
        sums[index] += factor * values[index]
