"""Writes the surface with the obstacles, and the weights without them."""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np

from ...core.runtime.errors import InputError, require_between
from ..job import Job
from ..log import listed
from ..parameters.obstacles import (
    FLAT_ROOFS,
    HEIGHT,
    HEIGHT_FIELD,
    OBSTACLES,
    OUTPUT_SURFACE,
    OUTPUT_WEIGHTS,
    TALLEST_M,
)
from ..reading.obstacles.layer import read_obstacles
from ..reading.obstacles.surface import Surface
from ..reading.rasters.band import strips
from ..reading.rasters.heights import Heights, open_dem
from ..reading.tables.features import Features
from ..reading.targets.area import Targets
from ..translation import tr
from .outputs import Outputs
from .raster import RasterWriter


def write_rasters(job: Job, outputs: Outputs) -> None:
    height_m = job.number(HEIGHT)
    require_between(tr("The height"), height_m, 0, TALLEST_M)
    dem = open_dem(job)
    targets, features = Targets(job, dem.grid), Features(job, OBSTACLES, dem.grid)
    obstacles = read_obstacles(features, dem.grid, job.text(HEIGHT_FIELD), height_m)
    surface = Surface(dem, obstacles, job.flag(FLAT_ROOFS), job.log)
    _write(surface, targets, dem, outputs)

    lost = [obstacle.label for obstacle in surface.without_ground()]
    if len(lost) == len(obstacles):
        message = tr('"{dem}" has only nodata under "{layer}". Use a DEM that covers it.')
        raise InputError(message.format(dem=dem.name, layer=features.layer.name))
    if lost:
        message = tr('Not raised, as "{dem}" has no height there: {features}.')
        job.log.warn(message.format(dem=dem.name, features=listed(lost)))
    job.log.log(tr("Obstacles raised: {:,}.").format(len(obstacles) - len(lost)))


def _write(surface: Surface, targets: Targets, dem: Heights, outputs: Outputs) -> None:
    with ExitStack() as files:
        writers = {
            name: files.enter_context(RasterWriter(outputs.file(name), dem.grid, dem.grid.window))
            for name in (OUTPUT_SURFACE, OUTPUT_WEIGHTS)
            if outputs.wants(name)
        }
        if OUTPUT_SURFACE in writers:
            # Or it would be read in the unit of its CRS, which may be feet.
            writers[OUTPUT_SURFACE].dataset.GetRasterBand(1).SetUnitType("m")
        for strip in strips(dem.grid.window):
            surface_m, taken = surface.read(strip)
            given = targets.read_weights(strip)
            weights = np.where(taken, 0, 1 if given is None else given).astype(np.float32)
            values = {OUTPUT_SURFACE: surface_m, OUTPUT_WEIGHTS: weights}
            for name, writer in writers.items():
                writer.write(strip, values[name])
