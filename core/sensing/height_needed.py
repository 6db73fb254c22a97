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
from ..visibility.scene import Eye, Scene, cell_index, is_in_sector, need_of, offset_m
from .extras import Extra
from .footprint import Footprint, eye_of
from .membership import Optics, range_and_slope
from .picture import bearing_span_deg


class HeightNeeded(Extra[NDArray[np.float32]]):
    """Metres above the ground. NaN where no sensor is in range, on the map, and faces the cell."""

    def __init__(self, scene: Scene, model: Model, window: Window) -> None:
        super().__init__(scene, model, window)
        self._heights_m = np.full(window.shape, np.nan, np.float32)

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        scene, sensor_type = self.scene, sensor.kind
        reach_m, span_deg = (
            sensor_type.reach_m(True, least_need=scene.least_need),
            sensor_type.hfov_deg / 2,
        )
        if self.model.takes_picture(sensor_type):
            span_deg = bearing_span_deg(span_deg, sensor_type.vfov_deg / 2, sensor.tilt_deg)
        eye = eye_of(scene, sensor, reach_m, span_deg)._replace(target_height_m=0.0)
        box = reach_window(sensor.cell, reach_m, scene.cell_width_m, scene.cell_height_m)
        box = box.intersection(self.window)
        if box.cell_count and not sensor_type.relay:
            own_m = shortfalls_m(scene, eye, box)
            _keep_in_range(scene, eye, Optics.of(sensor_type, True), box, own_m.ravel())
            lowest_m = self._heights_m[box.relative_to(self.window).slices]
            np.fmin(lowest_m, own_m, out=lowest_m)

    def result(self) -> NDArray[np.float32]:
        return self._heights_m


@kernel
def _keep_in_range(
    scene: Scene, eye: Eye, optics: Optics, box: Window, heights_m: NDArray[np.float32]
) -> None:
    for row in range(box.top, box.bottom):
        for col in range(box.left, box.right):
            cell, (east_m, north_m) = (
                cell_index(scene.window, row, col),
                offset_m(scene, eye, row, col),
            )
            range_m, _ = range_and_slope(optics, need_of(scene, cell))
            is_in_range = optics.min_range_m <= math.sqrt(east_m**2 + north_m**2) <= range_m
            if not (is_in_range and is_in_sector(scene, eye, row, col)):
                heights_m[cell_index(box, row, col)] = np.nan
