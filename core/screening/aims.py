"""The aim that takes in most of a histogram of directions."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import SensorType
from ..runtime.jit import inner_kernel, kernel
from ..sensing.detection import Offset, in_view
from ..sensing.membership import Optics
from ..sensing.picture import axes_of
from .histogram import Histogram, add_scaled

_BINS_ACROSS_VIEW = 12
_MOST_BEARINGS, _MOST_ELEVATIONS = 360, 256
_TILTS_ACROSS_VIEW = 8
# A bin's membership is the mean of this many points each way, in steps of a quarter.
_POINTS, _LEVELS = 3, 4
# Over the worth in a row of bins up to some bearing, `factor` times that is added to a gain.
_TERM = np.dtype([("row", np.int32), ("bearing", np.int32), ("factor", np.float32)])


class Aims(NamedTuple):
    """The aims to try. A view is given by its edges, so its cost does not grow with its width."""

    elevations: int
    bearings: int
    tilts_deg: NDArray[np.float64]
    term_starts: NDArray[np.int64]  # by tilt
    terms: NDArray

    def new_histogram(self, site_count: int) -> Histogram:
        return np.zeros((self.elevations, self.bearings, site_count), np.float32)


class _AimScratch(NamedTuple):
    totals: NDArray[np.float32]  # by elevation and site
    gains: NDArray[np.float32]  # by azimuth and site
    by_site: NDArray[np.float32]
    # The histogram and the gains again, with bearing and site as one axis.
    flat_rows: NDArray[np.float32]
    flat_gains: NDArray[np.float32]


@functools.lru_cache(16)
def aims_of(sensor_type: SensorType, model: Model) -> Aims:
    optics = Optics.of(sensor_type, model)
    # With one angle to choose, finer bins cost little.
    bins = _BINS_ACROSS_VIEW * (1 if sensor_type.pans and sensor_type.tilts else 2)
    bearings = round(bins * 360 / sensor_type.hfov_deg) if sensor_type.pans else 1
    elevations = round(bins * 2 / math.radians(sensor_type.vfov_deg)) if sensor_type.tilts else 1
    shape = min(elevations, _MOST_ELEVATIONS), min(bearings, _MOST_BEARINGS)
    steps = (
        min(math.ceil(_TILTS_ACROSS_VIEW * 90 / sensor_type.vfov_deg), _MOST_ELEVATIONS)
        * sensor_type.tilts
    )
    # The most level first: they tend to win, and then rule out the others unseen.
    tilts_deg = np.array(sorted(np.arange(-steps, steps + 1) * 90 / max(steps, 1), key=abs))
    terms, memberships = [], np.empty(shape)
    for tilt_deg in tilts_deg:
        _fill_memberships(optics, float(tilt_deg), memberships)
        drops = -np.diff(np.round(memberships * _LEVELS) / _LEVELS, prepend=0, append=0)
        own = np.empty(np.count_nonzero(drops), _TERM)
        (own["row"], own["bearing"]), own["factor"] = np.nonzero(drops), drops[drops != 0]
        terms.append(own)
    starts = np.cumsum([0, *map(len, terms)], dtype=np.int64)
    return Aims(*shape, tilts_deg, starts, np.concatenate(terms))


def best_aims(aims: Aims, histogram: Histogram) -> NDArray[np.float64]:
    """Rows of the sites' gains, azimuths and tilts. It uses up `histogram`."""
    elevations, bearings, count = histogram.shape
    totals, gains = (np.empty((rows, count), np.float32) for rows in (elevations, bearings))
    flat, best = (histogram.reshape(elevations, -1), gains.ravel()), np.zeros((3, count))
    _choose(aims, histogram, _AimScratch(totals, gains, np.empty(count, np.float32), *flat), best)
    return best


@kernel
def _fill_memberships(optics: Optics, tilt_deg: float, memberships: NDArray[np.float64]) -> None:
    """For a sensor that faces the middle of the bins."""
    (elevations, bearings), axes = memberships.shape, axes_of(180.0, tilt_deg)
    memberships[:] = 0.0
    for row in range(elevations * _POINTS):
        up = 2 * (row + 0.5) / (elevations * _POINTS) - 1
        flat = 1 - abs(up)
        off_tilt_deg = math.degrees(math.atan2(up, flat)) - tilt_deg
        # A picture's corners lie further from its axis than any of its edges.
        if (
            abs(off_tilt_deg)
            > 2 * optics.tilt.half_deg + optics.takes_picture * optics.pan.half_deg
        ):
            continue
        for col in range(bearings * _POINTS):
            bearing = math.tau * (col + 0.5) / (bearings * _POINTS)
            offset = Offset(flat * math.sin(bearing), flat * math.cos(bearing), up, flat)
            membership = in_view(optics, axes, offset)
            memberships[row // _POINTS, col // _POINTS] += membership / _POINTS**2


@kernel
def _choose(
    aims: Aims, histogram: Histogram, scratch: _AimScratch, best: NDArray[np.float64]
) -> None:
    (elevations, bearings, count), (totals, gains, greatest, sums, flat_gains) = (
        histogram.shape,
        scratch,
    )
    for row in range(elevations):
        _accumulate(histogram[row], totals[row])
    for tilt in range(len(aims.tilts_deg)):
        terms = aims.terms[aims.term_starts[tilt] : aims.term_starts[tilt + 1]]
        if not _could_win(terms, totals, greatest, best[0]):
            continue
        # What the trend of each row adds, whatever the azimuth.
        greatest[:] = 0
        for term in terms:
            add_scaled(
                greatest,
                totals[term["row"]],
                np.float32(term["factor"] * term["bearing"] / bearings),
            )
        for turn in range(bearings):
            gains[turn] = 0
            add_scaled(gains[turn], greatest, np.float32(1))
        for term in terms:
            row, cut = sums[term["row"]], (term["bearing"] - 1) % bearings * count
            add_scaled(flat_gains[: len(row) - cut], row[cut:], term["factor"])
            add_scaled(flat_gains[len(row) - cut :], row[:cut], term["factor"])
        _keep_best(gains, greatest, aims.tilts_deg[tilt], best)


@inner_kernel
def _accumulate(row: NDArray[np.float32], total: NDArray[np.float32]) -> None:
    """Turn bins into running sums less their even trend, so that they join up round the circle."""
    for bearing in range(1, len(row)):
        add_scaled(row[bearing], row[bearing - 1], np.float32(1))
    total[:] = 0
    add_scaled(total, row[len(row) - 1], np.float32(1))
    for bearing in range(len(row)):
        add_scaled(row[bearing], total, np.float32(-(bearing + 1) / len(row)))


@inner_kernel
def _could_win(terms: NDArray, totals: NDArray, bounds: NDArray, best_gains: NDArray) -> bool:
    """Whether the rows that a tilt takes in hold more than the best gain of any site."""
    bounds[:], row = 0, -1
    for term in terms:
        if term["row"] != row:
            row = term["row"]
            add_scaled(bounds, totals[row], np.float32(1))
    could_win = False
    for site in range(len(bounds)):
        could_win |= bounds[site] > best_gains[site]
    return could_win


@inner_kernel
def _keep_best(gains: NDArray, greatest: NDArray, tilt_deg: float, best: NDArray) -> None:
    greatest[:] = 0
    for turn in range(len(gains)):
        _raise_to(greatest, gains[turn])
    for site in range(len(greatest)):
        if greatest[site] > best[0, site]:
            turn = 0
            while gains[turn, site] < greatest[site]:
                turn += 1
            best[0, site], best[2, site] = greatest[site], tilt_deg
            best[1, site] = (180 + 360 * turn / len(gains)) % 360 if len(gains) > 1 else 0.0


@inner_kernel
def _raise_to(greatest: NDArray, values: NDArray) -> None:
    for site in range(len(greatest)):
        greatest[site] = max(greatest[site], values[site])
