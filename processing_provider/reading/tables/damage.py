"""Refuses the damaged files that QGIS opens without a word, with what is left of them."""

from __future__ import annotations

import json
from typing import Any

from ....core.runtime.errors import InputError
from ...host.log import listed
from ...parameters.layers import VectorLayer
from ...translation import tr
from .contents import fetch
from .files import file_size, read_bytes

# Some programs pad a drawing after its last record.
_DXF_TAIL_BYTES = 4096


def require_undamaged(layer: VectorLayer, extension: str) -> None:
    check = _CHECKS.get(extension)
    if check and layer.provider == "ogr" and file_size(layer.path):
        check(layer)


def _check_geojson(layer: VectorLayer) -> None:
    document = _parsed(read_bytes(layer.path))
    if isinstance(document, dict) and document.get("type") == "FeatureCollection":
        members = document.get("features")
        _require_features(members if isinstance(members, list) else [])


def _check_geojson_lines(layer: VectorLayer) -> None:
    data = read_bytes(layer.path)
    texts = data.split(b"\x1e") if b"\x1e" in data else data.splitlines()
    members = [_parsed(text) for text in texts if text.strip()]
    # Here a bare geometry is allowed.
    _require_features(members, bare_key="coordinates")


def _check_dxf(layer: VectorLayer) -> None:
    if b"EOF" not in read_bytes(layer.path)[-_DXF_TAIL_BYTES:].upper():
        raise _cut_off(layer)


def _check_flatgeobuf(layer: VectorLayer) -> None:
    """Its header tells how many features there were."""
    if layer.is_whole_file and sum(1 for _ in fetch(layer)) < layer.feature_count:
        raise _cut_off(layer)


def _parsed(text: bytes) -> Any:
    """Without the coordinates, which would fill the memory. None if it is no strict JSON."""

    def lightened(members: dict[str, Any]) -> dict[str, Any]:
        return {"coordinates": None} if "coordinates" in members and "type" in members else members

    try:
        return json.loads(text.decode("utf-8-sig", "replace"), object_hook=lightened, strict=False)
    except (ValueError, RecursionError):
        return None


def _require_features(members: list[Any], bare_key: str | None = None) -> None:
    damaged = [
        str(place)
        for place, each in enumerate(members, 1)
        if not (isinstance(each, dict) and (each.get("type") == "Feature" or bare_key in each))
    ]
    if damaged:
        message = tr(
            'Of its {count:,} entries, these are cut off or lack "type": "Feature", and would be '
            "lost: {places}. Correct them in a text editor, or export the file again."
        )
        raise InputError(message.format(count=len(members), places=listed(damaged)))


def _cut_off(layer: VectorLayer) -> InputError:
    message = tr("{path} is cut off. Copy, download or export it again.")
    return InputError(message.format(path=layer.path))


_CHECKS = {
    **dict.fromkeys((".geojson", ".json"), _check_geojson),
    **dict.fromkeys((".geojsonl", ".geojsons", ".ndjson"), _check_geojson_lines),
    ".dxf": _check_dxf,
    ".fgb": _check_flatgeobuf,
}
