"""What one sensor sees by itself, and in what detail: quick enough to follow a mouse."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .domain.model import Model
from .domain.sensor import Sensor, SensorType
from .domain.terrain import Terrain
from .domain.window import Window
from .sensing.density import BestDensity
from .sensing.footprint import footprint_of
from .sensing.world import World


class View(NamedTuple):
    """The arrays lie on `window`. The density is 0 out of sight, and for what is no camera."""

    window: Window
    chances: NDArray[np.float32]
    density_px_per_m: NDArray[np.float32]


def view_reach_m(sensor_type: SensorType, model: Model, least_need: float = 0.0) -> float:
    """How far from the sensor its view may hold anything."""
    covers_m = sensor_type.reach_m(model.crisp, least_need=least_need)
    return max(covers_m, BestDensity.reach_m(sensor_type, least_need))


def view_of(
    terrain: Terrain,
    window: Window,
    sensor: Sensor,
    model: Model,
    needs: NDArray[np.float32] | None = None,
) -> View:
    """`window` is where `terrain` and `needs` lie among the sensor's rows and columns."""
    world = World.of(terrain, model, window, needs)
    footprint = footprint_of(world, sensor, model, window)
    chances = np.zeros(window.cell_count, np.float32)
    chances[footprint.cells] = footprint.chances
    density = BestDensity(world, model, window)
    density.add(0, sensor, footprint)
    return View(window, chances.reshape(window.shape), density.result())
