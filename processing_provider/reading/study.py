"""The terrain and the targets of a run, read a window at a time."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

from ...core.domain.terrain import Terrain
from ...core.domain.window import Window
from ...core.runtime.errors import InputError, NothingToWatchError
from ..inputs import Inputs
from ..log import Log
from ..mapped.ruler import Ruler
from ..parameters.sensor import AZIMUTH_NORTH, TARGET_HEIGHT
from ..parameters.terrain import AREA, DEM, EXTENT, GROUND, SKIP_BURIED, WATER_LEVEL, WEIGHTS
from ..translation import tr
from .checks.ground import GroundCheck
from .checks.overhang import report_overhang
from .rasters.cell_size import measure_cells
from .rasters.heights import open_dem, open_ground
from .rasters.relief import Relief
from .targets.area import WatchedArea, read_watched_area


def read_study(inputs: Inputs) -> Study:
    dem = open_dem(inputs)
    watched = read_watched_area(inputs, dem.grid)
    ground = open_ground(inputs, dem) if inputs.is_set(GROUND) else None
    water_level_m = inputs.optional_number(WATER_LEVEL)
    study = Study(
        Relief(dem, ground, water_level_m, watched.window, inputs.log),
        watched,
        inputs.log,
        target_height_m=inputs.number(TARGET_HEIGHT),
        skips_buried=inputs.flag(SKIP_BURIED),
        azimuths_are_true=bool(inputs.choice(AZIMUTH_NORTH)),
        sources=[
            f'{inputs.label(name)} "{inputs.layers[name].name}"'
            for name in (DEM, GROUND, WEIGHTS, AREA)
            if name in inputs.layers
        ],
    )
    report_overhang(inputs, dem.grid)
    check = GroundCheck(study.relief, watched, inputs.number(TARGET_HEIGHT), inputs.log)
    check.report(any(map(inputs.is_set, (AREA, EXTENT, WEIGHTS))), study.skips_buried)
    return study


class Study:
    """`sources` name the layers that decide what is watched."""

    def __init__(
        self,
        relief: Relief,
        watched: WatchedArea,
        log: Log,
        *,
        target_height_m: float,
        skips_buried: bool,
        azimuths_are_true: bool,
        sources: list[str],
    ) -> None:
        self.relief, self.dem, self.grid = relief, relief.dem, relief.dem.grid
        self.watched, self._sources = watched, sources
        self._target_height_m, self.skips_buried = target_height_m, skips_buried
        self.azimuths_are_true = azimuths_are_true
        self.cell = measure_cells(self.grid, watched.window, self.dem.name, log)
        self.ruler = Ruler(self.grid)

    @property
    def has_bare_earth(self) -> bool:
        return self.relief.has_bare_earth

    def read_terrain(self, window: Window) -> Terrain:
        surface_m, ground_m, _ = self.relief.read(window)
        return Terrain(surface_m, self.cell.width_m, self.cell.height_m, ground_m)

    def read_water(self, window: Window) -> NDArray[np.bool_] | None:
        """None without a water level."""
        return None if self.relief.water_level_m is None else self.relief.read(window).is_water

    def read_weights(self, window: Window) -> NDArray[np.float32] | None:
        """Those that count. None where every weight is 1."""
        weights = self.watched.read_weights(window)
        if not (self.skips_buried and self.has_bare_earth):
            return weights
        is_free = ~self.buried(self.read_terrain(window))
        return is_free.astype(np.float32) if weights is None else weights * is_free

    def buried(self, terrain: Terrain) -> NDArray[np.bool_]:
        """The cells whose targets lie inside an obstacle."""
        return terrain.buries(..., self._target_height_m)

    @contextmanager
    def naming_layers(self) -> Iterator[None]:
        """Add the layers' names where core finds nothing to watch."""
        try:
            yield
        except NothingToWatchError as error:
            message = tr("{error} Check the values, nodata and CRS of: {layers}.")
            raise InputError(message.format(error=error, layers=", ".join(self._sources))) from None
