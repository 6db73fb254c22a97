"""The most that a sensor collects at any aim, by branch and bound over azimuth and tilt.

A box of aims collects no more than if each target had the best aim of the box to itself. The
most promising box is halved until some aim comes close to that.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Tuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import inner_kernel
from ..sensing.membership import AngularLimit, Optics, angular_membership
from ..sensing.picture import Axes, axes_of, picture_coordinates
from ..visibility.scene import wrapped_deg

# The direction to a target, as angles and as a unit vector, and what it is worth to detect it.
LEAD = np.dtype(
    [
        (name, np.float64)
        for name in ("bearing_deg", "elevation_deg", "east", "north", "up", "worth")
    ]
)
_BOX = np.dtype(
    [(name, np.float64) for name in ("azimuth_deg", "tilt_deg", "turn_deg", "nod_deg", "most")]
    + [("halves_turn", np.bool_), ("is_tiny", np.bool_)],
    align=True,
)
_MOST_BOXES = 600
_SOFT_TOLERANCE = 1e-3
# In a smaller box only an exact tie is left to find.
_LEAST_DEG = 1e-3
_NEGLIGIBLE = 1e-9
# Turning a camera also moves a target up or down in its picture, if less, and so the other way.
_MIXED_IN_PICTURE = 0.25
_NO_AXES = Axes(0.0, 1.0, 0.0, 1.0, 0.0, 0.0)
# μp in the middle of a box and at best, and μt likewise.
_Memberships = Tuple[float, float, float, float]
_OUT_OF_VIEW = 0.0, 0.0, 0.0, 0.0


class BestAim(NamedTuple):
    azimuth_deg: float
    tilt_deg: float
    collected: float


class AimedSight(NamedTuple):
    """A field of view, and room to search its aims."""

    optics: Optics
    # Of the angles past which a picture shows nothing; infinite from a right angle on.
    pan_tangent: float
    tilt_tangent: float
    boxes: NDArray

    @classmethod
    def of(cls, optics: Optics) -> AimedSight:
        spans_deg = (limit.span_deg(_NEGLIGIBLE) for limit in (optics.pan, optics.tilt))
        pan, tilt = (math.tan(math.radians(span)) if span < 90 else math.inf for span in spans_deg)
        return cls(optics, pan, tilt, np.empty(_MOST_BOXES, _BOX))


@inner_kernel
def set_lead(lead: np.void, east_m: float, north_m: float, up_m: float, worth: float) -> None:
    """A target on the sensor's own cell has no bearing."""
    flat_m = math.sqrt(east_m**2 + north_m**2)
    per_m = 1.0 / max(math.sqrt(flat_m**2 + up_m**2), 1e-300)
    lead["bearing_deg"] = math.degrees(math.atan2(east_m, north_m)) if flat_m > 0 else math.nan
    lead["elevation_deg"] = math.degrees(math.atan2(up_m, flat_m))
    lead["east"], lead["north"], lead["up"] = east_m * per_m, north_m * per_m, up_m * per_m
    lead["worth"] = worth


@inner_kernel
def best_aim(sight: AimedSight, leads: NDArray, enough: float) -> tuple[BestAim, float, int]:
    """The best aim found, what no aim can pass, and the number of boxes that were tried.

    The search ends early once no aim can pass `enough`.
    """
    boxes, count, best = sight.boxes, 1, BestAim(0.0, 0.0, -1.0)
    _set_whole(sight, leads, boxes[0])
    halves, tried, unresolved = (0, -1), 0, 0.0
    tolerance = 0.0 if sight.optics.crisp else _SOFT_TOLERANCE
    while True:
        for index in halves:
            if index >= 0:
                box, collected = boxes[index], _appraise(sight, leads, boxes[index])
                tried += 1
                if collected > best.collected:
                    best = BestAim(box["azimuth_deg"], box["tilt_deg"], collected)
                if box["is_tiny"]:
                    unresolved = max(unresolved, box["most"])
                    _snap(box)
        top = 0
        for index in range(1, count):
            if _comes_before(boxes[index], boxes[top]):
                top = index
        box = boxes[top]
        if box["most"] <= max(enough, best.collected * (1 + tolerance)) or count == len(boxes):
            return best, max(box["most"], best.collected, unresolved), tried
        boxes[count] = box
        _halve(box, -1.0)
        _halve(boxes[count], 1.0)
        halves, count = (top, count), count + 1


@inner_kernel
def _comes_before(box: np.void, other: np.void) -> bool:
    """Of equals the smaller, which is nearer to an answer."""
    if box["most"] != other["most"]:
        return box["most"] > other["most"]
    return box["turn_deg"] + box["nod_deg"] < other["turn_deg"] + other["nod_deg"]


@inner_kernel
def _set_whole(sight: AimedSight, leads: NDArray, box: np.void) -> None:
    """A window gains nothing by tilting past its highest or its lowest target."""
    low_deg, high_deg = 90.0, -90.0
    for lead in leads:
        low_deg = min(low_deg, lead["elevation_deg"])
        high_deg = max(high_deg, lead["elevation_deg"])
    if sight.optics.takes_picture or not sight.optics.tilt.limited:
        low_deg, high_deg = -90.0, 90.0
    box["azimuth_deg"], box["turn_deg"] = 0.0, 180.0 if sight.optics.pan.limited else 0.0
    box["tilt_deg"] = (low_deg + high_deg) / 2
    box["nod_deg"] = abs(high_deg - low_deg) / 2 if sight.optics.tilt.limited else 0.0


@inner_kernel
def _snap(box: np.void) -> None:
    """Leave only a whole degree of azimuth, if the box has one: a grid has many ties there."""
    whole_deg = float(round(box["azimuth_deg"]))
    if box["turn_deg"] > 0 and abs(whole_deg - box["azimuth_deg"]) <= box["turn_deg"]:
        box["azimuth_deg"], box["turn_deg"], box["halves_turn"] = whole_deg, 0.0, True
    else:
        box["most"] = 0.0


@inner_kernel
def _halve(box: np.void, side: float) -> None:
    if box["halves_turn"]:
        box["turn_deg"] /= 2
        box["azimuth_deg"] += side * box["turn_deg"]
    else:
        box["nod_deg"] /= 2
        box["tilt_deg"] += side * box["nod_deg"]


@inner_kernel
def _appraise(sight: AimedSight, leads: NDArray, box: np.void) -> float:
    """Set the box's bound and how to halve it. Returns what its middle collects."""
    optics, middle, most, lost_in_pan, lost_in_tilt = sight.optics, 0.0, 0.0, 0.0, 0.0
    axes = axes_of(box["azimuth_deg"], box["tilt_deg"]) if sight.optics.takes_picture else _NO_AXES
    for index in range(len(leads)):
        lead = leads[index]
        if sight.optics.takes_picture:
            pan, best_pan, tilt, best_tilt = _in_picture(sight, axes, lead, box)
        else:
            pan, best_pan, tilt, best_tilt = _in_window(optics, lead, box)
        middle += lead["worth"] * pan * tilt
        most += lead["worth"] * best_pan * best_tilt
        lost_in_pan += lead["worth"] * (best_pan - pan) * best_tilt
        lost_in_tilt += lead["worth"] * (best_tilt - tilt) * best_pan
    # A tie on one axis never goes away, so the other must get its turn.
    mixed = _MIXED_IN_PICTURE if sight.optics.takes_picture else 0.0
    by_turn = box["turn_deg"] * (lost_in_pan + mixed * lost_in_tilt)
    by_nod = box["nod_deg"] * (lost_in_tilt + mixed * lost_in_pan)
    box["most"], box["halves_turn"] = most, by_turn >= by_nod
    box["is_tiny"] = max(by_turn, by_nod) <= _LEAST_DEG * (most - middle)
    return middle


@inner_kernel
def _in_window(optics: Optics, lead: np.void, box: np.void) -> _Memberships:
    pan = best_pan = 1.0
    if not math.isnan(lead["bearing_deg"]):
        pan_deg = abs(wrapped_deg(lead["bearing_deg"] - box["azimuth_deg"]))
        best_pan = angular_membership(optics.pan, max(pan_deg - box["turn_deg"], 0.0))
        if best_pan == 0:
            return _OUT_OF_VIEW
        pan = angular_membership(optics.pan, pan_deg)
    tilt_deg = abs(lead["elevation_deg"] - box["tilt_deg"])
    best_tilt = angular_membership(optics.tilt, max(tilt_deg - box["nod_deg"], 0.0))
    return pan, best_pan, angular_membership(optics.tilt, tilt_deg), best_tilt


@inner_kernel
def _in_picture(sight: AimedSight, axes: Axes, lead: np.void, box: np.void) -> _Memberships:
    """A rotation changes each coordinate by at most its angle times the greatest of the other."""
    right, above, forward = picture_coordinates(axes, lead["east"], lead["north"], lead["up"])
    right, above = abs(right), abs(above)
    turn, nod = math.radians(box["turn_deg"]), math.radians(box["nod_deg"])
    by_turn = turn * min(right + turn, 1.0)
    least_right = max(right - turn, 0.0)
    least_above = max(above - nod - by_turn * min(abs(axes.sin_tilt) + nod, 1.0), 0.0)
    most_forward = forward + by_turn + nod * min(above + nod, 1.0)
    pan, tilt = sight.optics.pan, sight.optics.tilt
    best_pan = _membership(pan, sight.pan_tangent, least_right, most_forward)
    best_tilt = (
        _membership(tilt, sight.tilt_tangent, least_above, most_forward) if best_pan else 0.0
    )
    if best_tilt == 0:
        return _OUT_OF_VIEW
    return (
        _membership(pan, sight.pan_tangent, right, forward),
        best_pan,
        _membership(tilt, sight.tilt_tangent, above, forward),
        best_tilt,
    )


@inner_kernel
def _membership(limit: AngularLimit, tangent: float, aside: float, forward: float) -> float:
    """Behind the camera it is taken as at a right angle, which is no less."""
    if tangent < math.inf and aside > tangent * forward:
        return 0.0
    if limit.crisp:
        return 1.0
    return angular_membership(
        limit, math.degrees(math.atan2(aside, forward)) if forward >= 0 else 90.0
    )
