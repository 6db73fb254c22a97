"""Sets again what the user had set in a layer's properties, and its file does not know."""

from __future__ import annotations

import math

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingContext,
)

from ...geo.baseline import changes_heading
from ...geo.crs import name_of
from ...geo.run_settings import Source
from ...parameters.layers import RasterLayer, VectorLayer
from ...translation import tr


def apply_properties(
    layer: RasterLayer | VectorLayer,
    source: Source,
    sensors: QgsMapLayer,
    context: QgsProcessingContext,
) -> list[str]:
    """What is set on a layer that is open now outranks the plan. Returns any notes."""
    layer.name = str(source.name)
    if isinstance(layer, RasterLayer):
        for band, (uses_own, ranges) in enumerate(source.nodata, 1):
            if not layer.nodata_ranges.get(band):
                layer.uses_own_nodata[band] = bool(uses_own)
                layer.nodata_ranges[band] = [(float(low), float(high)) for low, high in ranges]
    remembered = QgsCoordinateReferenceSystem.fromWkt(source.crs)
    is_copy = not source.path and layer.id != source.layer_id
    if is_copy or layer.crs == remembered:
        layer.crs = remembered
        return []
    if layer.crs == layer.file_crs and _was_set_by_hand(layer, source, sensors, context):
        layer.crs = remembered
        if source.file_crs is not None or not layer.file_crs.isValid():
            return []
    message = tr('{heading}: "{layer}" was in {old}, and its file says {own}. It is read in {crs}.')
    crss = {"old": remembered, "own": layer.file_crs, "crs": layer.crs}
    names = {key: name_of(crs) for key, crs in crss.items()}
    return [message.format(heading=changes_heading(), layer=layer.name, **names)]


def _was_set_by_hand(
    layer: RasterLayer | VectorLayer,
    source: Source,
    sensors: QgsMapLayer,
    context: QgsProcessingContext,
) -> bool:
    """Whether the plan's CRS corrects the file's, and is not that of the file as it once was."""
    if not layer.file_crs.isValid():
        return True
    if source.file_crs is not None:
        return layer.file_crs == QgsCoordinateReferenceSystem.fromWkt(source.file_crs)
    # An early plan does not say. The right CRS is the one that puts the layer near the sensors.
    remembered = QgsCoordinateReferenceSystem.fromWkt(source.crs)
    opened = context.getMapLayer(layer.id)
    if opened is None or not remembered.isValid():
        return True
    # Sensors in a CSV file are in the DEM's CRS, which is likeliest to be this one.
    sensors_crs = sensors.crs() if sensors.crs().isValid() else remembered
    gaps = [_gap(opened, crs, sensors, sensors_crs) for crs in (remembered, layer.file_crs)]
    return gaps[0] <= gaps[1]


def _gap(
    layer: QgsMapLayer,
    crs: QgsCoordinateReferenceSystem,
    sensors: QgsMapLayer,
    sensors_crs: QgsCoordinateReferenceSystem,
) -> float:
    """From the sensors to the layer if it is in `crs`, in the units of the sensors' CRS."""
    transform = QgsCoordinateTransform(crs, sensors_crs, layer.transformContext())
    try:
        box = transform.transformBoundingBox(layer.extent())
    except QgsCsException:
        return math.inf
    centre = QgsGeometry.fromPointXY(sensors.extent().center())
    return QgsGeometry.fromRect(box).distance(centre) if box.isFinite() else math.inf
