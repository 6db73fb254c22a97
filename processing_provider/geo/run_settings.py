"""The plan that a layer of sensors carries: the inputs and the settings that made it."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from osgeo import gdal

from ..host.gdal_errors import gdal_silence, layer_of

# Of the item in a GeoPackage layer's metadata, and of the property of a temporary layer.
PLAN_KEY = "SENSOR_PLACEMENT_PLAN"
# Added to the name of any other file.
PLAN_ENDING = ".plan.json"
_VERSION = 1


@dataclass(frozen=True)
class Source:
    """One input layer: a file, or a copy of its features."""

    name: str
    crs: str
    # The layer's address is `prefix`, the file's path, and `suffix`.
    path: str = ""
    relative_path: str = ""
    prefix: str = ""
    suffix: str = ""
    # By band: whether its own nodata value holds, and the ranges that the user has added.
    nodata: list[Any] = field(default_factory=list)
    # Of a copy: the type of its geometry, its fields with their types, and rows of WKB and values.
    geometry_type: str = ""
    fields: list[Any] = field(default_factory=list)
    rows: list[Any] = field(default_factory=list)
    # The temporary layer that it is a copy of, which may still be in the project.
    layer_id: str = ""
    # The CRS that the file itself named, where `crs` may be the user's. Early plans lack it.
    file_crs: str | None = None


@dataclass(frozen=True)
class RunSettings:
    """Both dictionaries are by the name of the parameter. It names no output."""

    settings: dict[str, Any]
    sources: dict[str, list[Source]]

    def to_text(self, folder: Path | None) -> str:
        """For a file in `folder`, or for a temporary layer."""
        sources = {
            name: [_without_blanks(asdict(_seen_from(folder, each))) for each in listed]
            for name, listed in self.sources.items()
        }
        return json.dumps({"version": _VERSION, "settings": self.settings, "sources": sources})

    @classmethod
    def from_text(cls, text: str) -> RunSettings:
        """Raises ValueError, or another of Python's own errors, on anything but our own text."""
        data = json.loads(text)
        if data["version"] != _VERSION:
            raise ValueError(f"version {data['version']}")
        sources = {
            name: [Source(**each) for each in listed] for name, listed in data["sources"].items()
        }
        return cls(dict(data["settings"]), sources)


def plan_in_geopackage(path: Path, name_or_index: str | int = 0) -> str:
    """The text that this layer of the file carries; empty if it has none."""
    text = ""
    with gdal_silence():
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        layer = None if dataset is None else layer_of(dataset, name_or_index)
        text = "" if layer is None else layer.GetMetadataItem(PLAN_KEY) or ""
    return text


def _seen_from(folder: Path | None, source: Source) -> Source:
    if folder is None or not source.path:
        return source
    try:
        return replace(source, relative_path=Path(os.path.relpath(source.path, folder)).as_posix())
    except ValueError:
        # It is on another drive.
        return source


def _without_blanks(values: dict[str, Any]) -> dict[str, Any]:
    always = ("name", "crs", "file_crs")
    return {key: value for key, value in values.items() if value or (key in always and value == "")}
