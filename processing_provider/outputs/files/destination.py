"""The ways in which QGIS lets a user say where an output goes."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
)

# Such as "memory:", "ogr:" and "postgres:", but no Windows drive.
_PROVIDER_PREFIX = re.compile(r"\w{3,}:")
_GEOPACKAGE_LAYER = re.compile(r"(.+\.gpkg)\|layername=([^|]+)", re.IGNORECASE)


class Destination(NamedTuple):
    """`path` is None where there is no file, and `layer` empty where none is named."""

    path: Path | None
    layer: str = ""
    geometry_column: str = ""
    # A temporary layer, a database, or a layer that is appended to.
    is_left_to_qgis: bool = False
    appends: bool = False


def as_given(value: Any, context: QgsProcessingContext) -> tuple[str, bool]:
    """The address as the user put it, and whether features are appended to it."""
    appends = False
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value, appends = value.sink, value.useRemapping()
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(context.expressionContext())
    return str(value), appends


def features_destination(address: str, appends: bool = False) -> Destination:
    if address.startswith("ogr:"):
        uri = QgsDataSourceUri(address[len("ogr:") :])
        path = Path(uri.database())
        is_ours = path.suffix.lower() == ".gpkg" and not appends
        return Destination(path, uri.table(), uri.geometryColumn(), not is_ours, appends)
    if address == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER_PREFIX.match(address):
        return Destination(None, is_left_to_qgis=True)
    if appends:
        parts = QgsProviderRegistry.instance().decodeUri("ogr", address)
        file = Path(parts["path"]) if parts.get("path") else None
        return Destination(file, parts.get("layerName") or "", is_left_to_qgis=True, appends=True)
    named = _GEOPACKAGE_LAYER.fullmatch(address)
    return Destination(Path(named[1]), named[2]) if named else Destination(Path(address))
