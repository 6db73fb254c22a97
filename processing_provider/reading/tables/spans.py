"""Reads a height that may be a range to choose from, such as 2.5-4."""

from __future__ import annotations

import re
from typing import Any

from ....core.domain.sensor import SensorType
from ....core.runtime.errors import InputError
from ...translation import tr
from .numbers import as_number, tidied
from .units import METRES, Unit

_RANGE = re.compile(r"(?P<low>\d[^-~…]{0,20}?) ?(?:-|~|to|bis|à|\.\.\.?|…) ?(?P<high>\d.{0,20})")
_UNIT = re.compile(r"[a-z]+\.?$|'$")


def as_heights_m(
    value: Any, decimal_mark: str = "", bare_unit: Unit | None = None
) -> tuple[float, float] | None:
    """The lowest and the highest, which are equal for one height."""
    try:
        low_m = high_m = as_number(value, METRES, decimal_mark, bare_unit)
    except InputError:
        found = _RANGE.fullmatch(tidied(value))
        if found is None:
            raise
        # In "8-12 ft" the unit is that of both.
        unit = None if _UNIT.search(found["low"]) else _UNIT.search(found["high"])
        ends = found["low"] + (unit[0] if unit else ""), found["high"]
        low_m, high_m = (as_number(each, METRES, decimal_mark, bare_unit) for each in ends)
    if low_m is None or high_m is None:
        return None
    if low_m > high_m:
        message = tr('"{text}" runs downward. Give the lowest height first, as in 2.5-4.')
        raise InputError(message.format(text=value))
    return SensorType(height_m=low_m).height_m, SensorType(height_m=high_m).height_m
