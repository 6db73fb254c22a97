"""Gains by radio. A signal has no horizon to sweep, so it is traced to a sample of the worth."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import kernel
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.footprint import sighting
from ..sensing.membership import Optics
from ..visibility.radio.profile import Profile
from ..visibility.radio.reception import Reception, estimated_signal
from ..visibility.scene import Eye, Scene, offset_m
from .aims import best_aims
from .batches import Screening
from .histogram import Histogram, add_gains, bearing_bin

# About so many targets are drawn in the square round a site, for an error near 1%.
_TARGETS_IN_REACH = 1500


class _Sample(NamedTuple):
    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    worth: NDArray[np.float64]


def screen_by_signal(
    reception: Reception, job: Screening, sites: NDArray, monitor: Monitor
) -> NDArray[np.float64]:
    """Rows of the sites' gains, azimuths and tilts."""
    scene, lookout = job.scene, job.lookout
    reach_m = min(lookout.reach_m, reception.reach_m)
    cell_m = scene.cell_width_m, scene.cell_height_m
    near = reach_window(Window.around(sites["row"], sites["col"]), reach_m, *cell_m)
    near, best = near.intersection(job.targets), np.zeros((3, len(sites)))
    one_view = reach_window(Window.of_cell(0, 0), reach_m, *cell_m)
    if near.cell_count == 0:
        return best
    count = math.ceil(_TARGETS_IN_REACH * max(near.cell_count / one_view.cell_count, 1))
    sample = _draw(job.worth[near.relative_to(scene.window).slices], near, count)
    profile, scratch = Profile.for_scene(scene), np.empty((2, 1), np.float32)
    for index, (_, row, col, level_m) in enumerate(sites.tolist()):
        checkpoint(monitor, index / len(sites))
        eye = Eye(row, col, level_m, lookout.target_height_m, reach_m, 0.0, 180.0)
        histogram, bins = job.aims.new_histogram(1), np.empty(1, np.int32)
        _trace(scene, eye, lookout.optics, reception, sample, profile, scratch, bins, histogram)
        best[:, index] = best_aims(job.aims, histogram)[:, 0]
    return best


def _draw(worth: NDArray, window: Window, count: int) -> _Sample:
    """Every cell that has worth if they are few, and else one from each of `count` equal shares."""
    cells = np.flatnonzero(worth)
    carried = worth.flat[cells].astype(np.float64)
    if len(cells) > count:
        sums = carried.cumsum()
        places = (np.arange(count) + np.random.default_rng(0).random(count)) * (sums[-1] / count)
        drawn, times = np.unique(sums[:-1].searchsorted(places), return_counts=True)
        cells, carried = cells[drawn], times * (sums[-1] / count)
    rows, cols = np.divmod(cells.astype(np.int64), window.shape[1])
    return _Sample(rows + window.top, cols + window.left, carried)


@kernel
def _trace(
    scene: Scene,
    eye: Eye,
    optics: Optics,
    reception: Reception,
    sample: _Sample,
    profile: Profile,
    scratch: NDArray[np.float32],
    bins: NDArray[np.int32],
    histogram: Histogram,
) -> None:
    gain, rise_m = scratch[0], scratch[1]
    for target in range(len(sample.worth)):
        row, col = sample.rows[target], sample.cols[target]
        strength, flat_m, rise_m[0] = sighting(scene, eye, optics, row, col)
        if strength > 0:
            strength *= estimated_signal(scene, eye, reception, row, col, profile)
            gain[0] = strength * sample.worth[target]
            east_m, north_m = offset_m(scene, eye, row, col)
            add_gains(
                histogram, bearing_bin(histogram, east_m, north_m), gain, rise_m, flat_m, bins
            )
