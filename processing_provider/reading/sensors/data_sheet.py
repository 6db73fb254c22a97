"""Reads a camera as its data sheet gives it: pixels, a lens and a chip."""

from __future__ import annotations

import math
import re
from typing import Any

from ....core.runtime.errors import InputError, require_positive
from ...translation import tr
from ..tables.numbers import as_number, tidied
from ..tables.units import COUNT, MILLIMETRES, Unit

_WIDTHS_PX = {
    "720p": 1280,
    "1080p": 1920,
    "full hd": 1920,
    "1440p": 2560,
    "2160p": 3840,
    "4k": 3840,
}
# Under this, a number is megapixels: the coarsest thermal cameras are 80 pixels wide.
_NARROWEST_PX = 60
_BY = re.compile(r"(?: ?\([hw]\))? ?[x×*] ?\d")
_FORMAT = re.compile(
    r"(?:type )?(?P<over>\d)(?: ?/ ?(?P<under>\d+(?:[.,]\d+)?)|(?= ?-?(?:\"|in|type)))(?![\d.,/]).*"
)
# A format is named for a camera tube, whose picture was about two thirds as wide as its glass.
# By custom the "inch" is 16 mm of the chip's diagonal from 1/2" up, and 18 mm under that.
_LARGE_INCH_MM, _SMALL_INCH_MM = 16.0, 18.0
_WIDTH_OF_DIAGONAL = 4 / 5


def as_pixels(value: Any) -> float | None:
    """The picture's width, from 1920, 1920 × 1080 or 1080p."""
    text = tidied(value)
    if text in _WIDTHS_PX:
        return _WIDTHS_PX[text]
    width = _BY.split(text)[0]
    is_megapixels = bool(re.fullmatch(r"[\d.,]+ ?(mpx?|mega ?pixels?)", text))
    pixels = 1.0 if is_megapixels else as_number(width if width != text else value, COUNT)
    if pixels is not None and 0 < pixels < _NARROWEST_PX:
        message = tr(
            '"{text}" seems to be megapixels, which do not tell the width of the picture. Give '
            "that in pixels, such as 2688."
        )
        raise InputError(message.format(text=value))
    return pixels


def as_focal_mm(value: Any, bare_unit: Unit | None = None) -> float | None:
    if re.fullmatch(r"[\d.,]+ ?(mm)? ?(-|~|to) ?[\d.,]+ ?(mm)?", tidied(value)):
        message = tr(
            '"{text}" is a zoom lens. Give the focal length that it is set to; in a catalogue, '
            "give a row for each setting."
        )
        raise InputError(message.format(text=value))
    return as_number(value, MILLIMETRES, ".", bare_unit)


def as_chip_mm(value: Any, bare_unit: Unit | None = None) -> float | None:
    """The chip's width, from 5.6, 5.6 × 3.2 mm, or a format such as 1/2.8" taken to be 4:3."""
    text = tidied(value)
    found = _FORMAT.fullmatch(text)
    if found is None:
        width = _BY.split(text)[0]
        return as_number(width if width != text else value, MILLIMETRES, ".", bare_unit)
    under = float((found["under"] or "1").replace(",", "."))
    require_positive(tr("The chip's format"), under)
    inches = int(found["over"]) / under
    return inches * (_LARGE_INCH_MM if inches >= 1 / 2 else _SMALL_INCH_MM) * _WIDTH_OF_DIAGONAL


def lens_hfov_deg(focal_mm: float, chip_mm: float) -> float:
    return math.degrees(2 * math.atan(chip_mm / (2 * focal_mm)))
