"""The file formats that outputs can have. Each keeps every value, and each is tested."""

from __future__ import annotations

from pathlib import Path

RASTER_EXTENSIONS = ["tif", "tiff"]
VECTOR_EXTENSIONS = ["gpkg", "shp", "geojson", "fgb", "csv"]
TABLE_EXTENSIONS = ["gpkg", "csv"]

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx")
_ADDED_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")


def family_of(path: Path) -> list[Path]:
    """The file and those beside it that describe it, and would misdescribe its successor."""
    parts = {".shp": _SHAPEFILE_PARTS, ".csv": (".csvt",)}.get(path.suffix.lower(), ())
    return [
        path,
        *(path.with_suffix(part) for part in parts),
        *(path.with_name(path.name + ending) for ending in _ADDED_ENDINGS),
    ]
