"""Reads a number from an attribute, however a spreadsheet has spelled it."""

from __future__ import annotations

import math
import re
from typing import Any

from ....core.runtime.errors import InputError
from ...parameters.inputs import is_null
from ...translation import tr
from .units import COUNT, DEGREES, FEET, INCHES, METRES, MONEY, PLAIN, Unit, plain_signs, unit_named

_NO_VALUE = ("", "null", "none", "na", "n/a", "n.a.", "-", "--")
# No number is longer, and the patterns below need not be quick on an essay.
_MOST_LETTERS = 400
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?")
# Groups of three digits, and perhaps decimals after a mark of another kind.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '.,])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d*)?"
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_WITH_DECIMALS = re.compile(r"\D{0,4}?(?P<number>\d[\d.,]{0,20}(?<=\d)(?P<mark>[.,])\d+)\D{0,8}")
_WITH_UNIT = re.compile(r"(?P<number>.*[\d.]) ?(?P<unit>[a-z]+\.?|[°'\"])")
_PART = r"\d+(?:[.,]\d+)?"
_FEET_AND_INCHES = re.compile(
    r"(?P<feet>\d+) ?(?:'|ft\.?|feet|foot)[ -]*(?P<inches>(?:0?\d|1[01])(?:[.,]\d+)?)"
    r"(?: (?P<over>\d+)/(?P<under>[1-9]\d*))? ?(?:\"|in\.?|inch|inches)?"
)
_DEGREES_MINUTES_SECONDS = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<degrees>\d+)(?: ?(?:°|deg|d|:) ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?['m:] ?| )(?P<seconds>{_PART}) ?[\"s]?| ?['m])?"
)


def as_number(
    value: Any, unit: Unit = PLAIN, decimal_mark: str = "", bare_unit: Unit | None = None
) -> float | None:
    """The value in `unit`, or None for NULL and for text that says that there is none.

    A number that names no unit of its own is in `bare_unit`, if that is given. `decimal_mark`
    is the one that the rest of the table is known to use.
    """
    number, own_unit = None, None
    if isinstance(value, (int, float)):
        number = float(value)
    elif text := tidied(value):
        number, own_unit = _from_text(text, bare_unit or unit, decimal_mark, str(value))
    if number is None:
        return None
    given_unit = own_unit or bare_unit or unit
    if given_unit != unit:
        # Rounded, so that 40 ft is written as 12.192 and not 12.192000000000002.
        number = float(f"{number * given_unit.size / unit.size:.14g}")
    if not math.isfinite(number):
        raise InputError(tr("{value} is not a finite number.").format(value=value))
    return number


def tidied(value: Any) -> str:
    """In small letters, with plain signs and single spaces. Empty where there is no value."""
    if is_null(value):
        return ""
    text = plain_signs(re.sub(r"[\s\0\u200b\ufeff]+", " ", str(value)).strip().lower())
    return "" if text in _NO_VALUE else text


def is_number(text: str) -> bool:
    """Whether it is digits and marks alone."""
    text = tidied(text)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def decimal_mark_of(value: Any) -> str:
    """The point or comma of text in which it can only start the decimals. Else empty."""
    found = _WITH_DECIMALS.fullmatch(value) if isinstance(value, str) else None
    if found is None or _THOUSANDS_OR_DECIMALS.fullmatch(found["number"]):
        return ""
    return found["mark"] if found["number"].count(found["mark"]) == 1 else ""


def _from_text(text: str, unit: Unit, decimal_mark: str, given: str) -> tuple[float, Unit | None]:
    """The number, and the unit that the text itself names."""
    if len(text) > _MOST_LETTERS:
        raise _not_a_number(given[:_MOST_LETTERS])
    if unit.quantity == METRES.quantity and (found := _FEET_AND_INCHES.fullmatch(text)):
        inches = _decimal(found["inches"]) + int(found["over"] or 0) / int(found["under"] or 1)
        return float(found["feet"]) + inches * INCHES.size / FEET.size, FEET
    if unit.quantity == DEGREES.quantity and (found := _DEGREES_MINUTES_SECONDS.fullmatch(text)):
        minutes, seconds = _decimal(found["minutes"]), _decimal(found["seconds"] or "0")
        if max(minutes, seconds) > 60:
            message = tr('"{text}" has more than 60 minutes or seconds. Correct it.')
            raise InputError(message.format(text=given))
        degrees = float(found["degrees"]) + minutes / 60 + seconds / 3600
        return -degrees if found["sign"] == "-" else degrees, DEGREES

    own_unit = None
    if found := _WITH_UNIT.fullmatch(text):
        text, own_unit = found["number"], unit_named(found["unit"])
        if own_unit is None or own_unit.quantity != unit.quantity:
            raise _not_a_number(given)
    if doubtful := _THOUSANDS_OR_DECIMALS.fullmatch(text):
        whole = float(text.replace(doubtful["mark"], ""))
        marks_thousands = _marks_thousands(doubtful["mark"], own_unit or unit, decimal_mark)
        if marks_thousands is None:
            message = tr(
                '"{text}" could mean {whole:g} or {decimal:g}. Write it without the mark, '
                "or with another number of decimals."
            )
            raise InputError(message.format(text=given, whole=whole, decimal=whole / 1000))
        if marks_thousands:
            return whole, own_unit
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            raise _not_a_number(given)
        text = text.replace(grouped["mark"], "")
    return _decimal(text), own_unit


def _marks_thousands(mark: str, unit: Unit, decimal_mark: str) -> bool | None:
    """Of the one mark before three last digits, as in 8,000. None where nobody can tell."""
    if unit.quantity == DEGREES.quantity:
        return False
    if unit == COUNT:
        return True
    if unit == MONEY:
        # Prices have two decimals or none, but relative costs may have three.
        if mark == ",":
            return None if decimal_mark == "," else True
        return decimal_mark == "," if decimal_mark else None
    # Those who measure in feet write no decimal commas.
    if unit == FEET and mark == "," and decimal_mark != ",":
        return True
    return None if "," in (mark, decimal_mark) else False


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))


def _not_a_number(text: str) -> InputError:
    message = tr('"{text}" is not a number. Correct it, or leave it empty.')
    return InputError(message.format(text=text))
