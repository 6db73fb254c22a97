"""Turns a map's data into QGIS's layers. For the main thread."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsMemoryProviderUtils,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...parameters.layers import Layer, VectorLayer
from ...translation import tr
from .plan_map import PlanMap
from .styles import paint_backdrop, paint_keys
from .themes import Theme

# The paper shows more than the plan, on the sides where its shape differs.
_BACKDROP_REACH = 4


class MapLayers(NamedTuple):
    """From the top down. `own` are those that belong to no project yet."""

    drawn: list[QgsMapLayer]
    in_legend: list[QgsVectorLayer]
    own: list[QgsMapLayer]


def map_layers(plan_map: PlanMap, picture_path: str) -> MapLayers:
    """The picture, if there is one, is written to `picture_path`."""
    marks, areas = list(map(layer_of, plan_map.marks)), list(map(layer_of, plan_map.areas))
    pairs = zip((*plan_map.marks, *plan_map.areas), marks + areas)
    in_legend, pictures, key_layers = [layer for each, layer in pairs if each.is_in_legend], [], []
    if (picture := plan_map.picture) is not None:
        plan_map.projection.write_picture(picture_path, picture.image, picture.grid)
        pictures.append(QgsRasterLayer(picture_path, tr("Terrain and coverage"), "gdal"))
        pictures[0].setCrs(plan_map.projection.crs)
        if picture.keys:
            key_layers.append(QgsVectorLayer("Polygon", tr("Key to the picture"), "memory"))
            key_layers[0].setCrs(plan_map.projection.crs)
            paint_keys(key_layers[0], picture.keys)
    under = [layer for each in plan_map.presentation.background for layer in _shown(each, plan_map)]
    # A drawing's thin lines would be lost under the colours; one with fills would hide them.
    lines = [each for each in under if _is_linework(each)]
    fills = [each for each in under if not _is_linework(each)]
    has_base_map = plan_map.presentation.has_base_map
    drawn = [*marks, *lines, *areas, *(pictures + fills if has_base_map else fills + pictures)]
    own = [each for each in drawn + key_layers if each.project() is None]
    return MapLayers(drawn, in_legend + key_layers, own)


def layer_of(theme: Theme) -> QgsVectorLayer:
    layer = theme.table.as_layer(theme.name)
    layer.dataProvider().createSpatialIndex()
    theme.paint(layer)
    return layer


def _is_linework(layer: QgsMapLayer) -> bool:
    if not isinstance(layer, QgsVectorLayer):
        return False
    is_filled = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    return not (is_filled and layer.project())


def _shown(backdrop: Layer, plan_map: PlanMap) -> list[QgsMapLayer]:
    """The project's own layer, where it lies right as it is; otherwise copies."""
    project = plan_map.presentation.project
    in_project = project and project.mapLayer(backdrop.id)
    if not isinstance(backdrop, VectorLayer):
        if in_project:
            return [in_project]
        return [QgsRasterLayer(backdrop.public_source, backdrop.name, backdrop.provider)]
    is_moved = _is_cad(backdrop) and not plan_map.presentation.cad_frame.to_map.isIdentity()
    if in_project and not is_moved:
        return [in_project]
    return _copies(backdrop, plan_map)


def _is_cad(backdrop: VectorLayer) -> bool:
    """One that is still in its own coordinates."""
    return backdrop.path.lower().endswith(".dxf") and not backdrop.crs.isValid()


def _copies(backdrop: VectorLayer, plan_map: PlanMap) -> list[QgsMapLayer]:
    """One for each kind of geometry, as a CAD drawing mixes them."""
    crs, near = plan_map.projection.crs, plan_map.extent.scaled(_BACKDROP_REACH)
    to_map = QgsCoordinateTransform(backdrop.crs, crs, backdrop.transform_context)
    from_cad = plan_map.presentation.cad_frame.to_job(plan_map.projection.job_crs)
    by_type: dict[int, list[QgsFeature]] = {}
    for feature in backdrop.source.getFeatures(QgsFeatureRequest()):
        shape = feature.geometry()
        try:
            if backdrop.crs.isValid():
                shape.transform(to_map)
            else:
                shape = plan_map.projection.shape(from_cad(shape) if _is_cad(backdrop) else shape)
        except QgsCsException:  # It is on the far side of the globe.
            continue
        for part in shape.asGeometryCollection() if shape.boundingBoxIntersects(near) else ():
            copy = QgsFeature(feature)
            copy.setGeometry(part)
            by_type.setdefault(QgsWkbTypes.flatType(part.wkbType()), []).append(copy)
    layers = []
    for wkb_type, features in by_type.items():
        layer = QgsMemoryProviderUtils.createMemoryLayer(
            backdrop.name, backdrop.fields, wkb_type, crs
        )
        layer.dataProvider().addFeatures(features)
        paint_backdrop(layer)
        layers.append(layer)
    return layers
