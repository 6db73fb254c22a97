"""Raises obstacles out of a DEM, and writes that surface and the weights without them."""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np

from ...core.runtime.errors import InputError
from ...core.runtime.monitor import PartMonitor
from ..host.log import Log, listed
from ..outputs.files.destinations import Destinations
from ..outputs.files.raster import RasterWriter
from ..parameters.inputs import Inputs
from ..parameters.obstacles import (
    FILL_OUTLINES,
    FLAT_ROOFS,
    HEIGHT,
    HEIGHT_FIELD,
    OBSTACLES,
    OUTPUT_SURFACE,
    OUTPUT_WEIGHTS,
)
from ..reading.obstacles.drawing import nothing_blocks, read_layers
from ..reading.obstacles.layer import DrawnObstacle, shaped, with_outlines_filled
from ..reading.obstacles.outlines import Occupants
from ..reading.obstacles.surface import Obstacles
from ..reading.rasters.band import strips
from ..reading.rasters.heights import Heights, open_dem
from ..reading.tables.features import Features
from ..reading.targets.area import WatchedArea, read_watched_area
from ..translation import tr

_ON_OUTLINE_CELLS = 0.01


def raise_obstacles(inputs: Inputs, destinations: Destinations) -> None:
    log, dem = inputs.log, open_dem(inputs)
    watched = read_watched_area(inputs, dem.grid)
    given = inputs.vectors(OBSTACLES) or [inputs.vector(OBSTACLES)]
    layers = [Features(layer, dem.grid, log) for layer in given]
    drawn = read_layers(layers, dem.grid, inputs.text(HEIGHT_FIELD), inputs.number(HEIGHT))
    if not drawn:
        raise InputError(nothing_blocks(layers))
    drawn = _without_screens(drawn, log)
    if inputs.flag(FILL_OUTLINES):
        contents = Occupants([each.geometry for each in drawn], [], _ON_OUTLINE_CELLS)
        drawn = with_outlines_filled(drawn, contents, log)
    obstacles = Obstacles(
        shaped(drawn, dem.grid, log), dem.read, dem.grid.window, inputs.flag(FLAT_ROOFS), log
    )
    _write(obstacles, watched, dem, destinations, log)

    lost = obstacles.without_ground()
    if len(lost) == len(obstacles):
        message = tr('"{dem}" has only nodata under "{layer}". Use a DEM that covers it.')
        raise InputError(message.format(dem=dem.name, layer=inputs.layers[OBSTACLES].name))
    obstacles.warn_of_missing_ground(dem.name)
    inputs.log.log(tr("Obstacles raised: {:,}.").format(len(obstacles) - len(lost)))


def _without_screens(drawn: list[DrawnObstacle], log: Log) -> list[DrawnObstacle]:
    solid = [each for each in drawn if not each.is_screen]
    if len(solid) < len(drawn):
        message = tr(
            "A raster cannot hold what is seen under or through, so these are not raised: "
            '{features}. Give them as "Obstacles" to the algorithm that works out the coverage.'
        )
        labels = dict.fromkeys(each.label for each in drawn if each.is_screen)
        message = message.format(features=listed(list(labels)))
        if not solid:
            raise InputError(message)
        log.warn(message)
    return solid


def _write(
    obstacles: Obstacles, watched: WatchedArea, dem: Heights, destinations: Destinations, log: Log
) -> None:
    with ExitStack() as files:
        writers = {
            name: files.enter_context(
                RasterWriter(destinations.file(name), dem.grid, dem.grid.window)
            )
            for name in (OUTPUT_SURFACE, OUTPUT_WEIGHTS)
            if destinations.wants(name)
        }
        if OUTPUT_SURFACE in writers:
            # Or it would be read in the unit of its CRS, which may be feet.
            writers[OUTPUT_SURFACE].dataset.GetRasterBand(1).SetUnitType("m")
        for strip in strips(dem.grid.window):
            ground_m = dem.read(strip)
            surface_m = ground_m.copy()
            progress = PartMonitor(
                log, *np.divide((strip.top, strip.bottom), dem.grid.window.bottom)
            )
            taken = obstacles.raise_in(strip, ground_m, surface_m, progress)
            given = watched.read_weights(strip)
            weights = np.where(taken, 0, 1 if given is None else given).astype(np.float32)
            values = {OUTPUT_SURFACE: surface_m, OUTPUT_WEIGHTS: weights}
            for name, writer in writers.items():
                writer.write(strip, values[name])
