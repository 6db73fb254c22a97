"""Reads how a feature must be seen: at which heights, from which side, and how much of it."""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple, Union

from qgis.core import QgsFeature

from ....core.domain.sensor import SensorType
from ....core.runtime.errors import InputError, require_between
from ...parameters.sensor import TARGET_HEIGHT
from ...translation import tr
from ..sensors.sources import as_mark
from ..sensors.vocabulary import meaning_of
from ..tables.directions import as_direction
from ..tables.numbers import as_number, tidied
from ..tables.records import Records
from ..tables.units import DEGREES, METRES, PLAIN, Unit

FACING_FIELD, REQUIRED_FIELD = "facing", "required"
_MOST_ENTRIES = 36


class Relative(Enum):
    """A facing that follows from the feature's own line, or from the nearest wall."""

    FORWARD, RIGHT, BACKWARD, LEFT, IN, OUT = "forward", "right", "backward", "left", "in", "out"


# Degrees are from true north.
Facing = Union[float, Relative]


class Viewing(NamedTuple):
    """There is a target for each height and each facing. What is empty or None is not given."""

    heights_m: tuple[float, ...] = ()
    facings: tuple[Facing, ...] = ()
    max_side_deg: float | None = None
    max_down_deg: float | None = None
    pass_percent: float | None = None
    is_required: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the feature may merge with others into one weight for each cell."""
        return self == Viewing()


class ViewingFields:
    """Those of one layer. A shapefile cuts their names to ten letters."""

    def __init__(self, records: Records) -> None:
        self._records, names = records, records.fields.names()
        meanings = {name: meaning_of(name) for name in names}
        heights = (name for name, each in meanings.items() if each and each.name == TARGET_HEIGHT)
        self.height = next(heights, None) or records.find("target_hei")
        self.facing = records.find(FACING_FIELD, "facings")
        self._side = records.find("max_side", "max_side_d")
        self._down = records.find("max_down", "max_down_d")
        self._pass = records.find("pass_pct", "pass_percent", "pass_%")
        self._required = records.find(REQUIRED_FIELD)

    def of(self, feature: QgsFeature) -> Viewing:
        viewing = Viewing(
            self._heights_m(feature),
            self._facings(feature),
            self._number(feature, self._side, DEGREES, tr("The greatest side angle"), 180),
            self._number(feature, self._down, DEGREES, tr("The greatest down angle"), 90),
            self._number(feature, self._pass, PLAIN, tr("The share to pass, in percent,"), 100),
            self._is_required(feature),
        )
        if self._side and viewing.max_side_deg is not None and not viewing.facings:
            with self._records.blaming(feature, self._records.field_label(self._side)):
                message = tr('A side angle counts from a facing. Give a "facing", or empty it.')
                raise InputError(message)
        return viewing

    def _heights_m(self, feature: QgsFeature) -> tuple[float, ...]:
        records, field = self._records, self.height
        if field is None:
            return ()
        with records.blaming(feature, records.field_label(field)):
            unit, entries = records.unit_of(field, METRES), _entries(records.value(feature, field))
            given_m = (as_number(each, METRES, records.decimal_mark, unit) for each in entries)
            kinds = (SensorType(target_height_m=each) for each in given_m if each is not None)
            return tuple(dict.fromkeys(kind.target_height_m for kind in kinds))

    def _facings(self, feature: QgsFeature) -> tuple[Facing, ...]:
        if self.facing is None:
            return ()
        with self._records.blaming(feature, self._records.field_label(self.facing)):
            entries = _entries(self._records.value(feature, self.facing))
            return tuple(dict.fromkeys(map(_as_facing, entries)))

    def _number(
        self, feature: QgsFeature, field: str | None, unit: Unit, what: str, most: float
    ) -> float | None:
        if field is None:
            return None
        with self._records.blaming(feature, self._records.field_label(field)):
            value = self._records.value(feature, field)
            value = value.rstrip("% ") if isinstance(value, str) else value
            number = as_number(value, unit, self._records.decimal_mark)
            if number is not None:
                require_between(what, number, 0, most)
        return number

    def _is_required(self, feature: QgsFeature) -> bool:
        if self._required is None:
            return False
        with self._records.blaming(feature, self._records.field_label(self._required)):
            return bool(as_mark(self._records.value(feature, self._required)))


def _entries(value: object) -> list[object]:
    """Of a list such as "0.5; 1.7". A comma parts them too, where it can be no decimal mark."""
    if isinstance(value, str):
        value = re.split(r"[;|]|,\s|(?<=[^\W\d]),| and ", value, maxsplit=_MOST_ENTRIES)
    entries = [each for each in (value if isinstance(value, list) else [value]) if tidied(each)]
    if len(entries) > _MOST_ENTRIES:
        raise InputError(tr("The list is too long. Give at most {}.").format(_MOST_ENTRIES))
    return entries


def _as_facing(entry: object) -> Facing:
    word = re.sub(r"(?<=^in)wards?$|(?<=^out)wards?$|(?<=ward)s$", "", tidied(entry))
    if word in (words := [each.value for each in Relative]):
        return Relative(word)
    try:
        direction = as_direction(entry)
    except InputError:
        direction = None
    if direction is None or direction.width_deg or not -360 <= direction.azimuth_deg <= 720:
        message = tr(
            '"{text}" is no facing. Give degrees from true north, a compass point such as NE, or '
            'one of: {words}. Part several with ";".'
        )
        raise InputError(message.format(text=str(entry).strip()[:40], words=", ".join(words)))
    return direction.azimuth_deg % 360
