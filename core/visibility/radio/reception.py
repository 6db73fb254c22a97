"""The chance that a signal gets from a sensor to a cell."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.model import Model
from ...domain.radio import Signal
from ...runtime.jit import as_int, inner_kernel, kernel
from ..scene import Eye, Scene, cell_index
from .path_loss import free_space_reach_m, path_loss_db
from .profile import Path, Profile, path_length_m, path_steps
from .wave import Wave

# The standard deviation of the loss from place to place.
SPREAD_DB = 5.5
# This far over the budget the chance is under 0.002, which a search drops.
_HOPELESS_DB = 2.9 * SPREAD_DB
# An estimate strides over the middle of a profile in about this many steps.
_ESTIMATE_STEPS = 48


class Reception(NamedTuple):
    """When a signal is received, in the form that kernels take."""

    wave: Wave
    budget_db: float
    crisp: bool
    hopeless_db: float  # a search takes any greater loss for no signal
    reach_m: float  # free space alone takes that much

    @classmethod
    def of(cls, signal: Signal, model: Model) -> Reception:
        wave = Wave.of(signal.mhz, model.body_radius_m)
        budget_db, crisp = float(signal.budget_db), bool(model.crisp)
        hopeless_db = budget_db + (0.0 if crisp else _HOPELESS_DB)
        return cls(wave, budget_db, crisp, hopeless_db, free_space_reach_m(wave, hopeless_db))


@inner_kernel
def path_from(scene: Scene, eye: Eye, row: int, col: int) -> Path:
    """From an eye to the target on a cell."""
    height_m = eye.level_m - scene.ground_m[cell_index(scene.window, eye.row, eye.col)]
    return Path(eye.row, eye.col, height_m, row, col, eye.target_height_m)


@inner_kernel
def chance_of_signal(reception: Reception, loss_db: float) -> float:
    if reception.crisp:
        return 1.0 if loss_db <= reception.budget_db else 0.0
    if loss_db == 0:  # on the sensor's own cell
        return 1.0
    return 0.5 * math.erfc((loss_db - reception.budget_db) / (SPREAD_DB * math.sqrt(2.0)))


@inner_kernel
def estimated_signal(
    scene: Scene, eye: Eye, reception: Reception, row: int, col: int, profile: Profile
) -> float:
    """The chance of a signal on a cell, from part of the profile. For searches only."""
    path, limit_db = path_from(scene, eye, row, col), reception.hopeless_db
    if path_length_m(scene, path) > reception.reach_m:
        return 0.0
    stride = as_int(1 + path_steps(path) // _ESTIMATE_STEPS)
    loss_db = path_loss_db(scene, reception.wave, path, stride, limit_db, profile)
    return chance_of_signal(reception, loss_db) if loss_db <= limit_db else 0.0


@kernel
def apply_signal(
    reception: Reception, losses_db: NDArray[np.float64], chances: NDArray[np.float32]
) -> None:
    """Multiply each chance by that of a signal."""
    for index in range(len(chances)):
        chances[index] *= chance_of_signal(reception, losses_db[index])
