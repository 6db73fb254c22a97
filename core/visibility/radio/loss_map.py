"""The exact path loss from a sensor to the cells round it: radio's viewshed."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...domain.window import Window
from ...runtime.jit import as_int, kernel
from ..scene import Eye, Scene, cell_index, is_in_sector
from .path_loss import path_loss_db
from .profile import Profile
from .reception import path_from
from .wave import Wave

# Paths of a thousand cells then take some hundredths of a second a call.
_CELLS_A_CALL = 8192


def loss_map_db(scene: Scene, eye: Eye, wave: Wave, box: Window) -> NDArray[np.float64]:
    """For the flattened `box`. NaN on nodata, and outside the eye's reach and sector."""
    if not scene.window.holds(eye.row, eye.col) or box.intersection(scene.window) != box:
        raise IndexError(f"{eye} or {box} lies outside {scene.window}")
    losses_db, profile = np.full(box.cell_count, np.nan), Profile.for_scene(scene)
    rows_a_call = math.ceil(_CELLS_A_CALL / box.shape[1])
    for top in range(box.top, box.bottom, rows_a_call):
        _fill_rows(
            scene, eye, wave, box, top, min(top + rows_a_call, box.bottom), profile, losses_db
        )
    return losses_db


@kernel
def _fill_rows(
    scene: Scene,
    eye: Eye,
    wave: Wave,
    box: Window,
    top: int,
    bottom: int,
    profile: Profile,
    losses_db: NDArray[np.float64],
) -> None:
    for row in range(top, bottom):
        for col in range(box.left, box.right):
            has_height = not math.isnan(scene.ground_m[cell_index(scene.window, row, col)])
            if has_height and is_in_sector(scene, eye, row, col):
                path = path_from(scene, eye, row, col)
                loss_db = path_loss_db(scene, wave, path, as_int(1), math.inf, profile)
                losses_db[cell_index(box, row, col)] = loss_db
