"""The chance that a signal gets from a sensor to a cell."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.model import Model
from ...domain.radio import Transceiver
from ...runtime.jit import as_int, inner_kernel, kernel
from ..scene import Eye, Scene, cell_index
from .path_loss import free_space_reach_m, path_loss_db
from .profile import Path, Profile, path_length_m, path_steps
from .wave import Wave

# So many spreads over the budget the chance is under 0.002, which a search drops.
_HOPELESS_SPREADS = 2.9
# An estimate strides over the middle of a profile in about this many steps.
_ESTIMATE_STEPS = 48


class Reception(NamedTuple):
    """When a signal is received, in the form that kernels take."""

    wave: Wave
    budget_db: float
    spread_db: float  # 0 in a crisp model
    hopeless_db: float  # a search takes any greater loss for no signal
    reach_m: float  # free space alone takes that much

    @classmethod
    def of(cls, scene: Scene, model: Model, radio: Transceiver) -> Reception | None:
        """For a sensor with that radio. None where the model goes by sight."""
        if model.signal is None:
            return None
        wave = Wave.of(model.signal.mhz, model.body_radius_m)
        budget_db = float(model.signal.budget_for_db(radio))
        spread_db = model.propagation.spread_in_force_db(len(scene.land_cover) > 0)
        spread_db = 0.0 if model.crisp else float(spread_db)
        hopeless_db = budget_db + _HOPELESS_SPREADS * spread_db
        reach_m = free_space_reach_m(wave, hopeless_db - scene.offset_db)
        return cls(wave, budget_db, spread_db, hopeless_db, reach_m)


@inner_kernel
def path_from(scene: Scene, eye: Eye, row: int, col: int, target_m: float) -> Path:
    """From an eye to a target that high above a cell."""
    height_m = eye.level_m - scene.ground_m[cell_index(scene.window, eye.row, eye.col)]
    return Path(eye.row, eye.col, height_m, row, col, target_m)


@inner_kernel
def chance_of_signal(reception: Reception, loss_db: float) -> float:
    if reception.spread_db == 0:
        return 1.0 if loss_db <= reception.budget_db else 0.0
    if loss_db == 0:  # on the sensor's own cell
        return 1.0
    return 0.5 * math.erfc((loss_db - reception.budget_db) / (reception.spread_db * math.sqrt(2.0)))


@inner_kernel
def signal_along(
    scene: Scene, reception: Reception, path: Path, is_exact: bool, profile: Profile
) -> float:
    """The chance of a signal. Unless it `is_exact`, from part of the profile, for a search."""
    stride, limit_db = as_int(1 + path_steps(path) // _ESTIMATE_STEPS), reception.hopeless_db
    if is_exact:
        stride, limit_db = as_int(1), math.inf if reception.spread_db else limit_db
    elif path_length_m(scene, path) > reception.reach_m:
        return 0.0
    loss_db = path_loss_db(scene, reception.wave, path, stride, limit_db, profile)
    return chance_of_signal(reception, loss_db) if loss_db <= limit_db else 0.0


@kernel
def apply_signal(
    reception: Reception, losses_db: NDArray[np.float64], chances: NDArray[np.float32]
) -> None:
    """Multiply each chance by that of a signal."""
    for index in range(len(chances)):
        chances[index] *= chance_of_signal(reception, losses_db[index])
