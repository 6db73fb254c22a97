"""Files of several layers. QGIS opens the first, and a KML file has one for each folder."""

from __future__ import annotations

from typing import Any, Iterator, Sequence

from osgeo import gdal, ogr
from qgis.core import QgsGeometry, QgsWkbTypes

from ...host.gdal_errors import gdal_errors, layer_of
from ...host.log import Log, listed
from ...parameters.layers import VectorLayer
from ...translation import tr
from .contents import Contents, feature_of, fetch, fields_of


def read_folders(layer: VectorLayer, log: Log) -> Contents:
    """All the folders of a KML file, unless the layer is one that the user picked."""
    if layer.is_one_of_file or not layer.is_whole_file:
        warn_of_other_layers(layer, log)
        return Contents(layer.fields, layer.is_spatial, is_drawing=True)
    folders: list[str] = []
    records: list[tuple[dict[str, Any], QgsGeometry]] = []
    with gdal_errors(_unreadable()):
        for folder in _layers_in(layer.path):
            folders.append(folder.GetName())
            records += [(each.items(), geometry_of(each.geometry())) for each in folder]
            log.stop_if_cancelled()
    if len(records) == layer.feature_count:
        return Contents(layer.fields, layer.is_spatial, is_drawing=True)
    message = tr('"{layer}" is read with all its folders: {folders}.')
    log.log(message.format(layer=layer.name, folders=listed(folders)))

    types: dict[str, set[type]] = {}
    for values, _ in records:
        for name, value in values.items():
            types.setdefault(name, set()).update([] if value is None else [type(value)])
    kinds = {name: _common_type(each) for name, each in types.items()}
    fields = fields_of(kinds)
    features = []
    for feature_id, (values, geometry) in enumerate(records, 1):
        row = [None if values.get(n) is None else kind(values[n]) for n, kind in kinds.items()]
        features.append(feature_of(fields, feature_id, row, geometry))
    return Contents(fields, True, features, is_drawing=True)


def warn_of_other_layers(layer: VectorLayer, log: Log) -> None:
    """Of those with the same kind of geometry: the rest are for other purposes."""
    first = next(iter(fetch(layer)), None)
    counts: dict[str, int] = {}
    with gdal_errors(_unreadable()):
        for each in _layers_in(layer.path):
            sample = each.GetNextFeature()
            if (
                sample
                and first
                and _kind_of(geometry_of(sample.geometry())) == _kind_of(first.geometry())
            ):
                counts[each.GetName()] = each.GetFeatureCount()
    own = layer.table if layer.table in counts else next(iter(counts), "")
    others = [name for name in counts if name != own]
    if others:
        what = tr('the folders or layers {others}, beside "{own}" in the file of "{layer}"')
        log.omit(
            what.format(others=listed(others), own=own, layer=layer.name),
            1 - counts[own] / sum(counts.values()),
            tr("If they belong to the job, merge them, or give a KML file by its path."),
        )


def _layers_in(path: str) -> Iterator[ogr.Layer]:
    is_zip = path.lower().endswith(".zip") and not path.startswith("/vsi")
    name = f"/vsizip/{path}" if is_zip else path
    dataset = gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
    for index in range(dataset.GetLayerCount()):
        yield layer_of(dataset, index)


def values_of(feature: ogr.Feature, names: Sequence[str]) -> dict[str, Any]:
    """Those that are set. `names` are the layer's fields: GDAL is slow to find one by its name."""
    is_set = feature.IsFieldSetAndNotNull
    return {name: feature.GetField(index) for index, name in enumerate(names) if is_set(index)}


def field_names(layer: ogr.Layer) -> list[str]:
    return [field.GetName() for field in layer.schema]


def geometry_of(shape: ogr.Geometry | None) -> QgsGeometry:
    geometry = QgsGeometry()
    if shape is not None:
        geometry.fromWkb(bytes(shape.ExportToIsoWkb()))
    return geometry


def _kind_of(geometry: QgsGeometry) -> object:
    return QgsWkbTypes.geometryType(geometry.wkbType())


def _common_type(types: set[type]) -> type:
    if types and types <= {int, float}:
        return float if float in types else int
    return str


def _unreadable() -> str:
    return tr("Its layers cannot be listed. Check that the file is whole.")
