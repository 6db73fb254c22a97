"""The exact model at chosen places: what a camera films, and the loss where it was measured."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .domain.model import Model
from .domain.privacy import PERSON_M, PrivateGround, filming_model, filming_type
from .domain.radio import Node
from .domain.sensor import Sensor, SensorType
from .domain.terrain import Terrain
from .domain.window import LONGEST_M, Window
from .sensing.footprint import eye_of, footprint_of
from .sensing.world import World
from .visibility.radio.loss_map import losses_db
from .visibility.radio.wave import Wave
from .visibility.scene import Scene


class Filmed(NamedTuple):
    """Private places in a camera's picture: their cells, and their heights above the ground."""

    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    heights_m: NDArray[np.float64]


def filmed_by(
    terrain: Terrain,
    window: Window,
    sensor: Sensor,
    model: Model,
    private: PrivateGround,
    watched: NDArray,
) -> Filmed:
    """The arrays lie on `window` of the sensor's grid. A cell that is `watched` is not private."""
    weights, windows = private.targets(terrain, watched)
    model, frame = filming_model(model), terrain.window
    camera = replace(sensor, kind=filming_type(sensor.kind, private.px_per_m))
    world = World.of(terrain, model, listed=windows.records)
    targets, chances = footprint_of(world, camera.shifted(-window.top, -window.left), model, frame)
    is_private = np.append(weights, windows.records["weight"])[targets] > 0
    rows, cols, listed = world.places_of(targets[is_private & (chances > 0)], frame)
    # A cell's own target has the index -1.
    heights_m = np.append(windows.records["height_m"], PERSON_M)[listed]
    return Filmed(rows + window.top, cols + window.left, heights_m)


def losses_from_db(
    terrain: Terrain, window: Window, antenna: Node, places: NDArray, mhz: float, model: Model
) -> NDArray[np.float64]:
    """The path loss to `places`, which are rows of a row, a column and a height. NaN on nodata."""
    scene, kind = Scene.of(terrain, model, window), SensorType(height_m=antenna.height_m)
    eye = eye_of(scene, Sensor(antenna.row, antenna.col, kind=kind), LONGEST_M)
    rows, cols = places[:, :2].T.astype(np.int64)
    return losses_db(scene, eye, Wave.of(mhz, model.body_radius_m), rows, cols, places[:, 2])
