"""What one more sensor would add on each of many sites, on all cores."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..domain.model import Model
from ..domain.radio import Signal
from ..domain.sensor import SensorType
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.monitor import Monitor, SilentMonitor
from ..runtime.workers import Workers
from ..sensing.membership import Optics
from ..sensing.world import World
from ..visibility.scene import Scene
from .aims import aims_of
from .batches import BATCH_LANES, LOOKOUT_SITE, Screening, halves, screen
from .rays import screen_by_rays
from .sweep import EDGE_ENDS_AT, Lookout

# Rays to an octant: enough to rank sites, and enough for gains within a few per cent.
ROUGH_RAYS, FINE_RAYS = 24, 96
# Near obstacles need more rays than a short range has cells.
_SHORT_RANGE_RAYS = 40
# Worth is sampled by rays only if it is spread over at least this share of its window.
_LEAST_SPREAD = 0.1
# A task takes about this many samples, some tenths of a second's work.
_TASK_SAMPLES = 2e8
# Single rays are far slower to trace.
_BY_RAYS_SHARE = 0.05
# Small jobs are still cut, for the cores' sake, but each task pays for a sheet of its own.
_LEAST_TASKS = 4
# Sites this many cells apart share no sheet, unless they reach as far.
_SHEET_SIDE = 1024


class Gains(NamedTuple):
    """For each site, the worth that a sensor there detects at its best aim, and that aim."""

    worth: NDArray[np.float64]
    azimuths_deg: NDArray[np.float64]
    tilts_deg: NDArray[np.float64]


def estimate_gains(
    world: World,
    model: Model,
    sensor_type: SensorType,
    worth: NDArray,
    rows: NDArray,
    cols: NDArray,
    heights_m: ArrayLike,
    workers: Workers,
    monitor: Monitor,
    rays: int = ROUGH_RAYS,
    listed_worth: NDArray = np.empty(0),
) -> Gains:
    """`worth` is what a certain detection adds on each cell of the scene, and 0 on nodata.
    `listed_worth` is the same for each listed target of the world.

    A NaN in `heights_m` is the type's own height. The line of sight is the interpolated one.
    """
    scene, listed = world.scene, world.listed[listed_worth > 0]
    sites = _sites(scene, rows, cols, np.nan_to_num(heights_m, nan=sensor_type.height_m))
    if worth.shape != scene.window.shape:
        raise IndexError(f"Worth of shape {worth.shape} on {scene.window}")
    best = np.zeros((3, len(sites)))
    worthy_rows, worthy_cols = (np.flatnonzero(worth.any(axis=axis)) for axis in (1, 0))
    if len(sites) == 0 or len(worthy_rows) + len(listed) == 0:
        return Gains(*best)
    targets = Window.around(
        np.append(worthy_rows + scene.window.top, listed["row"]),
        np.append(worthy_cols + scene.window.left, listed["col"]),
    )
    optics = Optics.of(sensor_type, model, world.least_need, 1 / (1 + math.exp(EDGE_ENDS_AT)))
    lookout = Lookout(optics, scene.drop_per_m2, int(rays))
    job = Screening(world, worth, listed_worth, targets, lookout, aims_of(sensor_type, model))
    job = job._replace(lookout=lookout._replace(rays=_ray_count(job, sites)))

    work, most_samples = functools.partial(screen, job), _TASK_SAMPLES
    if model.signal or len(listed) or len(world.screens.shapes):
        work = functools.partial(screen_by_rays, model, sensor_type, job)
        most_samples *= _BY_RAYS_SHARE
    fits = functools.partial(_fits_a_task, job, most_samples, len(sites))
    tasks = list(halves(sites, BATCH_LANES, fits))
    results = workers.map(work, tasks, len(tasks), monitor)
    for found, task in zip(results, tasks):
        best[:, task["index"]] = found
    return Gains(*best)


def warm_up_screening() -> None:
    _warm_up(Model())


def warm_up_signal_screening() -> None:
    _warm_up(Model(signal=Signal(1000, 100)))


def _warm_up(model: Model) -> None:
    terrain, cell = Terrain(np.zeros((2, 2))), np.zeros(1, np.int64)
    world, worth = World.of(terrain, model), np.ones(terrain.shape)
    estimate_gains(world, model, SensorType(), worth, cell, cell, 1, Workers(), SilentMonitor())


def _sites(scene: Scene, rows: NDArray, cols: NDArray, heights_m: ArrayLike) -> NDArray:
    window, sites = scene.window, np.empty(len(rows), LOOKOUT_SITE)
    if not window.holds_each(rows, cols).all():
        raise IndexError(f"A site lies outside {window}")
    sites["index"], sites["row"], sites["col"] = np.arange(len(rows)), rows, cols
    ground_m = scene.ground_m.reshape(window.shape)[rows - window.top, cols - window.left]
    sites["level_m"] = ground_m + heights_m
    if not np.isfinite(sites["level_m"]).all():
        raise ValueError("A site lies on nodata")
    return sites


def _ray_count(job: Screening, sites: NDArray) -> int:
    """A ray for each cell at the rim, or fewer if a cell can stand for its neighbours."""
    every_cell = max(*job.steps_from(Window.around(sites["row"], sites["col"])), _SHORT_RANGE_RAYS)
    worth = job.worth[job.targets.relative_to(job.world.scene.window).slices]
    # Kish's effective size: how many equal cells the worth is as good as.
    total, squares = worth.sum(dtype=float), np.einsum("ij,ij", worth, worth, dtype=float)
    if job.world.least_need or total**2 < _LEAST_SPREAD * worth.size * squares:
        return every_cell
    return min(max(job.lookout.rays, job.aims.bearings // 4), every_cell)


def _fits_a_task(job: Screening, most_samples: float, site_count: int, sites: NDArray) -> bool:
    own = Window.around(sites["row"], sites["col"])
    rings = max(job.steps_from(own))
    if max(own.shape) > max(_SHEET_SIDE, 2 * rings):
        return False
    # Choosing an aim costs about as much as a sample for each bin.
    samples = 8 * job.lookout.rays * (rings + 1) + job.aims.elevations * job.aims.bearings
    most = min(most_samples / samples, site_count / _LEAST_TASKS + BATCH_LANES)
    return len(sites) <= max(most, BATCH_LANES)
