"""Reads directions, sectors, tilts, longitudes and latitudes, as people write them."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from ....core.domain.sensor import FULL_HFOV_DEG
from ....core.runtime.errors import InputError, require_between
from ...translation import tr
from .numbers import as_number, tidied
from .units import DEGREES, Unit

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS_DEG = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_ALL_ROUND = ("all", "all round", "all around", "omni", "omnidirectional", "panoramic")
# A surveyor's bearing, such as N 45° E.
_QUADRANT = re.compile(r"(?P<pole>[ns]) ?(?P<angle>\d.*?) ?(?P<side>[ew])")
_SECTOR = re.compile(r"(?P<start>-?[^-]*?[^-\s]) ?(?:(?<!\de)-|\.\.|\bto\b) ?(?P<end>-?[^-]+)")
_HEMISPHERE = re.compile(r"(?P<before>[nsew])? ?(?P<angle>[^nsew].*?) ?(?P<after>[nsew])?")
_UP_OR_DOWN = re.compile(r"\b(up|down)(wards?)?\b")


class Direction(NamedTuple):
    """`width_deg` is None unless the text gave a sector."""

    azimuth_deg: float
    width_deg: float | None = None


def as_direction(value: Any, bare_unit: Unit | None = None) -> Direction | None:
    """From an angle, a compass point, or a sector between two of them such as 345-105."""
    text = tidied(value)
    if not text:
        return None
    if text in _ALL_ROUND:
        return Direction(0.0, FULL_HFOV_DEG)
    try:
        found = None if _compass_deg(text) is not None else _SECTOR.fullmatch(text)
        edges = [_azimuth_deg(each, bare_unit) for each in (found.groups() if found else [text])]
    except InputError:
        message = tr(
            '"{text}" is not a direction. Give degrees, a compass point such as NE, or a sector '
            "such as 345-105."
        )
        raise InputError(message.format(text=value)) from None
    if len(edges) == 1:
        return Direction(edges[0])
    # OpenStreetMap's way of saying all round.
    return sector(0, FULL_HFOV_DEG) if edges == [0, 359] else sector(*edges)


def sector(start_deg: float, end_deg: float) -> Direction:
    """Clockwise from the start, across north if need be."""
    for azimuth_deg in (start_deg, end_deg):
        require_between(tr("The azimuth"), azimuth_deg, -360, 720)
    if start_deg == end_deg:
        message = tr("The sector starts and ends at {azimuth:g}°. For all round, give 0 and 360.")
        raise InputError(message.format(azimuth=start_deg))
    width_deg = min(end_deg - start_deg, FULL_HFOV_DEG) % FULL_HFOV_DEG or FULL_HFOV_DEG
    middle_deg = (start_deg + width_deg / 2) % 360 if width_deg < FULL_HFOV_DEG else 0.0
    return Direction(middle_deg, width_deg)


def as_tilt_deg(
    value: Any, bare_unit: Unit | None = None, counts_down: bool = False
) -> float | None:
    """Positive upward. A word, as in "10° down", wins over the way that the field counts."""
    text = tidied(value)
    if text in ("level", "horizontal"):
        return 0.0
    word = _UP_OR_DOWN.search(text)
    angle_deg = as_number(_UP_OR_DOWN.sub("", text) if word else value, DEGREES, "", bare_unit)
    if word is None:
        return 0.0 - angle_deg if counts_down and angle_deg is not None else angle_deg
    if angle_deg is None:
        raise InputError(tr('"{text}" has no angle. Give one, such as -10.').format(text=value))
    return abs(angle_deg) if word[1] == "up" else -abs(angle_deg)


def as_coordinate_deg(value: Any, hemispheres: str) -> float | None:
    """`hemispheres` is "ew" for a longitude and "ns" for a latitude."""
    text = re.sub(r"(?<![a-z])([nsew])(orth|outh|ast|est)\b", r"\1", tidied(value))
    found = _HEMISPHERE.fullmatch(text)
    # In 15d30m10s the last letter is the seconds'.
    if found is None or (not found["before"] and re.search(r"m ?[\d.,]+s$", text)):
        return as_number(value, DEGREES)
    letter = found["before"] or found["after"]
    if letter is None:
        return as_number(value, DEGREES)
    if letter not in hemispheres:
        message = tr(
            '"{text}" belongs in the other field: longitude and latitude are swapped. '
            "Exchange the names of the two fields."
        )
        raise InputError(message.format(text=value))
    angle_deg = as_number(text[1:] if found["before"] else found["angle"], DEGREES)
    if angle_deg is None:
        return None
    return -abs(angle_deg) if letter in "sw" else angle_deg


def _azimuth_deg(text: str, bare_unit: Unit | None) -> float:
    compass_deg = _compass_deg(text)
    if compass_deg is not None:
        return compass_deg
    found = _QUADRANT.fullmatch(text)
    angle_deg = as_number(found["angle"] if found else text, DEGREES, "", bare_unit)
    if angle_deg is None or (found and angle_deg > 90):
        raise InputError(text)
    if found is None:
        return angle_deg
    east_deg = angle_deg if found["pole"] == "n" else 180 - angle_deg
    return east_deg if found["side"] == "e" else 360 - east_deg


def _compass_deg(text: str) -> float | None:
    """North-east is a point of the compass, but N-E is the sector from north to east."""
    letters, words = re.subn(r"([nsew])(?:orth|outh|ast|est)[ -]?", r"\1", text)
    return _COMPASS_DEG.get(letters if words else text.replace(".", ""))
