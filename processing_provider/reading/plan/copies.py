"""The features of an input that has no file of its own, as plain values in a plan."""

from __future__ import annotations

from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import QgsFeatureRequest, QgsProcessingUtils, QgsWkbTypes

from ...geo.run_settings import Source
from ...host.gdal_errors import gdal_errors
from ...host.log import Log
from ...parameters.inputs import is_null
from ...parameters.layers import VectorLayer
from ...translation import tr
from ..tables.contents import Contents
from ..tables.mixed_fields import with_mixed_fields

# A copy of more would make the layer slow to open.
_MOST_COPIED = 50_000
_FIELD_TYPES = {
    "bool": ogr.OFTInteger,
    "int": ogr.OFTInteger64,
    "float": ogr.OFTReal,
    "str": ogr.OFTString,
}
# Names that no field of the user's has.
_LAYER_OPTIONS = ["FID=copy_key", "GEOMETRY_NAME=copy_shape", "SPATIAL_INDEX=NO"]


def packed(layer: VectorLayer, log: Log) -> dict[str, Any]:
    """The members of a `Source` that hold the features. Empty if they are too many."""
    request = QgsFeatureRequest().setLimit(_MOST_COPIED + 1)
    if layer.only_ids is not None:
        request.setFilterFids(layer.only_ids)
    features = sorted(layer.source.getFeatures(request), key=lambda f: (f.id() < 0, abs(f.id())))
    features = with_mixed_fields(Contents(layer.fields, True, features), layer).features or []
    if layer.contents is not None:
        features = layer.contents.features
    if len(features) > _MOST_COPIED:
        message = tr(
            '"{layer}" is too large to be copied into the plan, so an update will miss it. '
            "Save it to a file, and use that."
        )
        log.warn(message.format(layer=layer.name))
        return {}
    message = tr('"{layer}" is temporary, filtered or no plain file: the plan keeps a copy.')
    log.log(message.format(layer=layer.name))
    rows = [
        [bytes(each.geometry().asWkb()).hex(), *map(_plain_value, each.attributes())]
        for each in features
    ]
    fields = [
        [name, _type_name([row[index] for row in rows])]
        for index, name in enumerate(layer.fields.names(), 1)
    ]
    is_whole = layer.provider == "memory" and layer.only_ids is None and layer.is_whole_file
    return {
        "geometry_type": QgsWkbTypes.displayString(layer.wkb_type),
        "fields": fields,
        "rows": rows,
        "layer_id": layer.id if is_whole else "",
    }


def unpacked(source: Source) -> str:
    """The path of a temporary GeoPackage, which unlike a layer in memory takes mixed geometries."""
    path = QgsProcessingUtils.generateTempFilename("copy.gpkg")
    has_shapes = QgsWkbTypes.parseType(source.geometry_type) != QgsWkbTypes.Type.NoGeometry
    with gdal_errors(tr('The copy of "{layer}" cannot be unpacked.').format(layer=source.name)):
        dataset = gdal.GetDriverByName("GPKG").Create(path, 0, 0, 0, gdal.GDT_Unknown)
        layer = dataset.CreateLayer(
            "copy",
            osr.SpatialReference(source.crs) if source.crs else None,
            ogr.wkbUnknown if has_shapes else ogr.wkbNone,
            _LAYER_OPTIONS,
        )
        for name, type_name in source.fields:
            layer.CreateField(ogr.FieldDefn(name, _FIELD_TYPES[type_name]))
        layer.StartTransaction()
        for wkb, *values in source.rows:
            feature = ogr.Feature(layer.GetLayerDefn())
            if wkb:
                feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes.fromhex(wkb)))
            for index, value in enumerate(values):
                if value is not None:
                    feature.SetField(index, int(value) if isinstance(value, bool) else value)
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del layer, dataset
    return path


def _plain_value(value: Any) -> Any:
    if is_null(value):
        return None
    return value if isinstance(value, (bool, int, float)) else str(value)


def _type_name(values: list[Any]) -> str:
    first = next((value for value in values if value is not None), "")
    return type(first).__name__
