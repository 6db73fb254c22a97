"""The types of fields, whose enum QGIS 3.38 changed."""

from __future__ import annotations

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

if Qgis.versionInt() >= 33800:
    _Type = QMetaType.Type
    _TEXT, _DATES = _Type.QString, (_Type.QDate, _Type.QDateTime)
else:
    _Type = QVariant
    _TEXT, _DATES = _Type.String, (_Type.Date, _Type.DateTime)
_FIELD_TYPES = {bool: _Type.Bool, int: _Type.LongLong, float: _Type.Double, str: _TEXT}
# Those that every format can hold.
PORTABLE_TYPES = (*_FIELD_TYPES.values(), _Type.Int, *_DATES)
# A shapefile's whole numbers come back as real ones if they may be longer.
_MOST_DIGITS = 18


def new_field(name: str, kind: type) -> QgsField:
    """`kind` is bool, int, float or str."""
    return QgsField(name, _FIELD_TYPES[kind], len=_MOST_DIGITS if kind is int else 0)
