"""Gains by a ray or a path to each of a sample of the targets, where no sweep can tell them.

A signal has no horizon, and screens and facings depend on more than the horizon.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..domain.listed import indices_in
from ..domain.model import Model
from ..domain.sensor import SensorType
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import as_int, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.detection import offset_to, sighting
from ..sensing.membership import Optics
from ..sensing.sightlines import Receiver, over_terrain, receiver_for
from ..sensing.world import Places, World, target_of
from ..visibility.scene import Eye
from .aims import best_aims
from .batches import Screening
from .histogram import Histogram, add_gains, bearing_bin

# About so many targets are drawn in the square round a site, for an error near 1%.
_TARGETS_IN_REACH = 1500


def screen_by_rays(
    model: Model, sensor_type: SensorType, job: Screening, sites: NDArray, monitor: Monitor
) -> NDArray[np.float64]:
    """Rows of the sites' gains, azimuths and tilts."""
    scene, optics = job.world.scene, job.lookout.optics
    receiver = receiver_for(scene, model, sensor_type, is_exact=False)
    reach_m = min(optics.reach_m, receiver.reception.reach_m if receiver else math.inf)
    cell_m = scene.cell_width_m, scene.cell_height_m
    near = reach_window(Window.around(sites["row"], sites["col"]), reach_m, *cell_m)
    near, best = near.intersection(job.targets), np.zeros((3, len(sites)))
    one_view = reach_window(Window.of_cell(0, 0), reach_m, *cell_m)
    if near.cell_count == 0:
        return best
    count = math.ceil(_TARGETS_IN_REACH * max(near.cell_count / one_view.cell_count, 1))
    listed = indices_in(job.world.listed, near)
    world = job.world._replace(listed=job.world.listed[listed])
    worth = np.append(job.worth[near.relative_to(scene.window).slices], job.listed_worth[listed])
    numbers, carried = _draw(worth, count)
    places, scratch = world.places_of(numbers, near), np.empty((2, 1), np.float32)
    for index, (_, row, col, level_m) in enumerate(sites.tolist()):
        checkpoint(monitor, index / len(sites))
        eye = Eye(row, col, level_m, optics.target_height_m, reach_m, 0.0, 180.0)
        histogram, bins = job.aims.new_histogram(1), np.empty(1, np.int32)
        _trace(world, eye, optics, receiver, places, carried, scratch, bins, histogram)
        best[:, index] = best_aims(job.aims, histogram)[:, 0]
    return best


def _draw(worth: NDArray, count: int) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Every target with worth if they are few, and else one from each of `count` equal shares."""
    cells = np.flatnonzero(worth)
    carried = worth.flat[cells].astype(np.float64)
    if len(cells) > count:
        sums = carried.cumsum()
        places = (np.arange(count) + np.random.default_rng(0).random(count)) * (sums[-1] / count)
        drawn, times = np.unique(sums[:-1].searchsorted(places), return_counts=True)
        cells, carried = cells[drawn], times * (sums[-1] / count)
    return cells, carried


@kernel
def _trace(
    world: World,
    eye: Eye,
    optics: Optics,
    receiver: Receiver | None,
    places: Places,
    worth: NDArray[np.float64],
    scratch: NDArray[np.float32],
    bins: NDArray[np.int32],
    histogram: Histogram,
) -> None:
    gain, rise_m, hint = scratch[0], scratch[1], as_int(0)
    for index in range(len(worth)):
        row, col, listed = places.rows[index], places.cols[index], places.listed[index]
        target = target_of(world, optics.target_height_m, row, col, listed)
        offset = offset_to(world.scene, eye, target)
        chance = sighting(world, eye, optics, target, offset)
        if chance > 0:
            through, hint, _ = over_terrain(world.scene, receiver, eye, target, offset, hint)
            gain[0], rise_m[0] = chance * through * worth[index], offset.up_m
            bearing = bearing_bin(histogram, offset.east_m, offset.north_m)
            add_gains(histogram, bearing, gain, rise_m, offset.flat_m, bins)
