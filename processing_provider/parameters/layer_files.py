"""The files behind a layer: inside archives, and through virtual layers of any depth."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Iterator, NamedTuple

from osgeo import gdal
from qgis.core import (
    QgsMapLayer,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ..host.gdal_errors import gdal_silence

_ARCHIVE_PREFIXES = {".zip": "/vsizip/", ".tar": "/vsitar/", ".tgz": "/vsitar/"}
_VIRTUAL_DRIVERS = ["VRT", "OGR_VRT"]


class LayerAddress(NamedTuple):
    path: str
    table: str = ""  # empty for the whole file


def members_of(path: str, provider: str) -> list[str]:
    """The layers in an archive that `provider`, "gdal" or "ogr", opens. Other files have none."""
    prefix = _ARCHIVE_PREFIXES.get(Path(path).suffix.lower())
    if prefix is None:
        return []
    archive = path if path.startswith(prefix) else prefix + path
    found = QgsProviderRegistry.instance().querySublayers(archive)
    uris = [each.uri() for each in found if each.providerKey() == provider]
    # GDAL opens a few archives, such as SRTM's, only by their plain path.
    plain = archive[len(prefix) :]
    return [plain if uri == archive and gdal.IdentifyDriverEx(plain) else uri for uri in uris]


def gdal_name_and_options(uri: str) -> tuple[str, list[str]]:
    """Without any credentials, which QGIS has already handed to GDAL."""
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri("gdal", uri)
    options = parts.pop("openOptions", None) or []
    parts.pop("credentialOptions", None)
    name = registry.encodeUri("gdal", parts)
    # QGIS looks inside an archive for its one raster, and GDAL does not.
    members = members_of(name, "gdal")
    return members[0] if len(members) == 1 else name, options


def sources_of(layer: QgsMapLayer) -> list[LayerAddress]:
    """Its own, and those of the layers that it joins or selects from."""
    addresses = [(layer.providerType(), layer.source())]
    others = [each.layerId() for each in layer.dependencies()]
    if isinstance(layer, QgsVectorLayer):
        others += [join.joinLayerId() for join in layer.vectorJoins()]
    if layer.providerType() == "virtual":
        definition = QgsVirtualLayerDefinition.fromUrl(QUrl(layer.source()))
        addresses += [(each.provider(), each.source()) for each in definition.sourceLayers()]
    if layer.project() is not None:
        found = filter(None, map(layer.project().mapLayer, others))
        addresses += [(each.providerType(), each.source()) for each in found]
    decoded = [QgsProviderRegistry.instance().decodeUri(*address) for address in addresses]
    return [
        LayerAddress(parts["path"], parts.get("layerName") or _only_table(parts["path"]))
        for parts in decoded
        if parts.get("path")
    ]


def files_behind(source: LayerAddress, seen: set[Path] | None = None) -> Iterator[LayerAddress]:
    """Every local file that reading `source` may read."""
    seen = set() if seen is None else seen
    path = Path(source.path)
    if not path.exists() or path.resolve() in seen:
        return
    seen.add(path.resolve())
    if path.is_dir():
        inside = (each for each in path.iterdir() if each.is_file())
        parts = [str(each) for each in inside if source.table in ("", each.stem)]
    else:
        yield source
        parts = _parts_of_virtual(path)
    for part in parts:
        yield from files_behind(LayerAddress(part), seen)


def files_held_by(layer: QgsMapLayer) -> list[Path]:
    """Those that the layer itself may keep open. It opens no file but a virtual one."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return []
    path = Path(parts["path"])
    if path.suffix.lower() == ".vrt" or path.is_dir():
        source = LayerAddress(str(path), parts.get("layerName") or "")
        return [Path(each.path) for each in files_behind(source)]
    return [path]


def is_same_file(first: Path, second: Path) -> bool:
    """They need not exist."""
    try:
        return first.samefile(second)
    except OSError:
        return os.path.normcase(first.absolute()) == os.path.normcase(second.absolute())


def _only_table(path: str) -> str:
    """What a GeoPackage or a folder that is given by its path means; empty if in doubt."""
    names = []
    if path.lower().endswith(".gpkg") or Path(path).is_dir():
        names = [each.name() for each in QgsProviderRegistry.instance().querySublayers(path)]
    return names[0] if len(names) == 1 else ""


def _parts_of_virtual(path: Path) -> list[str]:
    """Empty for any other file."""
    parts: list[str] = []
    with gdal_silence():
        dataset = gdal.OpenEx(str(path), allowed_drivers=_VIRTUAL_DRIVERS)
        parts = [] if dataset is None else dataset.GetFileList() or []
    # A part may be a table of a GeoPackage or a member of an archive.
    return [QgsProviderRegistry.instance().decodeUri("gdal", each)["path"] for each in parts]
