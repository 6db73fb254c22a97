"""A camera's picture: a pyramid along its own axes, with no roll."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..runtime.jit import inner_kernel, kernel


class Axes(NamedTuple):
    """Where a camera points."""

    sin_azimuth: float
    cos_azimuth: float
    sin_tilt: float
    cos_tilt: float
    azimuth_deg: float
    tilt_deg: float


@inner_kernel
def axes_of(azimuth_deg: float, tilt_deg: float) -> Axes:
    azimuth, tilt = math.radians(azimuth_deg), math.radians(tilt_deg)
    return Axes(
        math.sin(azimuth), math.cos(azimuth), math.sin(tilt), math.cos(tilt), azimuth_deg, tilt_deg
    )


@inner_kernel
def picture_coordinates(
    axes: Axes, east_m: float, north_m: float, up_m: float
) -> tuple[float, float, float]:
    """How far a target is right of the camera, above it and in front of it, by its own axes."""
    ahead_m = east_m * axes.sin_azimuth + north_m * axes.cos_azimuth
    right_m = east_m * axes.cos_azimuth - north_m * axes.sin_azimuth
    # Adding 0 turns -0 into 0, which keeps a target at the lens itself in the middle.
    forward_m = ahead_m * axes.cos_tilt + up_m * axes.sin_tilt + 0.0
    return right_m, up_m * axes.cos_tilt - ahead_m * axes.sin_tilt, forward_m


@inner_kernel
def picture_angles_deg(
    axes: Axes, east_m: float, north_m: float, up_m: float
) -> tuple[float, float]:
    """How far right of the middle of the picture a target appears, and how far above it."""
    right_m, above_m, forward_m = picture_coordinates(axes, east_m, north_m, up_m)
    pan, tilt = math.atan2(right_m, forward_m), math.atan2(above_m, forward_m)
    return math.degrees(pan), math.degrees(tilt)


@kernel
def bearing_span_deg(half_width_deg: float, half_height_deg: float, tilt_deg: float) -> float:
    """How far off the azimuth a picture's corners lie; 180° once it holds the vertical."""
    if half_width_deg >= 90 or half_height_deg + abs(tilt_deg) >= 90:
        return 180.0
    half_width, half_height = math.radians(half_width_deg), math.radians(half_height_deg)
    tilt = math.radians(tilt_deg)
    ahead = math.cos(tilt) - abs(math.sin(tilt)) * math.tan(half_height)
    return math.degrees(math.atan2(math.tan(half_width), ahead))
