"""Gives OpenStreetMap's tags fields of their own, where an export keeps them all in one."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Mapping

from qgis.core import QgsFeature

from ...parameters.inputs import is_null
from ...parameters.layers import VectorLayer
from .contents import Contents, feature_of, fetch, fields_of

# GDAL's reader of .osm files fills the first, and Overpass's GeoJSON the second.
_BUNDLES = ("other_tags", "tags")
_WANTED = ("camera:direction", "direction", "camera:angle", "height", "building:levels")
_PAIR = re.compile(r'"([^"]+)"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')


def with_osm_tags(contents: Contents, layer: VectorLayer) -> Contents:
    names = contents.fields.names()
    bundle = next((name for name in _BUNDLES if name in names), None)
    if bundle is None:
        return contents
    features = list(fetch(layer)) if contents.features is None else contents.features
    tags = [_tags_in(feature[bundle]) for feature in features]
    keys = [key for key in _WANTED if key not in names and any(key in each for each in tags)]
    fields = fields_of(dict.fromkeys(keys, str), contents.fields)
    widened = [
        feature_of(fields, each.id(), [*each.attributes(), *map(own.get, keys)], each.geometry())
        for each, own in zip(features, tags)
    ]
    return replace(contents, fields=fields, features=widened)


def tags_of(feature: QgsFeature) -> dict[str, str]:
    """Its fields and its bundled tags, with "_" for ":" in their keys, as many exports have it."""
    values = dict(zip(feature.fields().names(), feature.attributes()))
    return plain_tags({key: value for key, value in values.items() if not is_null(value)})


def plain_tags(values: Mapping[str, object]) -> dict[str, str]:
    bundled = [_tags_in(values.get(name)) for name in _BUNDLES]
    return {
        key.lower().replace(":", "_"): str(value).strip()
        for tags in (*bundled, values)
        for key, value in tags.items()
        if value not in (None, "") and key not in _BUNDLES
    }


def _tags_in(value: object) -> dict[str, str]:
    if isinstance(value, dict):
        return {key: str(each) for key, each in value.items()}
    pairs = _PAIR.findall(value) if isinstance(value, str) else []
    return {key: text.replace('\\"', '"') for key, text in pairs}
