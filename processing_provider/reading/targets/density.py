"""Reads the pixel density that a target needs: a number, or a word of IEC 62676-4."""

from __future__ import annotations

import re

from ....core.runtime.errors import InputError, require_between
from ...geo.density import LEVELS, density_of_word
from ...geo.fields import plain_name
from ...translation import tr
from ..tables.numbers import as_number, tidied
from ..tables.units import FEET, PLAIN

_PER = r"(?:px|pixels?)[ _]?(?:/|per|a|_)[ _]?"
_UNIT = rf"(?:(?P<metre>ppm|{_PER}m(?:et(?:re|er))?)|(?P<foot>ppf|{_PER}(?:ft|foot)))"
_VALUE = re.compile(rf"(?P<bare>.*?) ?{_UNIT}?")
_FIELD = re.compile(rf"(?=.)((required|needed|min)_)?((pixel_)?density|dori(_level)?)?_?{_UNIT}?")
# A pixel for each tenth of a millimetre.
_HIGHEST = 10_000


def density_field(names: list[str]) -> str | None:
    """The shortest name that means a density, as "density" wins over "density (px/ft)"."""
    fitting = [name for name in names if _FIELD.fullmatch(plain_name(name))]
    return min(fitting, key=lambda name: (plain_name(name) != "density", len(name)), default=None)


def as_density(value: object, decimal_mark: str = "", field: str = "") -> float | None:
    """Pixels a metre, where 0 is no need. None for NULL. A value's unit wins over its field's."""
    named = _FIELD.fullmatch(plain_name(field))
    is_per_foot = bool(named and named["foot"])
    found = _VALUE.fullmatch(tidied(value)) if isinstance(value, str) else None
    if found and found[0]:
        if not any(map(str.isdigit, found[0])):
            return _of_word(str(value).strip())
        if found["metre"] or found["foot"]:
            value, is_per_foot = found["bare"], bool(found["foot"])
    density = as_number(value, PLAIN, decimal_mark)
    if density is None:
        return None
    density = round(density / FEET.size, 2) if is_per_foot else density
    require_between(tr("The pixel density"), density, 0, _HIGHEST)
    return density


def _of_word(word: str) -> float:
    density = density_of_word(word)
    if density is None:
        message = tr('"{word}" is no level of detail. Give pixels a metre, or one of: {words}.')
        raise InputError(message.format(word=word, words=", ".join(LEVELS)))
    return density
