"""How high each obstacle is, and whether it is seen under or through."""

from __future__ import annotations

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError, require_between
from ...geo.site_layers import BASE_FIELD, OPACITY_FIELD
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..tables.features import Features
from ..tables.headers import header_of
from ..tables.numbers import tidied
from ..tables.units import METRES, STOREYS
from .osm import FENCE, WALL, Blocker

_STOREYS_OF = ("", "building", "number", "no", "num", "nr")
_BASE_FIELDS = (BASE_FIELD, "min_height")


def height_fields(features: Features, field: str) -> list[str]:
    """The chosen field, and after it one of storeys: most of OpenStreetMap has only that."""
    if not field:
        return []
    features.require_field(field)
    return list(dict.fromkeys([features.field_name(field), *_storey_fields(features)[:1]]))


def own_height_field(features: Features) -> str:
    """A layer that gives bases or opacities has its heights read without being asked."""
    if all(features.index_of(each) is None for each in (*_BASE_FIELDS, OPACITY_FIELD)):
        return ""
    return features.find("height", "top") or ""


def screen_values(
    features: Features, feature: QgsFeature, top_m: float, blocker: Blocker | None
) -> tuple[float, float, bool]:
    """Its base, its opacity, and whether it is known to be a barrier. Fields outrank tags."""
    names = _BASE_FIELDS[:1] if blocker else _BASE_FIELDS
    field = next((each for each in names if tidied(features.value(feature, each))), "")
    base_m = features.number(feature, field, METRES) if field else None
    opacity = features.number(feature, OPACITY_FIELD)
    is_barrier = blocker.kind in (WALL, FENCE) if blocker else opacity is not None and not base_m
    if base_m is None:
        base_m = blocker.base_m if blocker else 0.0
    with features.blaming(feature, features.field_label(field or "min_height")):
        require_between(tr("The base"), base_m, 0, TALLEST_M)
        if base_m and base_m >= top_m:
            message = tr(
                "The base, {base:g} m, is not below the top, {top:g} m. Both count from the "
                'ground: lower the base, or give the top in a field "height".'
            )
            raise InputError(message.format(base=base_m, top=top_m))
    if opacity is None:
        opacity = blocker.opacity if blocker else 1.0
    elif not 0 <= opacity <= 1:
        with features.blaming(feature, features.field_label(OPACITY_FIELD)):
            message = tr(
                "The opacity is {:g}. Give the share of the light that it stops, from 0 to 1, "
                "such as 0.2 for a mesh fence."
            )
            raise InputError(message.format(opacity))
    return base_m, opacity, is_barrier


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
    named = [name for name in named if name not in _BASE_FIELDS]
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
