"""The exact path loss from a sensor to the targets round it: radio's viewshed."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...runtime.jit import as_int, kernel
from ..scene import Eye, Scene, cell_index, is_in_sector
from .path_loss import path_loss_db
from .profile import Profile
from .reception import path_from
from .wave import Wave

# Paths of a thousand cells then take some hundredths of a second a call.
_CELLS_A_CALL = 8192


def losses_db(
    scene: Scene, eye: Eye, wave: Wave, rows: NDArray, cols: NDArray, heights_m: ArrayLike
) -> NDArray[np.float64]:
    """To targets at those heights. NaN on nodata, and outside the eye's reach and sector."""
    if not (scene.window.holds(eye.row, eye.col) and scene.window.holds_each(rows, cols).all()):
        raise IndexError(f"{eye} or a target lies outside {scene.window}")
    ends, profile = np.empty((len(rows), 3)), Profile.for_scene(scene)
    ends[:, 0], ends[:, 1], ends[:, 2] = rows, cols, heights_m
    found_db = np.full(len(ends), np.nan)
    for first in range(0, len(ends), _CELLS_A_CALL):
        some = slice(first, first + _CELLS_A_CALL)
        _fill(scene, eye, wave, ends[some], profile, found_db[some])
    return found_db


@kernel
def _fill(
    scene: Scene, eye: Eye, wave: Wave, ends: NDArray, profile: Profile, found_db: NDArray
) -> None:
    for index in range(len(ends)):
        row, col = int(ends[index, 0]), int(ends[index, 1])
        has_height = not math.isnan(scene.ground_m[cell_index(scene.window, row, col)])
        if has_height and is_in_sector(scene, eye, row, col):
            path = path_from(scene, eye, row, col, ends[index, 2])
            found_db[index] = path_loss_db(scene, wave, path, as_int(1), math.inf, profile)
