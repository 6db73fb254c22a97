"""Raises obstacles out of a DEM, and writes that surface and the weights without them."""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np

from ...core.runtime.errors import InputError, require_between
from ..inputs import Inputs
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
from ..reading.targets.area import WatchedArea, read_watched_area
from ..translation import tr
from ..writing.outputs import Outputs
from ..writing.raster import RasterWriter


def raise_obstacles(inputs: Inputs, outputs: Outputs) -> None:
    height_m = inputs.number(HEIGHT)
    require_between(tr("The height"), height_m, 0, TALLEST_M)
    dem = open_dem(inputs)
    watched = read_watched_area(inputs, dem.grid)
    features = Features(inputs.vector(OBSTACLES), dem.grid, inputs.log)
    obstacles = read_obstacles(features, dem.grid, inputs.text(HEIGHT_FIELD), height_m)
    surface = Surface(dem, obstacles, inputs.flag(FLAT_ROOFS), inputs.log)
    _write(surface, watched, dem, outputs)

    lost = [obstacle.label for obstacle in surface.without_ground()]
    if len(lost) == len(obstacles):
        message = tr('"{dem}" has only nodata under "{layer}". Use a DEM that covers it.')
        raise InputError(message.format(dem=dem.name, layer=features.layer.name))
    if lost:
        message = tr('Not raised, as "{dem}" has no height there: {features}.')
        inputs.log.warn(message.format(dem=dem.name, features=listed(lost)))
    inputs.log.log(tr("Obstacles raised: {:,}.").format(len(obstacles) - len(lost)))


def _write(surface: Surface, watched: WatchedArea, dem: Heights, outputs: Outputs) -> None:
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
            given = watched.read_weights(strip)
            weights = np.where(taken, 0, 1 if given is None else given).astype(np.float32)
            values = {OUTPUT_SURFACE: surface_m, OUTPUT_WEIGHTS: weights}
            for name, writer in writers.items():
                writer.write(strip, values[name])
