"""Finds the plan that a layer carries."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...geo.run_settings import PLAN_ENDING, PLAN_KEY, plan_in_geopackage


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
    return plan_in_geopackage(path, parts.get("layerName") or parts.get("layerId") or 0)
