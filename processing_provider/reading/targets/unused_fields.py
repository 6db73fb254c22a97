"""Names the fields of targets that look as if they counted, and do not."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsFeature

from ...translation import tr
from ..tables.headers import header_of
from ..tables.records import Records

# By the field that is read.
_LOOKALIKES = {
    "weight": {"weight", "weights", "weighting", "priority", "importance"},
    "density": {"density", "dori", "ppm", "ppf", "detail"},
    "facing": {"faces", "facing", "heading", "azimuth"},
}


def warn_of_unused_fields(
    records: Records, rows: Sequence[QgsFeature], in_use: dict[str, str | None]
) -> None:
    """`in_use` has the layer's field for each of ours, if it has one."""
    for field in records.fields.names():
        remedy = _remedy(field, in_use)
        if remedy and any(records.value(row, field) is not None for row in rows):
            message = tr('The {field} of "{layer}" is not used.')
            message = message.format(field=records.field_label(field), layer=records.layer.name)
            records.log.warn(f"{message} {remedy}")


def _remedy(field: str, in_use: dict[str, str | None]) -> str:
    for own, words in _LOOKALIKES.items():
        if in_use[own] is None and words.intersection(header_of(field).words):
            return tr('If it should be, name it "{own}".').format(own=own)
    return ""
