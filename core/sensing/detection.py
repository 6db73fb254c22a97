"""The sensing model of Akbarzadeh et al. (2013), doi:10.1109/TIM.2012.2214952, and our additions.

The chance of detection is `sighting` × `in_view`, where the terrain leaves a line of sight or
a signal. Coverage maps, searches and bounds all call these two, so a further factor that does not
depend on the sensor's aim, such as fog, is one more line in `sighting`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.jit import as_int, inner_kernel
from ..visibility.scene import Eye, Scene, cell_index, offset_m, rise_m, wrapped_deg
from ..visibility.screens import transmission
from .membership import Optics, angular_membership, edge_membership, range_membership
from .picture import Axes, picture_angles_deg
from .world import Target, World

# A crisp sensor sees through screens that let this share of a view through.
_CLEAR_ENOUGH = 0.5


class Offset(NamedTuple):
    """From the eye to a target, on the curved Earth. `up_m` is NaN on nodata."""

    east_m: float
    north_m: float
    up_m: float
    flat_m: float


@inner_kernel
def offset_to(scene: Scene, eye: Eye, target: Target) -> Offset:
    east_m, north_m = offset_m(scene, eye, target.row, target.col)
    flat_m2 = east_m**2 + north_m**2
    ground_m = scene.ground_m[np.uint64(cell_index(scene.window, target.row, target.col))]
    up_m = rise_m(scene, eye, ground_m + target.height_m, flat_m2)
    return Offset(east_m, north_m, up_m, math.sqrt(flat_m2))


@inner_kernel
def sighting(world: World, eye: Eye, optics: Optics, target: Target, offset: Offset) -> float:
    """The part of the chance that no aim changes: range, facing and screens."""
    if not offset.flat_m <= optics.reach_m or math.isnan(offset.up_m):
        return 0.0
    distance_m = math.sqrt(offset.east_m**2 + offset.north_m**2 + offset.up_m**2)
    chance = range_membership(optics, target.need, offset.flat_m, distance_m)
    if chance > 0 and not math.isnan(target.max_down_deg):
        chance *= _from_the_front(optics.crisp, target, offset)
    if chance > 0 and len(world.screens.shapes):
        row, col = as_int(target.row), as_int(target.col)
        through = transmission(world.scene, world.screens, eye, row, col, offset.up_m)
        chance *= (1.0 if through >= _CLEAR_ENOUGH else 0.0) if optics.crisp else through
    return chance


@inner_kernel
def in_view(optics: Optics, axes: Axes, offset: Offset) -> float:
    """The part of the chance that depends on the aim: μp × μt."""
    right_deg, above_deg = angles_in_view_deg(optics, axes, offset)
    chance = angular_membership(optics.tilt, above_deg)
    # A target on the sensor's own cell has no bearing.
    if optics.takes_picture or offset.flat_m > 0:
        chance *= angular_membership(optics.pan, right_deg)
    return chance


@inner_kernel
def angles_in_view_deg(optics: Optics, axes: Axes, offset: Offset) -> tuple[float, float]:
    """How far right of the middle of the view a target lies, and how far above it."""
    if optics.takes_picture:
        return picture_angles_deg(axes, offset.east_m, offset.north_m, offset.up_m)
    right_deg = above_deg = 0.0
    if optics.pan.limited:
        bearing_deg = math.degrees(math.atan2(offset.east_m, offset.north_m))
        right_deg = wrapped_deg(bearing_deg - axes.azimuth_deg)
    if optics.tilt.limited:
        above_deg = math.degrees(math.atan2(offset.up_m, offset.flat_m)) - axes.tilt_deg
    return right_deg, above_deg


@inner_kernel
def angles_at_target_deg(target: Target, offset: Offset) -> tuple[float, float]:
    """How far to the side of its facing the target has the sensor, and how far above level."""
    toward_deg = math.degrees(math.atan2(-offset.east_m, -offset.north_m))
    # NaN, where there is no facing, must not reach the rounding in `wrapped_deg`.
    side_deg = math.nan
    if not math.isnan(target.facing_deg):
        side_deg = abs(wrapped_deg(toward_deg - target.facing_deg))
    return side_deg, math.degrees(math.atan2(-offset.up_m, offset.flat_m))


@inner_kernel
def _from_the_front(crisp: bool, target: Target, offset: Offset) -> float:
    if offset.flat_m == 0:
        return 0.0
    side_deg, down_deg = angles_at_target_deg(target, offset)
    chance = edge_membership(crisp, target.max_down_deg - down_deg)
    if math.isnan(side_deg):
        return chance
    return chance * edge_membership(crisp, target.max_side_deg - side_deg)
