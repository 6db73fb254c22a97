"""What a sensor on a site detects of one target if it is aimed there, by one ray or radio path."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..domain.model import Model
from ..domain.sensor import SensorType
from ..runtime.jit import as_int, inner_kernel
from ..visibility.radio.profile import Profile
from ..visibility.radio.reception import Reception, path_from, signal_along
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index
from .detection import Offset
from .membership import Optics
from .world import Target

# Work is counted, not timed, so that every machine decides alike. A unit is about a nanosecond.
_RAY_WORK, _STEP_WORK, _SIGNAL_WORK = 36, 4, 500


class Receiver(NamedTuple):
    """Kernels take None in its place for sight, and are then compiled without the path loss."""

    reception: Reception
    profile: Profile
    is_exact: bool


def receiver_for(
    scene: Scene, model: Model, sensor_type: SensorType, is_exact: bool = True
) -> Receiver | None:
    """Each task needs its own."""
    reception = Reception.of(scene, model, sensor_type.radio)
    return None if reception is None else Receiver(reception, Profile.for_scene(scene), is_exact)


@inner_kernel
def eye_on(scene: Scene, optics: Optics, site: np.void) -> Eye:
    """For a `SITE` record that has its height."""
    row, col = as_int(site["row"]), as_int(site["col"])
    level_m = scene.ground_m[cell_index(scene.window, row, col)] + site["height_m"]
    return Eye(row, col, level_m, optics.target_height_m, optics.reach_m, 0.0, 180.0)


@inner_kernel
def over_terrain(
    scene: Scene, receiver: Receiver | None, eye: Eye, target: Target, offset: Offset, hint: int
) -> tuple[float, int, int]:
    """1 for a clear line, or the chance of a signal. Also the next ray's hint, and the work."""
    steps = max(abs(target.row - eye.row), abs(target.col - eye.col))
    if receiver is not None:
        path = path_from(scene, eye, target.row, target.col, target.height_m)
        chance = signal_along(scene, receiver.reception, path, receiver.is_exact, receiver.profile)
        return chance, hint, _SIGNAL_WORK + _STEP_WORK * steps
    step = blocking_step(scene, eye, target.row, target.col, offset.up_m, hint)
    if step == CLEAR:
        return 1.0, hint, _RAY_WORK + _STEP_WORK * steps
    walked = step - (hint if hint < steps else 0)
    return 0.0, step, _RAY_WORK + _STEP_WORK * (walked if walked >= 0 else walked + steps)
