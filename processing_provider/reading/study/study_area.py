"""The terrain and the targets of a run, read a window at a time."""

from __future__ import annotations

import functools
from contextlib import contextmanager
from typing import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ....core.domain.listed import ListedTargets
from ....core.domain.sensor import Sensor, SensorType
from ....core.domain.terrain import Terrain, reach_window
from ....core.domain.window import Window
from ....core.runtime.errors import InputError, NothingToWatchError
from ...geo.deployment import MappedSensor
from ...geo.ruler import ruler_of
from ...parameters.inputs import Inputs
from ...parameters.obstacles import OBSTACLES
from ...parameters.sensor import AZIMUTH_NORTH, TARGET_HEIGHT
from ...parameters.terrain import (
    AREA,
    DEM,
    EXTENT,
    GROUND,
    SKIP_BURIED,
    TARGETS,
    WATER_LEVEL,
    WEIGHTS,
)
from ...translation import tr
from ..checks.ground import GroundCheck
from ..checks.overhang import report_overhang
from ..drawings.opening import is_local_drawing
from ..obstacles.drawing import read_obstacles
from ..obstacles.walled import walled_share
from ..radio.land_cover import LandCover, read_land_cover
from ..rasters.band import strips
from ..rasters.cell_size import measure_cells
from ..rasters.heights import open_ground
from ..rasters.landscape import Landscape
from ..rasters.relief import Relief
from ..rasters.working_dem import open_working_dem, require_room_for_cells
from ..targets.area import WatchedArea, read_watched_area
from ..targets.features import read_target_layers
from ..targets.weighing import WatchedFeatures, cell_count_of, window_of
from .hubs import Hubs, read_hubs
from .private_land import PrivateLand, read_private_land


def read_study(inputs: Inputs) -> StudyArea:
    log, dem = inputs.log, open_working_dem(inputs)
    layers = read_target_layers(inputs, dem.grid)
    watched = read_watched_area(inputs, dem.grid)
    if layers:
        watched.keep_to_targets(window_of(layers, dem.grid))
    cell = measure_cells(dem.grid, watched.window, dem.name, log, is_local_drawing(inputs))
    require_room_for_cells(inputs, cell_count_of(layers) if layers else watched.window.cell_count)

    ground = open_ground(inputs) if inputs.is_set(GROUND) else None
    relief = Relief(dem, ground, inputs.optional_number(WATER_LEVEL), watched.window, log)
    shapes = [part for layer in layers for feature in layer for part in feature.parts]
    drawn = read_obstacles(inputs, dem.grid, cell, shapes)
    landscape = Landscape(relief, cell, drawn, inputs.number(TARGET_HEIGHT), log)
    study = StudyArea(
        landscape,
        watched,
        WatchedFeatures(layers, landscape, watched.read_weights, log) if layers else None,
        skips_buried=inputs.flag(SKIP_BURIED) or bool(landscape.walls or layers),
        azimuths_are_true=bool(inputs.choice(AZIMUTH_NORTH)),
        hubs=read_hubs(inputs, dem.grid, cell),
        private=read_private_land(inputs, dem.grid, cell),
        land_cover=read_land_cover(inputs, dem.grid, watched.window),
        walled_share=walled_share(shapes, drawn, landscape.read_taken, cell, log),
        sources=[
            f'{inputs.label(name)} "{inputs.layers[name].name}"'
            for name in (DEM, GROUND, WEIGHTS, AREA, TARGETS, OBSTACLES)
            if name in inputs.layers
        ],
    )
    report_overhang(inputs, dem.grid)
    check = GroundCheck(
        relief, watched.weighted, study.read_given_weights, inputs.number(TARGET_HEIGHT), log
    )
    check.report(any(map(inputs.is_set, (AREA, EXTENT, WEIGHTS, TARGETS))), study.skips_buried)
    return study


class StudyArea:
    """`sources` name the layers that decide what is watched."""

    def __init__(
        self,
        landscape: Landscape,
        watched: WatchedArea,
        targets: WatchedFeatures | None,
        *,
        skips_buried: bool,
        azimuths_are_true: bool,
        hubs: Hubs | None,
        private: PrivateLand | None,
        land_cover: LandCover | None,
        walled_share: float,
        sources: list[str],
    ) -> None:
        self.walled_share = walled_share
        self.landscape, self.relief, self.cell = landscape, landscape.relief, landscape.cell
        self.dem, self.grid = self.relief.dem, self.relief.dem.grid
        self.watched, self.targets, self._sources = watched, targets, sources
        self.skips_buried, self.azimuths_are_true = skips_buried, azimuths_are_true
        self.hubs, self.private, self.land_cover = hubs, private, land_cover
        self.ruler = ruler_of(self.grid)

    @property
    def has_bare_earth(self) -> bool:
        return self.landscape.has_bare_earth

    @property
    def least_need(self) -> float:
        """The lowest pixel density that a target needs, or 0 if none has a need."""
        return self.targets.least_need if self.targets else 0.0

    def listed_in(self, window: Window) -> ListedTargets | None:
        """Counted from its corner."""
        return self.targets.listed.within(window) if self.targets else None

    def read_terrain(self, window: Window) -> Terrain:
        terrain = self.landscape.read_terrain(window)
        if self.land_cover is not None:
            terrain.land_cover = self.land_cover.read(window)
        return terrain

    def joined(self, sensors: Sequence[MappedSensor]) -> list[MappedSensor]:
        """With their runs, if there are hubs."""
        return self.hubs.joined(sensors) if self.hubs else list(sensors)

    def read_water(self, window: Window) -> NDArray[np.bool_] | None:
        """None without a water level."""
        return None if self.relief.water_level_m is None else self.relief.read(window).is_water

    def read_given_weights(self, window: Window) -> NDArray[np.float32] | None:
        """None where every weight is 1."""
        if self.targets is None:
            return self.watched.read_weights(window)
        return self.targets.read_weights(window, with_listed=True)

    def read_weights(self, window: Window) -> NDArray[np.float32] | None:
        """Those that count, but for the `listed` targets'. None where every weight is 1."""
        # Features keep out of obstacles by themselves.
        if self.targets is not None:
            return self.targets.read_weights(window)
        weights = self.read_given_weights(window)
        if not (self.skips_buried and self.has_bare_earth):
            return weights
        weights = np.ones(window.shape, np.float32) if weights is None else weights
        for strip in strips(window.intersection(self.watched.weighted)):
            weights[strip.relative_to(window).slices][self.landscape.read_buried(strip)] = 0
        return weights

    def read_needs(self, window: Window) -> NDArray[np.float32] | None:
        """None where no target has a need."""
        return self.targets.read_needs(window) if self.targets and self.least_need else None

    def with_range_in_use(self, kind: SensorType) -> SensorType:
        return self.targets.with_range_in_use(kind) if self.targets else kind

    def within_reach(self, window: Window, kind: SensorType, crisp: bool) -> Window:
        """The cells that a sensor of that type in `window` could cover, or be covered from."""
        reach_m = kind.reach_m(crisp, least_need=self.least_need)
        grown = reach_window(window, reach_m, self.cell.width_m, self.cell.height_m)
        return grown.intersection(self.grid.window)

    def window_to_map(self, sensors: Sequence[Sensor], crisp: bool) -> Window:
        """What is watched. Features are thin, so there it holds the sensors' whole views too."""
        views = self._views(sensors, crisp) if self.targets else []
        return functools.reduce(Window.union, views, self.watched.window).intersection(
            self.watched.bounds
        )

    def focus(self, sensors: Sequence[Sensor], crisp: bool) -> NDArray[np.int64] | None:
        """The windows, one to a row, outside which there is nothing to map. None for anywhere."""
        if self.targets is None:
            return None
        return np.array([*self.targets.windows, *self._views(sensors, crisp)])

    @contextmanager
    def naming_layers(self) -> Iterator[None]:
        """Add the layers' names where core finds nothing to watch."""
        try:
            yield
        except NothingToWatchError as error:
            message = tr("{error} Check the values, nodata and CRS of: {layers}.")
            raise InputError(message.format(error=error, layers=", ".join(self._sources))) from None

    def _views(self, sensors: Sequence[Sensor], crisp: bool) -> list[Window]:
        views = (self.within_reach(sensor.cell, sensor.kind, crisp) for sensor in sensors)
        return [view for view in views if view.intersection(self.watched.window).cell_count]
