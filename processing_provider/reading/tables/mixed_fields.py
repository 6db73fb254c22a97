"""Reads the fields that hold both numbers and text, such as the heights 8 and 40'.

GDAL gives those of a GeoJSON file the type JSON, of which QGIS shows only lists and maps.
"""

from __future__ import annotations

from dataclasses import replace

from osgeo import gdal
from qgis.core import QgsFields

from ...geo.field_types import new_field
from ...host.gdal_errors import gdal_errors, layer_of
from ...parameters.inputs import is_null
from ...parameters.layers import VectorLayer
from ...translation import tr
from .contents import Contents, feature_of, fetch


def with_mixed_fields(contents: Contents, layer: VectorLayer) -> Contents:
    """Such a field becomes text."""
    names = [field.name() for field in contents.fields if field.typeName() == "JSON"]
    texts = _plain_texts(layer, names) if names and layer.provider == "ogr" else {}
    if not texts:
        return contents
    fields = QgsFields()
    for field in contents.fields:
        fields.append(new_field(field.name(), str) if field.name() in texts else field)
    features = []
    for feature in fetch(layer) if contents.features is None else contents.features:
        values = feature.attributes()
        for name, by_id in texts.items():
            index = fields.indexOf(name)
            # What QGIS does show may be an edit that is not saved yet.
            values[index] = (
                by_id.get(feature.id()) if is_null(values[index]) else str(values[index])
            )
        features.append(feature_of(fields, feature.id(), values, feature.geometry()))
    return replace(contents, fields=fields, features=features)


def _plain_texts(layer: VectorLayer, names: list[str]) -> dict[str, dict[int, str]]:
    """By field and feature: the values that are no lists or maps."""
    texts: dict[str, dict[int, str]] = {}
    with gdal_errors(tr("Its fields cannot be read. Check that the file is whole.")):
        dataset = gdal.OpenEx(layer.uri.split("|")[0], gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        for feature in layer_of(dataset, layer.table or 0) or ():
            for name in (each for each in names if feature.GetFieldIndex(each) >= 0):
                text = feature.GetFieldAsString(name)
                if text and not text.startswith(("{", "[")):
                    is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
                    texts.setdefault(name, {})[feature.GetFID()] = text[1:-1] if is_quoted else text
    return texts
