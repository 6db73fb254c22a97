"""Reads the pixel density that a target needs: a number, or a word of IEC 62676-4."""

from __future__ import annotations

import re

from ....core.runtime.errors import InputError, require_between
from ...mapped.density import LEVELS, density_of_word
from ...translation import tr
from ..tables.numbers import as_number
from ..tables.units import PLAIN

_UNIT = re.compile(r"\s*(ppm|(px|pixels?) ?(/|per|a) ?m(et(re|er))?)\s*$", re.IGNORECASE)
# A pixel for each tenth of a millimetre.
_HIGHEST = 10_000


def as_density(value: object, decimal_mark: str = "") -> float | None:
    """Pixels a metre, where 0 is no need. None for NULL."""
    if isinstance(value, str):
        text = _UNIT.sub("", value).strip()
        if text and text.lower() != "null" and not any(map(str.isdigit, text)):
            return _of_word(text)
        value = text
    density = as_number(value, PLAIN, decimal_mark)
    if density is not None:
        require_between(tr("The pixel density"), density, 0, _HIGHEST)
    return density


def _of_word(word: str) -> float:
    density = density_of_word(word)
    if density is None:
        message = tr('"{word}" is no level of detail. Give pixels a metre, or one of: {words}.')
        raise InputError(message.format(word=word, words=", ".join(LEVELS)))
    return density
