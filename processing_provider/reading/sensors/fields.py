"""The fields that give a sensor's values: ours, other tools', and those with plain names."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from typing import Callable, Iterator, Sequence

from qgis.core import QgsFeature

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ....core.runtime.errors import InputError
from ...geo.fields import (
    ALONE_FIELD,
    ARCGIS_DISTANCES,
    ARCGIS_HEIGHTS,
    OWN_FIELDS,
    PIXELS_FIELD,
    RELAY_FIELD,
    SLOPE_FIELDS,
    USED_RANGE_FIELD,
)
from ...parameters import sensor as names
from ...translation import tr
from ..tables.directions import as_direction, as_tilt_deg, sector
from ..tables.numbers import as_number, tidied
from ..tables.records import Records
from ..tables.units import DEGREES, METRES, Unit
from .sources import ValueSource, as_value
from .vocabulary import RELAY, USED_RANGE, Meaning, meaning_of, unit_of

SPOT_FIELD = "SPOT"
_OSM_TILTS = ("camera:angle", "camera:ang")


def keeps_optics(records: Records) -> bool:
    """Whether the plugin wrote it, and not its first release, which had no slopes or cameras."""
    marks = ALONE_FIELD, SLOPE_FIELDS[names.TILT_SLOPE]
    return all(records.index_of(field) is not None for field in marks)


class FieldSources:
    """`by_name` lists, for each value, the fields that give it. The first that is not NULL holds.

    `unreadable` are fields whose plain name fits, but none of whose values does.
    """

    def __init__(
        self, records: Records, rows: Sequence[QgsFeature], height_unit_m: float, map_unit_m: float
    ) -> None:
        self._records, self.rows = records, rows
        self.by_name: dict[str, list[ValueSource]] = defaultdict(list)
        self.unreadable: dict[str, str] = {}
        self.is_plugins = self._has(ALONE_FIELD)
        self.keeps_optics = keeps_optics(records)

        own = dict(OWN_FIELDS)
        if self.keeps_optics or not self.is_plugins:
            own.update(SLOPE_FIELDS)
            self._add_if_readable(RELAY, self._field(RELAY, RELAY_FIELD))
        for name, field in own.items():
            self._add(name, self._field(name, field))
        self._add_arcgis(Unit(METRES.quantity, height_unit_m), Unit(METRES.quantity, map_unit_m))
        self._add(names.SENSOR_HEIGHT, self._field(names.SENSOR_HEIGHT, "observ_hgt"))
        self._add(names.RANGE, self._field(names.RANGE, "radius"))
        self._add_pairs(("azim_1", "azim_2"), ("angle_down", "angle_up"))
        if self.keeps_optics:
            self._add(USED_RANGE, self._field(USED_RANGE, USED_RANGE_FIELD))
            self._add_if_readable(
                names.CAMERA_PIXELS, self._field(names.CAMERA_PIXELS, PIXELS_FIELD)
            )
        if not self.is_plugins:
            for name, source in self._plainly_named():
                self._add_if_readable(name, source)
        for source in self.by_name[names.AZIMUTH]:
            if len(source.fields) == 1 and self._has_sectors(source.fields[0]):
                width_deg = partial(_sector_width_deg, records, source.fields[0])
                self._add(names.HORIZONTAL_FOV, self._source(width_deg, *source.fields))

    @property
    def used(self) -> set[str]:
        """As the layer spells them."""
        return {field for each in self.by_name.values() for one in each for field in one.fields}

    def _has(self, field: str) -> bool:
        return self._records.index_of(field) is not None

    def _source(self, read: Callable[[QgsFeature], float | None], *fields: str) -> ValueSource:
        present = tuple(self._records.field_name(field) for field in fields if self._has(field))
        return ValueSource(self._records.field_label(*present), read, present)

    def _field(self, name: str, field: str, bare_unit: Unit | None = None) -> ValueSource:
        records = self._records
        unit = bare_unit or records.unit_of(field, unit_of(name))
        return self._source(
            lambda row: as_value(name, records.value(row, field), records.decimal_mark, unit), field
        )

    def _add(self, name: str, source: ValueSource) -> None:
        if source.fields:
            self.by_name[name].append(source)

    def _add_if_readable(self, name: str, source: ValueSource) -> None:
        """A "direction" that is always "inbound" is about something else.

        A "range" of "1,500" is not, and is refused when it is read. Of a camera, other tables
        have all sorts of things to say, such as a "resolution" of "4 MP".
        """
        complaint = ""
        for row in self.rows if source.fields else ():
            try:
                if source.read(row) is not None:
                    return self._add(name, source)
            except InputError as error:
                if name in OWN_FIELDS and tidied(row[source.fields[0]])[:1].isdigit():
                    return self._add(name, source)
                complaint = complaint or f"{self._records.label(row)}: {error}"
        if complaint:
            self.unreadable[source.fields[0]] = complaint
        else:
            self._add(name, source)

    def _add_arcgis(self, height_unit: Unit, map_unit: Unit) -> None:
        offset = self._field(names.SENSOR_HEIGHT, ARCGIS_HEIGHTS[names.SENSOR_HEIGHT], height_unit)
        spot = self._field(names.SENSOR_HEIGHT, SPOT_FIELD, height_unit)

        def altitude_m(row: QgsFeature) -> float | None:
            spot_m = spot.read(row)
            return None if spot_m is None else spot_m + (offset.read(row) or 0.0)

        if spot.fields and not self.is_plugins:
            both = self._source(altitude_m, *spot.fields, *offset.fields)
            self._add_if_readable(names.SENSOR_HEIGHT, both._replace(above_sea=True))
        for name, field in ARCGIS_HEIGHTS.items():
            self._add(name, self._field(name, field, height_unit))
        # A negative radius is ArcGIS's way of saying that it is measured on the map.
        for name, field in ARCGIS_DISTANCES.items():
            self._add(name, _mapped(self._field(name, field, map_unit), abs))
        self._add_pairs(("AZIMUTH1", "AZIMUTH2"), ("VERT2", "VERT1"))

    def _add_pairs(self, sides: tuple[str, str], limits: tuple[str, str]) -> None:
        whole, top = (0.0, FULL_HFOV_DEG), (-FULL_VFOV_DEG / 2, FULL_VFOV_DEG / 2)
        self._add_pair(names.AZIMUTH, sides, whole, lambda *edges: sector(*edges).azimuth_deg)
        self._add_pair(names.HORIZONTAL_FOV, sides, whole, lambda *edges: sector(*edges).width_deg)
        self._add_pair(names.TILT, limits, top, lambda low, high: low + _span_deg(low, high) / 2)
        self._add_pair(names.VERTICAL_FOV, limits, top, _span_deg)

    def _add_pair(
        self,
        name: str,
        fields: tuple[str, str],
        widest_deg: tuple[float, float],
        convert: Callable[..., float | None],
    ) -> None:
        """A layer that has only one of the two fields has the other at its widest."""

        def read(row: QgsFeature) -> float | None:
            edges_deg = [
                as_number(self._records.value(row, field), DEGREES) if self._has(field) else widest
                for field, widest in zip(fields, widest_deg)
            ]
            return None if None in edges_deg else convert(*edges_deg)

        self._add(name, self._source(read, *fields))

    def _has_sectors(self, field: str) -> bool:
        return any(_sector_width_deg(self._records, field, row) for row in self.rows)

    def _plainly_named(self) -> Iterator[tuple[str, ValueSource]]:
        records, taken = self._records, self.used
        meanings = {field: meaning_of(field) for field in records.fields.names()}
        ranked = [(each, field) for field, each in meanings.items() if each and field not in taken]
        for meaning, field in sorted(ranked, key=lambda pair: pair[0].rank):
            yield meaning.name, self._plain_field(meaning, field)
        # A "sector" that holds no pair of directions is only a number or a name.
        if (field := records.find("sector", "view_sector") or "") and self._has_sectors(field):
            yield names.AZIMUTH, self._field(names.AZIMUTH, field)
        for field in meanings:
            # Elsewhere a "camera angle" is as often a field of view.
            is_tag = self._has("man_made") and field.lower() in ("camera_angle", "camera_ang")
            if is_tag or field in _OSM_TILTS:
                yield (
                    names.TILT,
                    _mapped(self._field(names.TILT, field), lambda down: 0 - abs(down)),
                )

    def _plain_field(self, meaning: Meaning, field: str) -> ValueSource:
        source, records = self._field(meaning.name, field), self._records
        if meaning.counts_down:
            unit = records.unit_of(field, DEGREES)
            return source._replace(read=lambda row: as_tilt_deg(row[field], unit, counts_down=True))
        return source._replace(from_true_north=meaning.from_true_north, above_sea=meaning.above_sea)


def _sector_width_deg(records: Records, field: str, row: QgsFeature) -> float | None:
    try:
        direction = as_direction(row[field], records.unit_of(field, DEGREES))
    except InputError:
        # The azimuth's own reading reports it, if it is needed.
        return None
    return direction.width_deg if direction else None


def _mapped(source: ValueSource, convert: Callable[[float], float]) -> ValueSource:
    def read(row: QgsFeature) -> float | None:
        value = source.read(row)
        return None if value is None else convert(value)

    return source._replace(read=read)


def _span_deg(lower_deg: float, upper_deg: float) -> float:
    if not -FULL_VFOV_DEG / 2 <= lower_deg < upper_deg <= FULL_VFOV_DEG / 2:
        message = tr(
            "The view runs from {lower:g}° up to {upper:g}°. Give angles from -90 to 90, "
            "negative below the horizon, with the lower one under the upper."
        )
        raise InputError(message.format(lower=lower_deg, upper=upper_deg))
    return upper_deg - lower_deg
