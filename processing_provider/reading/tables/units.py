"""The units that a header or a value may name."""

from __future__ import annotations

import math
from typing import NamedTuple

# A usual mean of homes and offices, from floor to floor.
STOREY_M = 3.0


class Unit(NamedTuple):
    """`size` is in metres for a length, and in degrees for an angle."""

    quantity: str
    size: float = 1.0


PLAIN = Unit("number")
COUNT = Unit("count")
MONEY = Unit("money")
METRES = Unit("length")
MILLIMETRES = Unit("length", 0.001)
INCHES = Unit("length", 0.0254)
FEET = Unit("length", 0.3048)
STOREYS = Unit("length", STOREY_M)
DEGREES = Unit("angle")

_SPELLINGS = {
    METRES: "m mtr mtrs metre metres meter meters",
    MILLIMETRES: "mm millimetre millimetres millimeter millimeters",
    Unit("length", 0.01): "cm centimetre centimetres centimeter centimeters",
    Unit("length", 1000.0): "km kilometre kilometres kilometer kilometers",
    INCHES: 'in inch inches "',
    FEET: "ft foot feet '",
    Unit("length", 1200 / 3937): "ftus usft",
    Unit("length", 0.9144): "yd yds yard yards",
    Unit("length", 1609.344): "mi mile miles",
    Unit("length", 1852.0): "nm nmi",
    STOREYS: "storey storeys story stories floor floors levels",
    DEGREES: "° deg degs degree degrees dd",
    Unit("angle", 180 / math.pi): "rad radian radians",
    Unit("angle", 0.9): "gon gons",
    COUNT: "px pix pixel pixels pcs",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# What word processors and other keyboards put in place of the plain signs.
_LOOKALIKES = str.maketrans("’‘′´“”″º˚−–—．，－＋", "''''\"\"\"°°---.,-+")


def unit_named(word: str) -> Unit | None:
    return _UNITS.get(word.lower().rstrip("."))


def plain_signs(text: str) -> str:
    """With the feet, inch, degree and minus signs of a plain keyboard."""
    return text.translate(_LOOKALIKES).replace("''", '"')
