"""What one sensor sees by itself, and where it should look: quick enough to follow a mouse."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from .domain.model import Model
from .domain.sensor import Sensor, SensorType
from .domain.window import Window
from .sensing.density import BestDensity
from .sensing.extras import OneShort
from .sensing.footprint import VisibleCells, footprint_of
from .sensing.world import World

_MOST_AIMED_TARGETS = 3000
# From a little above the level down to the steepest that is of use.
_TILTS_DEG = (10, -80)
_FINEST_FIRST_STEP_DEG = 2
# What is covered already counts this much, so a sensor that can add nothing still looks at it.
_SPARE_SHARE = 1e-3


class View(NamedTuple):
    """The rasters lie on `window`. The density is 0 out of sight, and for what is no camera."""

    window: Window
    chances: NDArray[np.float32]
    density_px_per_m: NDArray[np.float32]
    # The listed targets in the window, and the chance of each.
    listed: NDArray
    listed_chances: NDArray[np.float32]


def view_reach_m(sensor_type: SensorType, model: Model, least_need: float = 0.0) -> float:
    """How far from the sensor its view may hold anything."""
    covers_m = sensor_type.reach_m(model.crisp, least_need=least_need)
    return max(covers_m, BestDensity.reach_m(sensor_type, least_need))


def view_of(world: World, sensor: Sensor, model: Model) -> View:
    window = world.scene.window
    footprint = footprint_of(world, sensor, model, window)
    chances = np.zeros(window.cell_count + len(world.listed), np.float32)
    chances[footprint.cells] = footprint.chances
    of_cells, of_listed = np.split(chances, [window.cell_count])
    density = BestDensity(world, model, window)
    density.add(0, sensor, footprint)
    return View(window, of_cells.reshape(window.shape), density.result(), world.listed, of_listed)


def best_aim(
    world: World,
    frame: Window,
    weights: NDArray[np.float32],
    stances: Sequence[Sensor],
    others: Sequence[Sensor],
    model: Model,
) -> Sensor:
    """One of the `stances`, turned to where it adds most to the `others`. The first, if none sees.

    `weights` are those of the cells of `frame`. The world must hold all the sensors.
    """
    short = OneShort(world, model, frame)
    for other in others:
        short.add(0, other, footprint_of(world, other, model, frame))
    residual = np.append(weights, world.listed["weight"]) * (short.result() + _SPARE_SHARE)
    aims = [_aimed(VisibleCells(world, s, model, frame, 180.0), s, residual) for s in stances]
    gain, best = max(aims, key=lambda each: each[0])
    return best if gain > 0 else stances[0]


def _aimed(visible: VisibleCells, sensor: Sensor, residual: NDArray) -> tuple[float, Sensor]:
    """What it adds at its best aim, and the sensor with that aim."""
    wanted = np.flatnonzero(residual[visible.cells] * visible.sightings > 0)
    # Thinning keeps the heaviest, as one gate may outweigh a yard.
    by_weight = wanted[np.argsort(-residual[visible.cells[wanted]], kind="stable")]
    heaviest, rest = np.split(by_weight, [_MOST_AIMED_TARGETS // 10])
    stride = max(len(rest) // _MOST_AIMED_TARGETS, 1)
    counts = np.zeros(len(visible.cells))
    counts[heaviest], counts[rest[::stride]] = 1, stride
    visible = visible.only(counts > 0)
    weights = residual[visible.cells] * counts[counts > 0]

    def gain(aim: tuple[float, float]) -> float:
        return float(visible.footprint(*aim).chances @ weights)

    # Steps of a third of the view miss nothing, and finer ones then centre it.
    kind = sensor.kind
    pan_deg = max(kind.hfov_deg / 3, _FINEST_FIRST_STEP_DEG) * kind.pans
    nod_deg = max(kind.vfov_deg / 3, _FINEST_FIRST_STEP_DEG) * kind.tilts
    azimuths_deg = np.arange(0, 360, pan_deg).tolist() if pan_deg else [sensor.azimuth_deg]
    tilts_deg = np.arange(*_TILTS_DEG, -nod_deg).tolist() if nod_deg else [sensor.tilt_deg]
    best = max(itertools.product(azimuths_deg, tilts_deg), key=gain)
    for share in (0.5, 0.25, 0.1):
        steps = itertools.product((0, -share, share), repeat=2)
        near = [(best[0] + a * pan_deg, np.clip(best[1] + b * nod_deg, -90, 90)) for a, b in steps]
        best = max(near, key=gain)
    return gain(best), replace(sensor, azimuth_deg=best[0], tilt_deg=best[1])
