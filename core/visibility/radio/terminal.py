"""The loss round a low antenna: Recommendation ITU-R P.2108, section 3.1."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...domain.radio import Surroundings
from ...domain.terrain import CLEARANCE_M
from ...runtime.jit import as_float, as_int, inner_kernel
from ..scene import Scene, cell_index
from .wave import Wave

_LOWEST_ANTENNA_M = 1.0
# The height of the clutter, by `Surroundings`.
_CLUTTER_M = np.array([0.0, 10.0, 10.0, 15.0, 20.0])
_OPEN = int(Surroundings.OPEN)
_STREET_M = 27.0
# Within this distance of an antenna under the surface, the terminal loss stands for that surface.
_NEAR_M = 100.0


class Terminal(NamedTuple):
    """One end of a path."""

    height_m: float  # lifted to the top of its clutter
    loss_db: float
    bare_m: float  # how far from it the profile is the ground's


@inner_kernel
def terminal_at(scene: Scene, wave: Wave, row: int, col: int, height_m: float) -> Terminal:
    cell, surroundings = np.uint64(cell_index(scene.window, row, col)), scene.surroundings
    if len(scene.land_cover) and scene.land_cover[cell]:
        surroundings = as_int(scene.land_cover[cell])
    clutter_m = _CLUTTER_M[surroundings]
    cover_m = as_float(scene.surface_m[cell]) - scene.ground_m[cell]
    is_under = cover_m - CLEARANCE_M > height_m
    clutter_m, height_m = cover_m if is_under else clutter_m, max(height_m, _LOWEST_ANTENNA_M)
    if height_m >= clutter_m:
        return Terminal(height_m, 0.0, 0.0)
    if surroundings == _OPEN and not is_under:
        return Terminal(clutter_m, wave.height_gain_db * math.log10(clutter_m / height_m), 0.0)
    depth_m = clutter_m - height_m
    nu = 0.342 * math.sqrt(wave.mhz / 1000 * depth_m * math.degrees(math.atan(depth_m / _STREET_M)))
    return Terminal(clutter_m, knife_edge_db(nu) - 6.03, _NEAR_M if is_under else 0.0)


@inner_kernel
def knife_edge_db(nu: float) -> float:
    """J(ν) of ITU-R P.526."""
    return 6.9 + 20 * math.log10(math.sqrt((nu - 0.1) ** 2 + 1) + nu - 0.1)
