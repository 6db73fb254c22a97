"""Reads a number from an attribute, however a spreadsheet has spelled it."""

from __future__ import annotations

import math
import re
from typing import Any

from ...core.errors import InputError
from ..job import is_null
from ..translation import tr

DEGREES = "°|º|deg|degrees?"
METRES = "m|met(?:re|er)s?"

_SPACE = r"[\s\u200b\ufeff]"
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
# Groups of three digits, and perhaps decimals after a mark of another kind.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '’.,])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d*)?"
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def as_number(value: Any, unit: str = "") -> float | None:
    """None for NULL or empty text. `unit` is `DEGREES` or `METRES` if text may end in it."""
    if is_null(value):
        return None
    number = float(value) if isinstance(value, (int, float)) else _from_text(str(value), unit)
    if number is not None and not math.isfinite(number):
        raise InputError(tr("{value} is not a finite number.").format(value=value))
    return number


def _from_text(given: str, unit: str) -> float | None:
    text = re.sub(f"{_SPACE}+", " ", given).strip().lower().replace("\u2212", "-")
    if text in ("", "null"):
        return None
    text = re.sub(f"(?<=.) ?(?:{unit})$", "", text)
    # No angle runs into thousands.
    if unit != DEGREES and _THOUSANDS_OR_DECIMALS.fullmatch(text):
        message = tr('"{text}" could mean {whole} or {decimal}. Write it as one of those.')
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(message.format(text=given, whole=whole, decimal=decimal))
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            message = tr('"{text}" is not a number. Correct it, or leave it empty.')
            raise InputError(message.format(text=given))
        text = text.replace(grouped["mark"], "")
    return float(text.replace(",", "."))
