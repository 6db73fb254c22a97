"""Finds the plan that a layer carries."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...gdal_errors import gdal_silence, layer_of
from ...mapped.recipe import PLAN_ENDING, PLAN_KEY


def file_of(layer: QgsVectorLayer) -> Path | None:
    path = _parts(layer).get("path")
    return Path(path).resolve() if path else None


def plan_text_of(layer: QgsVectorLayer) -> str:
    """Empty if it has none. A temporary layer that was made permanent keeps its property."""
    path = file_of(layer)
    return (path and _text_in_file(path, _parts(layer))) or layer.customProperty(PLAN_KEY) or ""


def _parts(layer: QgsVectorLayer) -> dict:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())


def _text_in_file(path: Path, parts: dict) -> str:
    if path.suffix.lower() != ".gpkg":
        try:
            return path.with_name(path.name + PLAN_ENDING).read_text("utf-8", errors="replace")
        except OSError:
            return ""
    text = ""
    with gdal_silence():
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        name_or_index = parts.get("layerName") or parts.get("layerId") or 0
        table = None if dataset is None else layer_of(dataset, name_or_index)
        text = "" if table is None else table.GetMetadataItem(PLAN_KEY) or ""
    return text
