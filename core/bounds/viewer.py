"""What a sensor of one type detects if it is aimed at the target, by the exact model."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.problem import Problem
from ..domain.sensor import SensorType
from ..runtime.jit import as_int, inner_kernel
from ..sensing.footprint import sighting
from ..sensing.membership import Optics
from ..visibility.radio.path_loss import path_loss_db
from ..visibility.radio.profile import Profile
from ..visibility.radio.reception import Reception, chance_of_signal, path_from
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index

# Work is counted, not timed, so that every machine decides alike. A unit is about a nanosecond.
_GLANCE_WORK, _RAY_WORK, _STEP_WORK, _SIGNAL_WORK = 8, 36, 4, 500
# A kernel returns after this much, as Cancel is heard only between calls.
CALL_WORK = 30_000_000


class Viewer(NamedTuple):
    """A sensor type, in the form that kernels take."""

    optics: Optics
    height_m: float
    target_height_m: float
    reach_m: float

    @classmethod
    def of(cls, problem: Problem, sensor_type: SensorType) -> Viewer:
        optics = Optics.of(sensor_type, problem.model.crisp)
        lengths_m = sensor_type.height_m, sensor_type.target_height_m, problem.reach_m(sensor_type)
        return cls(optics, *map(float, lengths_m))


class Radio(NamedTuple):
    """Kernels take None in its place for sight, and are then compiled without the path loss."""

    reception: Reception
    profile: Profile


def radio_for(model: Model, scene: Scene) -> Radio | None:
    """Each task needs its own."""
    if model.signal is None:
        return None
    return Radio(Reception.of(model.signal, model), Profile.for_scene(scene))


def sites_for(problem: Problem, viewer: Viewer, sites: NDArray) -> NDArray:
    """The `SITE` records on which that type is inside no obstacle, each with its height."""
    sites = sites.copy()
    sites["height_m"][np.isnan(sites["height_m"])] = viewer.height_m
    if not problem.terrain.has_bare_earth:
        return sites
    return sites[~problem.terrain.buries((sites["row"], sites["col"]), sites["height_m"])]


@inner_kernel
def eye_on(scene: Scene, viewer: Viewer, site: np.void) -> Eye:
    row, col = as_int(site["row"]), as_int(site["col"])
    level_m = scene.ground_m[cell_index(scene.window, row, col)] + site["height_m"]
    return Eye(row, col, level_m, viewer.target_height_m, viewer.reach_m, 0.0, 180.0)


@inner_kernel
def look(
    scene: Scene,
    viewer: Viewer,
    radio: Radio | None,
    eye: Eye,
    row: int,
    col: int,
    hint: int,
    to_beat: float,
) -> tuple[float, int, int]:
    """The chance of detection but for pan and tilt, the next hint for a ray, and the work done."""
    strength, _, up_m = sighting(scene, eye, viewer.optics, row, col)
    if not strength > to_beat:
        return 0.0, hint, _GLANCE_WORK
    steps = max(abs(row - eye.row), abs(col - eye.col))
    if radio is not None:
        reception, path = radio.reception, path_from(scene, eye, row, col)
        limit_db = reception.budget_db if reception.crisp else math.inf
        loss_db = path_loss_db(scene, reception.wave, path, 1, limit_db, radio.profile)
        strength *= chance_of_signal(reception, loss_db)
        return strength, hint, _SIGNAL_WORK + _STEP_WORK * steps
    step = blocking_step(scene, eye, row, col, up_m, hint)
    if step == CLEAR:
        return strength, hint, _RAY_WORK + _STEP_WORK * steps
    walked = step - (hint if hint < steps else 0)
    return 0.0, step, _RAY_WORK + _STEP_WORK * (walked if walked >= 0 else walked + steps)
