"""Reads a number from an attribute, however a spreadsheet has spelled it."""

from __future__ import annotations

import math
import re
from typing import Any

from ....core.runtime.errors import InputError
from ...inputs import is_null
from ...translation import tr

DEGREES = "°|º|deg|degrees?"
METRES = "m|met(?:re|er)s?"

_SPACE = r"[\s\u200b\ufeff]"
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
# Groups of three digits, and perhaps decimals after a mark of another kind.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '’.,])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d*)?"
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_DECIMAL_COMMA = re.compile(r"\s*[+-]?\d[\d.]*,\d+\s*")


def as_number(value: Any, unit: str = "", among_decimal_commas: bool = False) -> float | None:
    """None for NULL or empty text. `unit` is `DEGREES` or `METRES` if text may end in it.

    "8,000" is always ambiguous, and so is "8.000" among numbers with decimal commas.
    """
    if is_null(value):
        return None
    is_number = isinstance(value, (int, float))
    number = float(value) if is_number else _from_text(str(value), unit, among_decimal_commas)
    if number is not None and not math.isfinite(number):
        raise InputError(tr("{value} is not a finite number.").format(value=value))
    return number


def has_decimal_comma(value: Any) -> bool:
    return isinstance(value, str) and bool(_DECIMAL_COMMA.fullmatch(value))


def _from_text(given: str, unit: str, among_decimal_commas: bool) -> float | None:
    text = re.sub(f"{_SPACE}+", " ", given).strip().lower().replace("\u2212", "-")
    if text in ("", "null"):
        return None
    text = re.sub(f"(?<=.) ?(?:{unit})$", "", text)
    # No angle runs into thousands.
    doubtful = unit != DEGREES and _THOUSANDS_OR_DECIMALS.fullmatch(text)
    if doubtful and (doubtful["mark"] == "," or among_decimal_commas):
        message = tr(
            '"{text}" could mean {whole:g} or {decimal:g}. Write it without the mark, '
            "or with another number of decimals."
        )
        whole = float(text.replace(doubtful["mark"], ""))
        raise InputError(message.format(text=given, whole=whole, decimal=whole / 1000))
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            message = tr('"{text}" is not a number. Correct it, or leave it empty.')
            raise InputError(message.format(text=given))
        text = text.replace(grouped["mark"], "")
    return float(text.replace(",", "."))
