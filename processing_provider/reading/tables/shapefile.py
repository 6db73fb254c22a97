"""Checks that a shapefile is whole. QGIS opens one that is cut off, with what is left of it."""

from __future__ import annotations

import struct

from ....core.runtime.errors import InputError
from ...translation import tr
from .files import file_size, read_bytes

_DBF_HEADER = struct.Struct("<4xIHH")
_SHP_HEADER = struct.Struct(">24xI")
_SHX_HEADER_BYTES, _SHX_RECORD_BYTES = 100, 8


def part_of(path: str, extension: str) -> str | None:
    """The file of that extension that goes with `path`, if it is there."""
    both = (f"{path[:-4]}.{each}" for each in (extension, extension.upper()))
    return next((part for part in both if file_size(part) is not None), None)


def require_whole(path: str) -> None:
    """`path` is a .shp, or a .dbf on its own."""
    dbf, shp, shx = (part_of(path, extension) for extension in ("dbf", "shp", "shx"))
    if shp:
        (words,) = _header(shp, _SHP_HEADER)
        _require_size(shp, 2 * words)
    if dbf:
        records, header_bytes, record_bytes = _header(dbf, _DBF_HEADER)
        if shx:
            shapes = ((file_size(shx) or 0) - _SHX_HEADER_BYTES) // _SHX_RECORD_BYTES
            records = max(records, shapes)
        _require_size(dbf, header_bytes + records * record_bytes)


def _header(path: str, layout: struct.Struct) -> tuple[int, ...]:
    _require_size(path, layout.size)
    return layout.unpack(read_bytes(path, layout.size))


def _require_size(path: str, needed: int) -> None:
    size = file_size(path) or 0
    if size < needed:
        message = tr(
            "{path} is cut off: it has {size:,} bytes, and needs at least {needed:,}. Copy or "
            "download the shapefile again, with all its parts."
        )
        raise InputError(message.format(path=path, size=size, needed=needed))
