"""How a layer gets into the DEM's CRS."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform

from ...geo.crs import name_of
from ...host.log import Log
from ...parameters.layers import Layer
from ...translation import tr


def transform_to(
    dem_crs: QgsCoordinateReferenceSystem, crs: QgsCoordinateReferenceSystem, layer: Layer, log: Log
) -> QgsCoordinateTransform:
    """From `crs`, the layer's, to the DEM's. Where either is none, coordinates stay as they are."""
    if dem_crs.isValid() and not crs.isValid():
        message = tr(
            '"{layer}" has no CRS, so it is taken to be in {crs}. '
            "If it is not, set its CRS in the layer's properties."
        )
        log.warn(message.format(layer=layer.name, crs=name_of(dem_crs)))
    return QgsCoordinateTransform(crs, dem_crs, layer.transform_context)
