"""The finest detail at which any camera shows each cell."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..domain.listed import NO_LISTED
from ..domain.model import Model
from ..domain.sensor import Sensor, SensorType
from ..domain.window import Window
from .extras import Extra
from .footprint import Footprint, VisibleCells
from .world import World

# The lowest band of IEC 62676-4.
_LEAST_USEFUL_PX_PER_M = 20.0
# Keeps the density finite on a target at the lens itself.
_NEAREST_M = 0.1


class BestDensity(Extra[NDArray[np.float32]]):
    """Pixels a metre, or 0. It goes on past a cell's need, to show by how much that is missed."""

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(
            world._replace(listed=NO_LISTED), replace(model, crisp=True, signal=None), window
        )
        self._density = np.zeros(window.cell_count, np.float32)

    @staticmethod
    def reach_m(sensor_type: SensorType, least_need: float) -> float:
        if sensor_type.pixels is None or sensor_type.relay:
            return 0.0
        return max(
            sensor_type.range_m,
            sensor_type.range_for(_LEAST_USEFUL_PX_PER_M),
            sensor_type.range_for(least_need),
        )

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        reach_m = self.reach_m(sensor.kind, self.world.least_need)
        if reach_m == 0:
            return
        far_sighted = replace(sensor, kind=replace(sensor.kind, range_m=reach_m, pixels=None))
        visible = VisibleCells(self.world, far_sighted, self.model, self.window)
        shown = visible.only(visible.footprint(sensor.azimuth_deg, sensor.tilt_deg).chances > 0)
        distances_m = np.linalg.norm(shown.offsets_m()[:, :3], axis=1)
        density = sensor.kind.pixels_per_m_at_1_m / distances_m.clip(_NEAREST_M)
        self._density[shown.cells] = np.maximum(self._density[shown.cells], density)

    def result(self) -> NDArray[np.float32]:
        return self._density.reshape(self.window.shape)
