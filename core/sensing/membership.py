"""The membership functions of Akbarzadeh et al. (2013), and their crisp counterparts."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..domain.model import Model
from ..domain.sensor import LONGEST_M, NEGLIGIBLE_MEMBERSHIP, SHARPNESS, SensorType, fade_width
from ..runtime.jit import inner_kernel

# An angle exactly on the edge of a crisp field of view is inside it, despite rounding.
_EDGE_DEG = 1e-9
# Past this argument the logistic function is within 1e-9 of 0 or 1.
_SATURATED = 21.0
# The argument of the range membership at which detection is cut off.
_CUT_OFF = -fade_width(1.0, NEGLIGIBLE_MEMBERSHIP)


class AngularLimit(NamedTuple):
    """The field of view about one axis."""

    limited: bool
    crisp: bool
    half_deg: float
    slope_per_deg: float

    def span_deg(self, negligible: float) -> float:
        """The offset from the axis, at most 180°, past which membership is negligible."""
        if not self.limited:
            return 180.0
        fade_deg = _EDGE_DEG if self.crisp else fade_width(self.slope_per_deg, negligible)
        return min(self.half_deg + fade_deg, 180.0)


class Detail(NamedTuple):
    """How a camera's range follows from a cell's need, as in `SensorType.range_for`."""

    pixels_per_m_at_1_m: float  # 0 if the range is the same on every cell
    range_cap_m: float
    slope_per_m: float  # 0 if it follows the range


class Optics(NamedTuple):
    """How a type of sensor sees, in the form that kernels take."""

    crisp: bool
    range_m: float
    min_range_m: float
    range_slope_per_m: float
    pan: AngularLimit
    tilt: AngularLimit
    detail: Detail
    takes_picture: bool
    target_height_m: float
    reach_m: float  # on the map; nothing further is detected

    @classmethod
    def of(
        cls,
        sensor_type: SensorType,
        model: Model,
        least_need: float = 0.0,
        negligible: float = NEGLIGIBLE_MEMBERSHIP,
    ) -> Optics:
        """The last two arguments are those of `SensorType.reach_m`."""
        crisp = bool(model.crisp)
        range_slope, pan_slope, tilt_slope = map(float, sensor_type.slopes)
        return cls(
            crisp,
            float(sensor_type.range_m),
            math.inf if sensor_type.relay else float(sensor_type.min_range_m),
            range_slope,
            AngularLimit(bool(sensor_type.pans), crisp, float(sensor_type.hfov_deg) / 2, pan_slope),
            AngularLimit(
                bool(sensor_type.tilts), crisp, float(sensor_type.vfov_deg) / 2, tilt_slope
            ),
            Detail(
                float(sensor_type.pixels_per_m_at_1_m),
                float(sensor_type.range_cap_m or LONGEST_M),
                float(sensor_type.range_slope_per_m or 0.0),
            ),
            bool(model.takes_picture(sensor_type)),
            float(sensor_type.target_height_m),
            float(sensor_type.reach_m(crisp, negligible, least_need)),
        )


@inner_kernel
def _logistic(x: float) -> float:
    if x > _SATURATED:
        return 1.0
    if x < -_SATURATED:
        return 0.0
    return 1.0 / (1.0 + math.exp(-x))


@inner_kernel
def range_and_slope(optics: Optics, need: float) -> tuple[float, float]:
    """On a cell with that need, where 0 is none."""
    detail = optics.detail
    if need > 0 and detail.pixels_per_m_at_1_m > 0:
        range_m = min(detail.pixels_per_m_at_1_m / need, detail.range_cap_m)
        return range_m, detail.slope_per_m if detail.slope_per_m > 0 else SHARPNESS / range_m
    return optics.range_m, optics.range_slope_per_m


@inner_kernel
def range_membership(optics: Optics, need: float, flat_m: float, distance_m: float) -> float:
    """μd, for a target with that need (0 for none) at that horizontal and 3-D distance."""
    if distance_m < optics.min_range_m:
        return 0.0
    range_m, slope_per_m = range_and_slope(optics, need)
    if optics.crisp:
        return 1.0 if distance_m <= range_m else 0.0
    if slope_per_m * (range_m - flat_m) < _CUT_OFF:
        return 0.0
    return _logistic(slope_per_m * (range_m - distance_m))


@inner_kernel
def edge_membership(crisp: bool, inside_deg: float) -> float:
    """For an angle that is so far inside its limit."""
    if crisp:
        return 1.0 if inside_deg >= -_EDGE_DEG else 0.0
    return _logistic(inside_deg)


@inner_kernel
def angular_membership(limit: AngularLimit, offset_deg: float) -> float:
    """μp or μt, for the angle between the target and the sensor's axis."""
    if not limit.limited:
        return 1.0
    if limit.crisp:
        return 1.0 if abs(offset_deg) <= limit.half_deg + _EDGE_DEG else 0.0
    rise = _logistic(limit.slope_per_deg * (offset_deg + limit.half_deg))
    return rise - _logistic(limit.slope_per_deg * (offset_deg - limit.half_deg))
