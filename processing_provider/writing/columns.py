"""The fields of an output, each with its values."""

from __future__ import annotations

import json
from typing import Any, Iterable, NamedTuple

from qgis.core import Qgis, QgsField, QgsFieldConstraints, QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QMetaType, QTime, QVariant

from ..inputs import is_null

# QGIS 3.38 changed the enum of field types.
if Qgis.versionInt() >= 33800:
    _Type = QMetaType.Type
    _TEXT, _DATES = _Type.QString, (_Type.QDate, _Type.QDateTime)
else:
    _Type = QVariant
    _TEXT, _DATES = _Type.String, (_Type.Date, _Type.DateTime)
_FIELD_TYPES = {bool: _Type.Bool, int: _Type.LongLong, float: _Type.Double, str: _TEXT}
_PORTABLE_TYPES = (*_FIELD_TYPES.values(), _Type.Int, *_DATES)
# A shapefile's whole numbers come back as real ones if they may be longer.
_MOST_DIGITS = 18


class Column(NamedTuple):
    field: QgsField
    values: list[Any]


def column(name: str, kind: type, values: Iterable[Any]) -> Column:
    """The values become Python's own types, as Qt does not know NumPy's."""
    plain = [None if value is None else kind(value) for value in values]
    digits = _MOST_DIGITS if kind is int else 0
    return Column(QgsField(name, _FIELD_TYPES[kind], len=digits), plain)


def portable_column(source: QgsField, values: list[Any]) -> Column:
    """A field of an input, fit for every format: lists, maps, bytes and times become text."""
    if source.type() not in _PORTABLE_TYPES:
        return column(source.name(), str, map(_as_text, values))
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
