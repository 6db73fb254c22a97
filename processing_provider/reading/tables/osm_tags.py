"""Gives OpenStreetMap's tags fields of their own, where an export keeps them all in one."""

from __future__ import annotations

import re
from dataclasses import replace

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


def _tags_in(value: object) -> dict[str, str]:
    if isinstance(value, dict):
        return {key: str(value[key]) for key in _WANTED if key in value}
    pairs = _PAIR.findall(value) if isinstance(value, str) else []
    return {key: text.replace('\\"', '"') for key, text in pairs if key in _WANTED}
