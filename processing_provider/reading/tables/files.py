"""Reads a file through GDAL, so that it may as well be inside a zip."""

from __future__ import annotations

from osgeo import gdal

from ...host.gdal_errors import gdal_errors
from ...parameters.layers import VectorLayer
from ...translation import tr


def file_of(layer: VectorLayer) -> str:
    """Its path, or that of the file inside its zip if the zip holds only one table."""
    name = layer.uri.split("|")[0]
    if not name.startswith("/vsizip/"):
        return layer.path
    if not name.lower().endswith(".zip"):
        return name
    members = gdal.ReadDirRecursive(name) or []
    tables = [each for each in members if each.lower().endswith((".csv", ".tsv", ".shp", ".kml"))]
    return f"{name}/{tables[0]}" if len(tables) == 1 else layer.path


def file_size(path: str) -> int | None:
    """None where there is no such file."""
    status = gdal.VSIStatL(path)
    return None if status is None else status.size


def read_bytes(path: str, count: int | None = None) -> bytes:
    """The first `count` bytes, or all."""
    failure = tr("{path} cannot be read. Check that it is there, and close it in other programs.")
    with gdal_errors(failure.format(path=path)):
        handle = gdal.VSIFOpenExL(path, "rb", True)
        if handle is None:
            raise RuntimeError(gdal.VSIGetLastErrorMsg())
        try:
            return bytes(gdal.VSIFReadL(1, count or file_size(path) or 1, handle) or b"")
        finally:
            gdal.VSIFCloseL(handle)
