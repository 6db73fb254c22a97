"""The fields of a data sheet, where one cell may give several of a camera's values."""

from __future__ import annotations

import re
from typing import Any, Callable, Iterator, Sequence

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...geo.density import DORI
from ...parameters import sensor as names
from ..tables.headers import header_of
from ..tables.numbers import as_number, tidied
from ..tables.records import Records
from ..tables.spans import as_heights_m
from ..tables.units import COUNT, FEET, METRES, Unit
from . import data_sheet
from .data_sheet import PictureSize, Span
from .fields import FieldSources
from .sources import ValueSource
from .view_angles import DIAGONAL, HORIZONTAL, VERTICAL, as_view, view_beside_lens
from .vocabulary import (
    ASPECT,
    CHIP_WIDTH,
    DIAGONAL_FOV,
    FOCAL_LENGTH,
    MEGAPIXELS,
    PICTURE_HEIGHT,
    SHARPNESS,
    dori_level_of,
    is_lamp,
    meaning_of,
    names_only_a_lamp,
    unit_of,
)

_AXES = {names.HORIZONTAL_FOV: HORIZONTAL, names.VERTICAL_FOV: VERTICAL, DIAGONAL_FOV: DIAGONAL}
_DENSITIES_PX_PER_M = dict(zip("dori", DORI.values()))
_A_LENGTH = re.compile(r"\d ?(m|ft|feet|met(er|re)s?)\b")
_A_RANGE = re.compile(rf"[\d°m)] ?({data_sheet.TO}|～) ?\d|wide|tele|zoom|vari")
# What the cell of one value may tell of others.
_ALSO_GIVES = {
    names.HORIZONTAL_FOV: (names.VERTICAL_FOV, DIAGONAL_FOV),
    FOCAL_LENGTH: tuple(_AXES),
    names.CAMERA_PIXELS: (ASPECT, MEGAPIXELS, SHARPNESS, names.RANGE),
    names.RANGE: (SHARPNESS,),
    CHIP_WIDTH: (ASPECT,),
}


class SheetFields(FieldSources):
    """Reads the optics as makers write them. For a zoom lens, a source gives the wide end.

    In a price list a "Pan" is how far the housing turns, and a "Height" may be its size.
    """

    def __init__(
        self,
        records: Records,
        rows: Sequence[QgsFeature],
        units_m: tuple[float, float],
        is_price_list: bool,
    ) -> None:
        self._readers: dict[str, Callable[[Any], dict[str, Any]]] = {}
        self._is_price_list = is_price_list
        self.of_housing = _of_housing(records) if is_price_list else set()
        super().__init__(records, rows, *units_m)
        # A lamp's range comes before the distance at which a person is detected by day.
        if any(map(is_lamp, self.used)):
            self.by_name[names.RANGE].sort(key=lambda each: bool(dori_level_of(each.fields[0])))
        own = {name: list(self.by_name[name]) for name in _ALSO_GIVES}
        # Alone, a "detection range" is as likely a radar's or a trail camera's.
        if not any(dori_level_of(field) not in ("", "d") for field in self.used):
            own[names.RANGE] = []
        for name, others in _ALSO_GIVES.items():
            for source in own[name]:
                for other in others:
                    self._add_if_stated(other, source.fields[0])

    def span(self, name: str, source: ValueSource, row: QgsFeature) -> Span | None:
        """Both ends of the value that `source` gives, if it is a lens, a view or a height."""
        field = source.fields[0] if source.fields else ""
        stated = self._stated(field, row).get(name) if field in self._readers else None
        return stated if isinstance(stated, Span) else None

    def is_zoom(self, source: ValueSource, row: QgsFeature) -> bool:
        """Whether its cell gives a range, and not lenses to choose from, as 2.8/4/6 mm does."""
        return any(_A_RANGE.search(tidied(self._records.value(row, f))) for f in source.fields)

    def _field(self, name: str, field: str, bare_unit: Unit | None = None) -> ValueSource:
        read = _reader(self._records, name, field, bare_unit) if self._has(field) else None
        if self._is_price_list and name == names.SENSOR_HEIGHT and self._has(field):
            read = _heights_reader(self._records, field, bare_unit)
        if read is None:
            return super()._field(name, field, bare_unit)
        field = self._records.field_name(field)
        self._readers[field] = read
        return self._part(name, field)

    def _plainly_named(self) -> Iterator[tuple[str, ValueSource]]:
        for name, source in super()._plainly_named():
            if self.of_housing.isdisjoint(source.fields):
                yield name, source
        # A "Sensor" may as well be a name.
        field = self._records.find("sensor", "sensor_type")
        if field and any(data_sheet.is_chip_format(row[field]) for row in self.rows):
            yield CHIP_WIDTH, self._field(CHIP_WIDTH, field)
        for field in filter(names_only_a_lamp, self._records.fields.names()):
            has_lengths = any(_A_LENGTH.search(tidied(row[field])) for row in self.rows)
            if has_lengths and not meaning_of(field):
                yield names.RANGE, self._field(names.RANGE, field)

    def _stated(self, field: str, row: QgsFeature) -> dict[str, Any]:
        return self._readers[field](self._records.value(row, field))

    def _part(self, name: str, field: str) -> ValueSource:
        def read(row: QgsFeature) -> float | None:
            stated = self._stated(field, row).get(name)
            return stated.wide if isinstance(stated, Span) else stated

        return self._source(read, field)

    def _add_if_stated(self, name: str, field: str) -> None:
        source = self._part(name, field)
        for row in self.rows if field in self._readers else ():
            try:
                if source.read(row) is not None:
                    return self._add(name, source)
            except InputError:
                # It is reported when the value that the field is named for is read.
                continue


def _reader(
    records: Records, name: str, field: str, bare_unit: Unit | None
) -> Callable[[Any], dict[str, Any]] | None:
    """What gives the values in a cell of that field, by name. None if it is about no optics."""
    unit, level = bare_unit or records.unit_of(field, unit_of(name)), dori_level_of(field)
    if name in _AXES:
        axes = _axes_of(field) or _AXES[name]
        return lambda cell: _by_name(as_view(cell, axes, unit))
    if name == FOCAL_LENGTH:
        return lambda cell: {
            name: data_sheet.as_focal_span(cell, unit),
            **_by_name(view_beside_lens(cell)),
        }
    if name == CHIP_WIDTH:
        return lambda cell: {
            name: data_sheet.as_chip_mm(cell, unit),
            ASPECT: data_sheet.chip_aspect(cell),
        }
    if name == ASPECT:
        return lambda cell: {name: data_sheet.as_aspect(cell)}
    if name == PICTURE_HEIGHT:
        return lambda cell: {name: as_number(cell, COUNT)}
    if level:
        unit = records.unit_of(field, unit_of(names.RANGE))
        return lambda cell: _of_dori(cell, level, records.decimal_mark, unit)
    if name == names.CAMERA_PIXELS:
        return lambda cell: _of_picture(data_sheet.as_picture(cell))
    if name == names.RANGE:
        return lambda cell: _of_range(
            data_sheet.as_reach_m(cell, records.decimal_mark, unit), field
        )
    return None


def _heights_reader(
    records: Records, field: str, bare_unit: Unit | None
) -> Callable[[Any], dict[str, Any]]:
    unit = bare_unit or records.unit_of(field, METRES)

    def read(cell: Any) -> dict[str, Any]:
        heights_m = as_heights_m(cell, records.decimal_mark, unit)
        return {names.SENSOR_HEIGHT: heights_m and Span(*heights_m)}

    return read


def _of_range(range_m: float | None, field: str) -> dict[str, Any]:
    """A camera whose lamp reaches 0 m has none, and sees by day."""
    return {} if range_m == 0 and is_lamp(field) else {names.RANGE: range_m}


def _by_name(view: dict[str, Span]) -> dict[str, Any]:
    return {name: view.get(axis) for name, axis in _AXES.items()}


def _of_picture(picture: PictureSize) -> dict[str, Any]:
    return dict(zip((names.CAMERA_PIXELS, ASPECT, MEGAPIXELS), picture))


def _of_dori(cell: Any, level: str, decimal_mark: str, unit: Unit | None) -> dict[str, Any]:
    """`level` is a letter of "dori", or that word for a cell with all four distances."""
    if level == "dori":
        distance_m = data_sheet.as_detection_m(cell, unit)
    else:
        distance_m = data_sheet.as_reach_m(cell, decimal_mark, unit)
    sharpness = distance_m and distance_m * _DENSITIES_PX_PER_M[level[0]]
    return {names.RANGE: distance_m if level[0] == "d" else None, SHARPNESS: sharpness}


def _axes_of(field: str) -> str:
    """Those that a heading such as "FOV (H/V/D)" lists. Empty unless there are several."""
    axes = "".join(word for word in header_of(field).words if word in _AXES.values())
    return axes if len(axes) > 1 else ""


def _of_housing(records: Records) -> set[str]:
    has_sizes = bool(records.find("width", "depth", "length", "diameter"))
    fields = set()
    for field in records.fields.names():
        header, meaning = header_of(field), meaning_of(field)
        is_small = header.unit.size < FEET.size if header.unit else has_sizes
        is_aim = meaning and meaning.name in (names.AZIMUTH, names.TILT)
        if is_aim or (header.key == "height" and is_small):
            fields.add(field)
    return fields
