"""How high a target must be for some sensor to have a clear line to it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import kernel
from ..visibility import shortfalls_m
from ..visibility.scene import Eye, cell_index, is_in_sector, offset_m
from .extras import Extra
from .footprint import Footprint, eye_of
from .membership import Optics, range_and_slope
from .picture import bearing_span_deg
from .world import OWN, World, target_of


class HeightNeeded(Extra[NDArray[np.float32]]):
    """Metres above the ground. NaN where no sensor is in range, on the map, and faces the cell."""

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(world, model, window)
        self._heights_m = np.full(window.shape, np.nan, np.float32)

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        scene, sensor_type = self.world.scene, sensor.kind
        reach_m, span_deg = (
            sensor_type.reach_m(True, least_need=self.world.least_need),
            sensor_type.hfov_deg / 2,
        )
        if self.model.takes_picture(sensor_type):
            span_deg = bearing_span_deg(span_deg, sensor_type.vfov_deg / 2, sensor.tilt_deg)
        eye = eye_of(scene, sensor, reach_m, span_deg)._replace(target_height_m=0.0)
        box = reach_window(sensor.cell, reach_m, scene.cell_width_m, scene.cell_height_m)
        box = box.intersection(self.window)
        if box.cell_count and not sensor_type.relay:
            own_m = shortfalls_m(scene, eye, box)
            optics = Optics.of(sensor_type, self.model)
            _keep_in_range(self.world, eye, optics, box, own_m.ravel())
            lowest_m = self._heights_m[box.relative_to(self.window).slices]
            np.fmin(lowest_m, own_m, out=lowest_m)

    def result(self) -> NDArray[np.float32]:
        return self._heights_m


@kernel
def _keep_in_range(
    world: World, eye: Eye, optics: Optics, box: Window, heights_m: NDArray[np.float32]
) -> None:
    scene = world.scene
    for row in range(box.top, box.bottom):
        for col in range(box.left, box.right):
            east_m, north_m = offset_m(scene, eye, row, col)
            range_m, _ = range_and_slope(optics, target_of(world, 0.0, row, col, OWN).need)
            is_in_range = optics.min_range_m <= math.sqrt(east_m**2 + north_m**2) <= range_m
            if not (is_in_range and is_in_sector(scene, eye, row, col)):
                heights_m[cell_index(box, row, col)] = np.nan
