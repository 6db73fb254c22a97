"""The file formats that outputs can have. Each keeps every value, and each is tested."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsFileUtils,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
)

from ....core.runtime.errors import InputError
from ...geo.run_settings import PLAN_ENDING
from ...translation import tr

RASTER_EXTENSIONS = ["tif", "tiff"]
VECTOR_EXTENSIONS = ["gpkg", "shp", "geojson", "fgb", "csv"]
TABLE_EXTENSIONS = ["gpkg", "csv"]

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx")
_ADDED_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal", PLAN_ENDING)


def extensions_for(output: QgsProcessingParameterDefinition) -> list[str]:
    """Empty where any name will do."""
    if isinstance(output, QgsProcessingParameterFeatureSink):
        return VECTOR_EXTENSIONS if output.hasGeometry() else TABLE_EXTENSIONS
    if isinstance(output, QgsProcessingParameterRasterDestination):
        return RASTER_EXTENSIONS
    is_file = isinstance(output, QgsProcessingParameterFileDestination)
    offered = QgsFileUtils.extensionsFromFilter(output.fileFilter()) if is_file else []
    return [] if "html" in offered else offered


def require_format(label: str, path: Path, extensions: list[str]) -> None:
    if extensions and path.suffix[1:].lower() not in extensions:
        message = tr('"{label}" cannot be saved as {path}. End its name in one of: {endings}.')
        endings = ", ".join(f".{extension}" for extension in extensions)
        raise InputError(message.format(label=label, path=path, endings=endings))


def family_of(path: Path) -> list[Path]:
    """The file and those beside it that describe it, and would misdescribe its successor."""
    parts = {".shp": _SHAPEFILE_PARTS, ".csv": (".csvt",)}.get(path.suffix.lower(), ())
    return [
        path,
        *(path.with_suffix(part) for part in parts),
        *(path.with_name(path.name + ending) for ending in _ADDED_ENDINGS),
    ]
