"""Opens the paths that QGIS's window would take and Processing does not.

Processing finds a layer that has the given path for its name, so each gets such a stand-in.
"""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)

from .layer_files import members_of

TEXT_EXTENSIONS = (".csv", ".txt", ".tsv", ".psv", ".dat")
_INTO_ARCHIVES = ("/vsizip/", "/vsigzip/", "/vsitar/")
_STANDS_FOR = "sensor_placement/stands_for"


def stand_in(path: str, is_raster: bool, context: QgsProcessingContext) -> None:
    hint = QgsProcessingUtils.LayerHint.Raster if is_raster else QgsProcessingUtils.LayerHint.Vector
    layer = QgsProcessingUtils.mapLayerFromString(path, context, True, hint)
    if layer is None:
        layer = _open(path, is_raster)
        if layer is None:
            return
        context.temporaryLayerStore().addMapLayer(layer)
    elif layer.project() is not None or layer.source() != f"/vsizip/{path}":
        return
    # This also keeps Processing from opening a zip anew, for seconds, each time that it is asked.
    layer.setName(path)
    layer.setCustomProperty(_STANDS_FOR, path)


def path_stood_for(layer: QgsMapLayer) -> str:
    """Empty for any other layer."""
    return layer.customProperty(_STANDS_FOR) or ""


def _open(path: str, is_raster: bool) -> QgsMapLayer | None:
    members = members_of(path, "gdal" if is_raster else "ogr")
    if len(members) == 1 or path.startswith(_INTO_ARCHIVES):
        source = members[0] if len(members) == 1 else path
        layer = (QgsRasterLayer if is_raster else QgsVectorLayer)(source)
        if layer.isValid():
            return layer
    is_text = Path(path).suffix.lower() in TEXT_EXTENSIONS and gdal.VSIStatL(path) is not None
    # QGIS opens no .txt and no UTF-16. The text is read later, so this layer stays empty.
    return QgsVectorLayer("None", "", "memory") if is_text and not is_raster else None
