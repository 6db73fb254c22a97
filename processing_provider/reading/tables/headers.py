"""What the name of a field says: its words, and the unit of its values."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from .units import COUNT, INCHES, STOREYS, Unit, plain_signs, unit_named

_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\b[xy])(?=[A-Z][a-z])")
_WORD = re.compile(r"[^\W_]+|[°%]|(?<=[(\[])['\"](?=[)\]])")
_PHRASES = {
    r"\b(m|ft)(agl|asl|amsl)\b": r"\1 \2",
    r"\ba g l\b|\babove (the )?ground( level)?\b": "agl",
    r"\ba (m )?s l\b|\ba?msl\b|\babove (the |mean )?sea( level)?\b": "asl",
    r"\bus (survey )?(ft|feet|foot)\b|\bft us\b": "usft",
    r"\bnautical miles?\b": "nmi",
    r"\bdecimal degrees\b": "deg",
    r"\bfield of view\b|\bangle of view\b|\bview(ing)? angle\b|\baov\b": "fov",
    # A shapefile cuts building:levels short.
    r"^building l(ev|evel)?$|^(building )?lvls$": "building levels",
}
_FILLERS = ("in", "of", "the")


class Header(NamedTuple):
    """Height (ft) is the word "height" and feet; cameraHeading is two words and no unit."""

    words: tuple[str, ...]
    unit: Unit | None

    @property
    def key(self) -> str:
        return "_".join(self.words)

    def unit_for(self, wanted: Unit) -> Unit | None:
        """Its unit, if that measures the same thing."""
        return self.unit if self.unit and self.unit.quantity == wanted.quantity else None


@functools.lru_cache(maxsize=4096)
def header_of(field: str) -> Header:
    text = " ".join(_WORD.findall(_CAMEL_HUMP.sub(" ", plain_signs(field)).lower()))
    for pattern, replacement in _PHRASES.items():
        text = re.sub(pattern, replacement, text)
    words = [word for word in text.split() if word not in _FILLERS]
    # Anywhere but alone in brackets, "in" is just a word.
    unit = INCHES if re.search(r"[(\[]in\.?[)\]]", field.lower()) else None
    for index, word in reversed(list(enumerate(words))):
        named = unit_named(word)
        # A first word is a name, as in "Yard height", unless it counts storeys.
        is_unit = index > 0 or (named == STOREYS and word.endswith("s"))
        if (
            named is not None
            and is_unit
            and (named != COUNT or word == "px")
            and unit in (None, named)
        ):
            unit = named
            del words[index]
    return Header(tuple(words), unit)
