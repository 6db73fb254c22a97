"""The fields of an output, each with its values."""

from __future__ import annotations

import json
import math
from typing import Any, Iterable, NamedTuple

from qgis.core import QgsField, QgsFieldConstraints, QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QTime

from ...geo.field_types import PORTABLE_TYPES, new_field
from ...geo.formulas import guarded
from ...parameters.inputs import is_null


class Column(NamedTuple):
    field: QgsField
    values: list[Any]


def column(name: str, kind: type, values: Iterable[Any]) -> Column:
    """The values become Python's own types, as Qt does not know NumPy's."""
    plain = [None if value is None else kind(value) for value in values]
    return Column(new_field(name, kind), plain)


def rounded(value: float, decimals: int = 2) -> float | None:
    """None for NaN."""
    return None if math.isnan(value) else round(value, decimals)


def portable_column(source: QgsField, values: list[Any]) -> Column:
    """A field of an input, fit for every format: lists, maps, bytes and times become text."""
    if source.type() not in PORTABLE_TYPES:
        return column(source.name(), str, map(_as_text, values))
    if source.isNumeric():
        # Until a new feature is saved, its key is a text such as "Autogenerate".
        values = [None if isinstance(value, str) else value for value in values]
    copy = QgsField(source)
    # A constraint such as "unique" may not hold once parts and new sensors are rows.
    copy.setConstraints(QgsFieldConstraints())
    return Column(copy, values)


def _as_text(value: Any) -> str | None:
    if is_null(value):
        return None
    if isinstance(value, QByteArray):
        return bytes(value).hex()
    if isinstance(value, QTime):
        return value.toPyTime().isoformat()
    if isinstance(value, QgsGeometry):
        return value.asWkt()
    if isinstance(value, (list, dict)):
        return json.dumps(value, ensure_ascii=False, default=_as_text)
    return str(value)


def guarded_column(source: Column) -> Column:
    """For a CSV file, whose text a spreadsheet would otherwise run as formulas."""
    field = QgsField(source.field)
    field.setName(guarded(field.name()))
    values = [guarded(value) if isinstance(value, str) else value for value in source.values]
    if values != source.values:
        field.setLength(0)
    return Column(field, values)
