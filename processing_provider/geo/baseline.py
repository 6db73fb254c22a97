"""Whose each field of a sensor is, and the record by which a later run tells what was edited.

- The user's: the point, `sensor_id`, `type`, `azimuth`, `tilt`, `existing`, `locked`, and every
  field that the plugin did not add. `bearing` is a second way to set `azimuth`, and a zoom
  lens's `focal_mm` to set `hfov`.
- Given: `TYPE_FIELDS` by the type's row in the price list, and `height_m` by the site or else by
  that row. Each follows its source until the user types another value.
- Derived: all the rest, such as `site_name`, `site_cost`, `lat` and `alone_pct`. Every run works
  them out again.

The record lies in a field of each sensor, and not in the layer's plan, so that it is copied,
undone and saved together with the values that it describes.
"""

from __future__ import annotations

import math
import zlib
from dataclasses import astuple
from itertools import zip_longest
from typing import Dict, NamedTuple, Optional, Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
)

from ...core.domain.catalogue import Offer
from ...core.domain.sensor import SensorType
from ..parameters import sensor as names
from ..translation import tr
from .crs import degrees_crs, is_on_globe
from .fields import (
    COST_FIELD,
    EQUIPMENT_FIELDS,
    KIND_ATTRIBUTES,
    OWN_FIELDS,
    PIXELS_FIELD,
    RADIO_FIELDS,
    RELAY_FIELD,
    SLOPE_FIELDS,
)

_ATTRIBUTES = {
    {**OWN_FIELDS, **SLOPE_FIELDS}[name]: attribute
    for name, attribute in KIND_ATTRIBUTES.items()
    if name != names.SENSOR_HEIGHT
}
# Stored layers depend on this order, which is that of the record.
_FIRST_TYPE_FIELDS = (
    *("range_m", "hfov", "vfov", "target_hgt", "radius_in", "rng_slope", "pan_slope", "tilt_slope"),
    *(PIXELS_FIELD, RELAY_FIELD, COST_FIELD),
)
# A record ends after the first of them where it has none of the rest.
TYPE_FIELDS = (*_FIRST_TYPE_FIELDS, *EQUIPMENT_FIELDS, *RADIO_FIELDS)
# By the name of the field. None is NULL.
TypeValues = Dict[str, Optional[float]]
_FORMAT, _NULL = "v1", "_"


class Given(NamedTuple):
    """What a sensor's sources gave it when they were last read. None where there was none.

    Names are kept as checksums, so that the record fits in a shapefile's 254 bytes.
    """

    type_checksum: float | None = None
    site_checksum: float | None = None
    height_m: float | None = None
    of_type: TypeValues | None = None


class Baseline(NamedTuple):
    """A sensor as it was written. `x` and `y` are in degrees if the job lies on a globe."""

    x: float | None = None
    y: float | None = None
    azimuth_deg: float | None = None
    bearing_deg: float | None = None
    # The whole cost of its site, whichever sensor there bore it.
    site_cost: float | None = None
    given: Given = Given()

    def to_text(self) -> str:
        *of_sources, of_type = self.given
        values = list(map(of_type.get, TYPE_FIELDS)) if of_type else []
        if all(each is None for each in values[len(_FIRST_TYPE_FIELDS) :]):
            del values[len(_FIRST_TYPE_FIELDS) :]
        numbers = [*self[:-1], *of_sources, *values]
        return " ".join([_FORMAT, *(_NULL if each is None else f"{each:.12g}" for each in numbers)])

    @classmethod
    def from_text(cls, text: object) -> Baseline | None:
        """None for anything but our own text, as in a layer from before there was any."""
        first, *words = str(text).split() or [""]
        own_count = len(cls._fields) - 1
        count = own_count + len(Given._fields) - 1
        if first != _FORMAT or len(words) - count not in (
            0,
            len(_FIRST_TYPE_FIELDS),
            len(TYPE_FIELDS),
        ):
            return None
        numbers = list(map(plain_number, words))
        type_checksum, site_checksum, height_m = numbers[own_count:count]
        of_type = dict(zip_longest(TYPE_FIELDS, numbers[count:])) if numbers[count:] else None
        x, y, azimuth_deg, bearing_deg, site_cost = numbers[:own_count]
        given = Given(type_checksum, site_checksum, height_m, of_type)
        return cls(x, y, azimuth_deg, bearing_deg, site_cost, given)


def to_degrees(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform | None:
    """From the map to a sensor's `lon` and `lat`. None where the job has no place on a globe."""
    if not is_on_globe(crs):
        return None
    return QgsCoordinateTransform(crs, degrees_crs(crs), QgsCoordinateTransformContext())


def changes_heading() -> str:
    """Starts each note on what followed from an edit, by which the window picks those out."""
    return tr("Since the plan was written")


def type_values(offer: Offer, equipment: Sequence[float | None]) -> TypeValues:
    """The fields of a sensor of that type, as they are written. It takes an `Equipment`."""
    kind = offer.kind
    return {
        **{field: getattr(kind, attribute) for field, attribute in _ATTRIBUTES.items()},
        OWN_FIELDS[names.RANGE]: stated_range_m(kind),
        PIXELS_FIELD: kind.pixels,
        RELAY_FIELD: float(kind.relay),
        COST_FIELD: offer.cost,
        **dict(zip(EQUIPMENT_FIELDS, equipment[1:])),
        **dict(zip(RADIO_FIELDS, astuple(kind.radio))),
    }


def stated_range_m(kind: SensorType) -> float | None:
    """A camera's range follows from its pixels, so it states only a cap, if any."""
    return kind.range_m if kind.pixels is None else kind.range_cap_m


def name_key(name: object) -> str:
    """Names that differ only in case and spaces are the same."""
    return " ".join(str("" if name is None else name).split()).casefold()


def checksum(name: object) -> int:
    return zlib.crc32(name_key(name).encode(errors="replace"))


def plain_number(value: object) -> float | None:
    """None for NULL, and for text that is more than a number."""
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def is_same(first: float | None, second: float | None) -> bool:
    """But for the digits that a file format loses."""
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)
