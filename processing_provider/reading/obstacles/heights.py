"""How high each obstacle is."""

from __future__ import annotations

from qgis.core import QgsFeature

from ....core.runtime.errors import require_between
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..tables.features import Features
from ..tables.headers import header_of
from ..tables.numbers import tidied
from ..tables.units import METRES, STOREYS

_STOREYS_OF = ("", "building", "number", "no", "num", "nr")


def height_fields(features: Features, field: str) -> list[str]:
    """The chosen field, and after it one of storeys: most of OpenStreetMap has only that."""
    if not field:
        return []
    features.require_field(field)
    return list(dict.fromkeys([features.field_name(field), *_storey_fields(features)[:1]]))


def own_height_m(features: Features, feature: QgsFeature, fields: list[str]) -> float | None:
    """From the first of the fields that has a value."""
    field = next((each for each in fields if tidied(features.value(feature, each))), None)
    height_m = None if field is None else features.number(feature, field, METRES)
    if field is not None and height_m is not None:
        with features.blaming(feature, features.field_label(field)):
            require_between(tr("The height"), height_m, 0, TALLEST_M)
    return height_m


def warn_of_unused_heights(features: Features, height_m: float) -> None:
    """For a layer of which no field was chosen."""
    named = [name for name in features.fields.names() if "height" in header_of(name).words]
    if unused := named + _storey_fields(features):
        message = tr(
            'All obstacles of "{layer}" are {height:g} m high: its {field} is not used. To use it, '
            "choose it as the field with each obstacle's height."
        )
        label = features.field_label(unused[0])
        features.log.warn(message.format(layer=features.layer.name, height=height_m, field=label))


def _storey_fields(features: Features) -> list[str]:
    headers = {name: header_of(name) for name in features.fields.names()}
    return [
        name for name, each in headers.items() if each.unit == STOREYS and each.key in _STOREYS_OF
    ]
