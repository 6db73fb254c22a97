"""Reads the cells of a camera's data sheet: its picture, lens, chip, lamp and DORI distances."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from ....core.runtime.errors import InputError, require_positive
from ...translation import tr
from ..tables.numbers import as_number, tidied
from ..tables.units import COUNT, METRES, MILLIMETRES, Unit

NUMBER = r"\d+(?:[.,]\d+)?"
TO = r"(?:-|~|to|bis|à|a|\.\.\.?|…)"
# No cell about one value is longer, and the patterns need not be quick on an essay.
_MOST_LETTERS = 400

# "Full HD" comes before "HD", which is a part of it.
_NAMED_SIZES_PX = {
    r"8k|4320p": (7680, 4320),
    r"4k|uhd|ultra ?hd|2160p": (3840, 2160),
    r"1944p": (2592, 1944),
    r"w?qhd|quad ?hd|1440p": (2560, 1440),
    r"1296p": (2304, 1296),
    r"full[ -]?hd|fhd|1080[pi]": (1920, 1080),
    r"960p": (1280, 960),
    r"720p": (1280, 720),
    r"vga": (640, 480),
    r"qvga": (320, 240),
}
# Makers give each of these names to several sizes.
_NAMED_MEGAPIXELS = {"hd": 0.92, "2k": 3.0, "3k": 4.7}
# Under this, a number is megapixels: the coarsest thermal cameras are 80 pixels wide.
_NARROWEST_PX = 60
_SIDE = r"(\d{1,2}[,. ]\d{3}|\d{2,5})(?!\d)"
_SIZE = re.compile(rf"(?<![\d.]){_SIDE} ?(?:px|\(?[hw]\)?)? ?(?:[x×*х]|by) ?{_SIDE}")
_MEGAPIXELS = re.compile(rf"({NUMBER})[ -]?(?:mp(?:x|ix|ixels?)?\b|mega[ -]?p|m[ée]gap|m$|мп)")
_SEVERAL_CHIPS = re.compile(rf"(?<![\d.,])[2-8] ?[x×*] ?\(?\d|mp ?[x×*] ?[2-8]\b|\d{TO}\d+ ?mp")
_RATIO = re.compile(rf"(?<![\d.,])({NUMBER}) ?: ?({NUMBER})")

_BY = re.compile(r"(?: ?\([hw]\))? ?[x×*] ?(?=\d)")
_FORMAT = re.compile(
    r"(?:^|(?<=[ (])(?=\d ?/))(?:type )?(?P<over>\d)"
    rf"(?: ?/ ?(?P<under>{NUMBER})|(?= ?-?(?:\"|in|type)))(?![\d.,/])"
)
# A format is named for a camera tube, whose picture was about two thirds as wide as its glass.
# By custom the "inch" is 16 mm of the chip's diagonal from 1/2" up, and 18 mm under that.
_LARGE_INCH_MM, _SMALL_INCH_MM = 16.0, 18.0
_WIDTH_OF_DIAGONAL = 4 / 5

# What else a cell says of a lens: its aperture (F1.6), its zoom factor (4x) and its mount (M12).
LENS_DETAILS = re.compile(
    rf"\bf ?/? ?{NUMBER}(?: ?{TO} ?f?{NUMBER})?(?![\d.,]| ?mm)|{NUMBER} ?[x×](?! ?\d)|\bm1\d\b"
)
FOCAL_LENGTHS = re.compile(rf"(?:{NUMBER} ?(?:{TO}|/|, |or) ?)*{NUMBER} ?mm")
_KIND_OF_LENS = re.compile(r"fix|fest|vari|motor|zoom|fish|mount|option")

_LENGTH = re.compile(
    rf"(?<![\d.,])(?:(?P<least>{NUMBER}) ?{TO} ?)?(?P<number>\d[\d.,]*(?<=\d)) ?"
    r"(?P<unit>(?:km|m|met(?:er|re)s?|mètres?|ft|feet|yd)(?![a-z])|')?"
)
_WAVELENGTH_OR_COUNT = re.compile(r"\b[89]\d0 ?nm\b|\b\d+ ?(?:x )?(?:ir )?leds?\b")
_LAMP_WORDS = re.compile(
    r"\b(?:up|to|max|maximum|approx|about|ca|bis|zu|jusqu'à|hasta|fino|a|tot|or|and|more|with|"
    r"depending|on|the|scene|smart|optimi[sz]ed ?ir|ir|exir|infrared|leds?|white|warm|light|"
    r"range|reach|distance|built|in|night|vision|colou?r|yes)\b|[\s()\[\]/,;:.+~≈≤<&|-]"
)
_NO_LAMP = re.compile(r"no|nein|non|(no|without) (ir|leds?|light)")
# Makers round each unit by itself: 30 m (100 ft).
_ROUNDING = 0.1


class Span(NamedTuple):
    """The values at the two ends of a zoom. They are equal for a fixed lens."""

    wide: float
    tele: float


class PictureSize(NamedTuple):
    """What a cell tells of a picture. `aspect` is its width over its height."""

    width_px: float | None = None
    aspect: float | None = None
    megapixels: float | None = None


def cell_text(value: Any) -> str:
    text = tidied(value).replace("～", "~")
    if len(text) > _MOST_LETTERS:
        message = tr('"{text}…" is too long for one value. Shorten it.')
        raise InputError(message.format(text=text[:40]))
    return text


def numbers_in(text: str) -> list[float]:
    return [float(each.replace(",", ".")) for each in re.findall(NUMBER, text)]


def as_picture(value: Any) -> PictureSize:
    """From 2688, 2688 × 1520, 1080p or 4 MP. Of several sizes, the largest holds."""
    text = cell_text(value)
    if _SEVERAL_CHIPS.search(text):
        message = tr(
            '"{text}" is more than one picture. Give the size of all that its view shows, such as '
            "7680 × 1080."
        )
        raise InputError(message.format(text=value))
    sizes = [tuple(int(re.sub(r"\D", "", side)) for side in size) for size in _SIZE.findall(text)]
    stated = [numbers_in(each)[0] for each in _MEGAPIXELS.findall(text)]
    megapixels = max(stated, default=None)
    if not sizes:
        # In "5 MP, 1080p at 60 fps", the name is that of a smaller stream.
        named = (px for name, px in _NAMED_SIZES_PX.items() if re.search(rf"\b({name})\d*\b", text))
        sizes = [px for px in named if px[0] * px[1] >= 0.85e6 * (megapixels or 0)]
    if sizes:
        width_px, height_px = max(sizes, key=lambda size: size[0] * size[1])
        require_positive(tr("The picture's height"), height_px)
        return PictureSize(width_px, width_px / height_px)
    if megapixels is not None or text in _NAMED_MEGAPIXELS:
        aspect = as_aspect(text) if _RATIO.search(text) else None
        return PictureSize(None, aspect, _NAMED_MEGAPIXELS.get(text, megapixels))
    number = as_number(value, COUNT)
    is_megapixels = number is not None and 0 < number < _NARROWEST_PX
    return PictureSize(megapixels=number) if is_megapixels else PictureSize(number)


def as_pixels(value: Any) -> float | None:
    """The picture's width, where it must be exact."""
    picture = as_picture(value)
    if picture.megapixels:
        message = tr(
            '"{text}" seems to be megapixels, which do not tell the width of the picture. Give '
            "that in pixels, such as 2688."
        )
        raise InputError(message.format(text=value))
    return picture.width_px


def as_aspect(value: Any) -> float | None:
    """Width over height, from 16:9 or 1.78. Of several, the first holds."""
    found = _RATIO.search(cell_text(value))
    if found is None:
        return as_number(value)
    width, height = numbers_in(found[0])
    require_positive(tr("The picture's height"), height)
    return width / height


def as_focal_span(value: Any, bare_unit: Unit | None = None) -> Span | None:
    """In millimetres, from 2.8, "2.8 mm, F1.6" or 2.8-12 mm. None for a mere "fixed"."""
    text = LENS_DETAILS.sub(" ", cell_text(value)).strip(" ,;/@")
    if re.fullmatch(rf"{NUMBER}( ?({TO}|/) ?{NUMBER})+", text):
        text += " mm"
    if lengths_mm := numbers_in(" ".join(FOCAL_LENGTHS.findall(text))):
        return Span(min(lengths_mm), max(lengths_mm))
    if "°" in text or (_KIND_OF_LENS.search(text) and not numbers_in(text)):
        return None
    length_mm = as_number(
        text if re.fullmatch(NUMBER, text) else value, MILLIMETRES, ".", bare_unit
    )
    return None if length_mm is None else Span(length_mm, length_mm)


def as_focal_mm(value: Any, bare_unit: Unit | None = None) -> float | None:
    """That of the wide end."""
    span = as_focal_span(value, bare_unit)
    return span.wide if span else None


def is_chip_format(value: Any) -> bool:
    return bool(re.search(r"\b[12] ?/ ?\d[\d.,]* ?-?(\"|in|cmos|ccd)", tidied(value)))


def as_chip_mm(value: Any, bare_unit: Unit | None = None) -> float | None:
    """The chip's width, from 5.6, 5.6 × 3.2 mm, or a format such as 1/2.8" taken to be 4:3."""
    text = cell_text(value)
    found = _FORMAT.search(text)
    if found is None:
        if re.search(r"cmos|ccd|bolometer", text) and not numbers_in(text):
            return None
        width = _BY.split(text)[0]
        return as_number(width if width != text else value, MILLIMETRES, ".", bare_unit)
    under = float((found["under"] or "1").replace(",", "."))
    require_positive(tr("The chip's format"), under)
    inches = int(found["over"]) / under
    return inches * (_LARGE_INCH_MM if inches >= 1 / 2 else _SMALL_INCH_MM) * _WIDTH_OF_DIAGONAL


def chip_aspect(value: Any) -> float | None:
    """Width over height, if the cell gives both, as 5.6 × 3.2 mm does."""
    text = cell_text(value)
    sides_mm = numbers_in(text) if _BY.search(text) and not _FORMAT.search(text) else []
    return sides_mm[0] / sides_mm[1] if len(sides_mm) == 2 and sides_mm[1] else None


def as_reach_m(value: Any, decimal_mark: str = "", bare_unit: Unit | None = None) -> float | None:
    """From 30, "Up to 30 m (98 ft)" or "IR 40 m, white light 30 m".

    A camera sees as far as its better lamp. Of "20-30 m", only the nearer is promised.
    """
    try:
        return as_number(value, METRES, decimal_mark, bare_unit)
    except InputError:
        text = _WAVELENGTH_OR_COUNT.sub(" ", cell_text(value))
        if _NO_LAMP.fullmatch(text):
            return None
        found = list(_LENGTH.finditer(text))
        has_units = len(found) == 1 or all(each["unit"] for each in found)
        is_signed = text.startswith("-")
        if is_signed or not has_units or _LAMP_WORDS.sub("", _LENGTH.sub(" ", text)):
            raise
    lengths_m = [_length_m(each, decimal_mark, bare_unit) for each in found]
    in_feet = [each["unit"] in ("ft", "feet", "'") for each in found]
    if sorted(in_feet) == [False, True] and min(lengths_m) < (1 - _ROUNDING) * max(lengths_m):
        message = tr('"{text}" gives two lengths that differ. Keep the right one.')
        raise InputError(message.format(text=value))
    return max((m for m, feet in zip(lengths_m, in_feet) if feet == in_feet[0]), default=None)


def as_detection_m(value: Any, bare_unit: Unit | None = None) -> float | None:
    """The first of the four DORI distances, as in "D: 67 m, O: 26 m, R: 13 m, I: 6 m"."""
    text = re.sub(r"\([^)]*\)", " ", FOCAL_LENGTHS.sub(" ", cell_text(value)))
    # A zoom lens has four for each end, the wide one first.
    found = list(_LENGTH.finditer(text))[:4]
    lengths_m = [_length_m(each, ".", bare_unit, found[-1]["unit"]) for each in found]
    if text and (len(found) < 4 or lengths_m != sorted(lengths_m, reverse=True)):
        message = tr('"{text}" is not the four DORI distances. Give them as 64 / 25 / 13 / 6 m.')
        raise InputError(message.format(text=value))
    return lengths_m[0] if lengths_m else None


def _length_m(
    found: re.Match[str], decimal_mark: str, bare_unit: Unit | None, unit: str | None = None
) -> float:
    least = found["least"]
    # A span from next to nothing, as 0-30 m, is no doubt about where the light ends.
    is_doubt = least and 3 * numbers_in(least)[0] >= numbers_in(found["number"])[0]
    unit = (found["unit"] or unit or "").replace("è", "e")
    text = f"{least if is_doubt else found['number']} {unit}"
    return as_number(text, METRES, decimal_mark, bare_unit) or 0.0
