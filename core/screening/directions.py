"""The worth that each site has in sight, in bins of direction, and the aim that takes in most."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import SensorType
from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.membership import Optics, angular_membership
from ..sensing.picture import axes_of, picture_angles_deg
from ..visibility.scene import wrapped_deg

_BINS_ACROSS_VIEW = 12
_MOST_BEARINGS, _MOST_ELEVATIONS = 360, 256
_TILTS_ACROSS_VIEW = 12
# A bin's membership is the mean of this many points each way, in steps of a quarter.
_POINTS, _LEVELS = 3, 4
# Up to this many bins, a vectorised pass for each is faster than adding site by site.
_FEW_BINS = 4
# Over the worth in a row of bins up to some bearing, `factor` times that is added to a gain.
_TERM = np.dtype([("row", np.int32), ("bearing", np.int32), ("factor", np.float64)])

# By elevation, bearing and site. A spare bearing at the start lets sums be taken in place.
Histogram = NDArray[np.float64]


class Aims(NamedTuple):
    """The aims to try. A view is given by its edges, so its cost does not grow with its width."""

    elevations: int
    bearings: int
    tilts_deg: NDArray[np.float64]
    term_starts: NDArray[np.int64]  # by tilt
    terms: NDArray

    def new_histogram(self, site_count: int) -> Histogram:
        return np.zeros((self.elevations, self.bearings + 1, site_count))


@functools.lru_cache(16)
def aims_of(kind: SensorType, model: Model) -> Aims:
    optics, takes_picture = Optics.of(kind, model.crisp), bool(model.takes_picture(kind))
    # With one angle to choose, finer bins cost little.
    bins = _BINS_ACROSS_VIEW * (1 if kind.pans and kind.tilts else 2)
    bearings = round(bins * 360 / kind.hfov_deg) if kind.pans else 1
    elevations = round(bins * 2 / math.radians(kind.vfov_deg)) if kind.tilts else 1
    shape = min(elevations, _MOST_ELEVATIONS), min(bearings, _MOST_BEARINGS)
    steps = min(math.ceil(_TILTS_ACROSS_VIEW * 90 / kind.vfov_deg), _MOST_ELEVATIONS) * kind.tilts
    # The most level first: they tend to win, and then rule out the others unseen.
    tilts_deg = np.array(sorted(np.arange(-steps, steps + 1) * 90 / max(steps, 1), key=abs))
    terms, memberships = [], np.empty(shape)
    for tilt_deg in tilts_deg:
        _fill_memberships(optics, takes_picture, float(tilt_deg), memberships)
        drops = -np.diff(np.round(memberships * _LEVELS) / _LEVELS, prepend=0, append=0)
        own = np.empty(np.count_nonzero(drops), _TERM)
        (own["row"], own["bearing"]), own["factor"] = np.nonzero(drops), drops[drops != 0]
        terms.append(own)
    starts = np.cumsum([0, *map(len, terms)], dtype=np.int64)
    return Aims(*shape, tilts_deg, starts, np.concatenate(terms))


def best_aims(aims: Aims, histogram: Histogram) -> NDArray[np.float64]:
    """Rows of the sites' gains, azimuths and tilts. It uses up `histogram`."""
    best = np.zeros((3, histogram.shape[2]))
    _choose(aims, histogram, np.empty(histogram.shape[2]), best)
    return best


@inner_kernel
def bearing_bin(histogram: Histogram, east_m: float, north_m: float) -> int:
    bearings = histogram.shape[1] - 1
    if bearings == 1:
        return 1
    # The nudge settles a bearing that lies on an edge alike everywhere.
    return 1 + int((math.atan2(east_m, north_m) / math.tau + 1 + 1e-9) * bearings) % bearings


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
        _add(histogram[0, bearing], gains, 1.0)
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


@kernel
def _fill_memberships(
    optics: Optics, takes_picture: bool, tilt_deg: float, memberships: NDArray[np.float64]
) -> None:
    """For a sensor that faces the middle of the bins."""
    (elevations, bearings), axes = memberships.shape, axes_of(180.0, tilt_deg)
    memberships[:] = 0.0
    for row in range(elevations * _POINTS):
        up = 2 * (row + 0.5) / (elevations * _POINTS) - 1
        flat = 1 - abs(up)
        off_tilt_deg = math.degrees(math.atan2(up, flat)) - tilt_deg
        # A picture's corners lie further from its axis than any of its edges.
        if abs(off_tilt_deg) > 2 * optics.tilt.half_deg + takes_picture * optics.pan.half_deg:
            continue
        for col in range(bearings * _POINTS):
            bearing = math.tau * (col + 0.5) / (bearings * _POINTS)
            right_deg, above_deg = wrapped_deg(math.degrees(bearing) - 180.0), off_tilt_deg
            if takes_picture:
                east, north = flat * math.sin(bearing), flat * math.cos(bearing)
                right_deg, above_deg = picture_angles_deg(axes, east, north, up)
            membership = angular_membership(optics.pan, right_deg)
            membership *= angular_membership(optics.tilt, above_deg)
            memberships[row // _POINTS, col // _POINTS] += membership / _POINTS**2


@kernel
def _choose(aims: Aims, sums: Histogram, gains: NDArray, best: NDArray[np.float64]) -> None:
    bearings, count = aims.bearings, len(gains)
    for row in range(aims.elevations):
        for bearing in range(bearings):
            _add(sums[row, bearing + 1], sums[row, bearing], 1.0)
    for tilt in range(len(aims.tilts_deg)):
        terms = aims.terms[aims.term_starts[tilt] : aims.term_starts[tilt + 1]]
        if not _could_win(terms, sums, gains, best[0]):
            continue
        for turn in range(bearings):
            gains[:] = 0.0
            for term in terms:
                bearing = term["bearing"] + turn
                if bearing > bearings:
                    bearing -= bearings
                    _add(gains, sums[term["row"], bearings], term["factor"])
                _add(gains, sums[term["row"], bearing], term["factor"])
            azimuth_deg = (180 + 360 * turn / bearings) % 360 if bearings > 1 else 0.0
            for site in range(count):
                if gains[site] > best[0, site]:
                    best[0, site], best[1, site] = gains[site], azimuth_deg
                    best[2, site] = aims.tilts_deg[tilt]


@inner_kernel
def _could_win(terms: NDArray, sums: Histogram, bounds: NDArray, best_gains: NDArray) -> bool:
    """Whether the rows that a tilt takes in hold more than the best gain of any site."""
    bounds[:], row = 0.0, -1
    for term in terms:
        if term["row"] != row:
            row = term["row"]
            _add(bounds, sums[row, sums.shape[1] - 1], 1.0)
    could_win = False
    for site in range(len(bounds)):
        could_win |= bounds[site] > best_gains[site]
    return could_win


@inner_kernel
def _add(sums: NDArray, values: NDArray, factor: float) -> None:
    for site in range(len(sums)):
        sums[site] += factor * values[site]
