"""Of a file of several layers that is given by its path, the layers that fit a parameter."""

from __future__ import annotations

from pathlib import PurePath

from qgis.core import QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ....core.runtime.errors import InputError
from ...geo.site_layers import BY_PARAMETER, LAYERS
from ...host.log import listed
from ...parameters import obstacles, placement, terrain
from ...parameters.inputs import Inputs
from ...parameters.layers import VectorLayer
from ...translation import tr
from ..cells.shapes import LINE, POLYGON
from ..tables.files import file_size

_SHAPES = {
    obstacles.OBSTACLES: (POLYGON, LINE),
    terrain.AREA: (POLYGON,),
    placement.EXCLUDE: (POLYGON,),
}
_OSM_LAYERS = {POLYGON: "multipolygons", LINE: "lines"}
# Each is about a town of 100,000 people.
_MOST_OSM_MB = {".osm": 200, ".pbf": 15, ".geojson": 200, ".json": 200}


def is_extract(path: str) -> bool:
    return PurePath(path).suffix.lower() in (".osm", ".pbf")


def require_small_extract(path: str) -> None:
    size_mb, most_mb = (file_size(path) or 0) / 2**20, _MOST_OSM_MB[PurePath(path).suffix.lower()]
    if size_mb > most_mb:
        message = tr(
            "It is an extract of {size:,.0f} MB, and the limit is {most:,} MB. Export only the "
            "site and its surroundings, as openstreetmap.org's Export and Overpass Turbo do."
        )
        raise InputError(message.format(size=size_mb, most=most_mb))


def fitting_layers(inputs: Inputs, name: str, layer: VectorLayer) -> list[VectorLayer]:
    """The layer itself, unless it is merely the first of its file and others fit better."""
    is_by_path = layer.provider == "ogr" and layer.is_whole_file and not layer.is_one_of_file
    tables = (
        _fitting_tables(name, layer) if is_by_path and name in {*BY_PARAMETER, *_SHAPES} else []
    )
    opened = [QgsVectorLayer(f"{layer.path}|layername={each}", each, "ogr") for each in tables]
    opened = [each for each in opened if each.isValid() and each.featureCount() != 0]
    if (
        name != obstacles.OBSTACLES
        and inputs.definitions[name].type() == "source"
        and len(opened) > 1
    ):
        message = tr('{path} holds several layers that fit "{label}". Give one, such as {first}.')
        words = {"path": layer.path, "label": inputs.label(name), "first": opened[0].source()}
        raise InputError(message.format(**words))
    if not opened:
        return [layer]
    message = tr('For "{label}", these layers of {file} are read: {layers}.')
    names = listed([each.name() for each in opened])
    inputs.log.note(
        message.format(label=inputs.label(name), file=PurePath(layer.path).name, layers=names)
    )
    layer.close()
    for each in opened:
        each.setName(each.name() if each.name() in LAYERS else f"{layer.name}, {each.name()}")
    return [VectorLayer(each, inputs.context, None) for each in opened]


def _fitting_tables(name: str, layer: VectorLayer) -> list[str]:
    shapes = _SHAPES.get(name, ())
    if is_extract(layer.path):
        try:
            require_small_extract(layer.path)
        except InputError as error:
            raise InputError(f'"{layer.name}": {error}') from None
        return [_OSM_LAYERS[shape] for shape in shapes]
    if PurePath(layer.path).suffix.lower() not in (".gpkg", ".sqlite", ".gdb", ".gml"):
        return []
    found = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(layer.path)
    kinds = {each.name(): QgsWkbTypes.geometryType(each.wkbType()) for each in found}
    if kinds.keys() >= set(LAYERS):
        return list(BY_PARAMETER.get(name, ()))
    if len(kinds) == 1 or QgsWkbTypes.geometryType(layer.wkb_type) in shapes:
        return []
    return [table for table, kind in kinds.items() if kind in shapes]
