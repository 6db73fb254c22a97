"""Styles as QGIS stores them, so that whoever opens a file sees it as the plugin showed it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsMapLayer, QgsRasterLayer, QgsWkbTypes
from qgis.PyQt.QtXml import QDomDocument

from ..styles.style import Style
from .formats import family_of
from .table import Table

# QGIS drops comments, so a style that a user has saved never has this one.
_SIGNATURE = "<!-- Written by Sensor Placement, and replaced with the data. -->\n"
# Files of these kinds never take a style from beside them.
_NEVER_STYLED = (".html", ".htm", ".pdf", ".qgs", ".qgz", ".qml", ".json", ".tfw", ".prj")


def table_style(table: Table, style: Style) -> str:
    if table.wkb_type != QgsWkbTypes.Type.Unknown:
        return _as_qml(table.as_layer(), style)
    # QGIS refuses the style of another geometry than it takes a mixed layer to hold.
    lines = replace(table, columns=[each._replace(values=[]) for each in table.columns])
    qml = _as_qml(replace(lines, wkb_type=QgsWkbTypes.Type.LineString).as_layer(), style)
    return re.sub(r"<layerGeometryType>\d+</layerGeometryType>", "", qml)


def raster_style(path: Path, style: Style) -> str:
    qml = _as_qml(QgsRasterLayer(str(path), "", "gdal"), style)
    # Opening it left statistics, which QGIS took from a sample.
    path.with_name(f"{path.name}.aux.xml").unlink(missing_ok=True)
    return qml


def may_store_beside(path: Path) -> bool:
    """Not over the user's own style, nor where another file would take this one for its own."""
    beside = path.with_suffix(".qml")
    if beside.exists() and _SIGNATURE.encode() not in beside.read_bytes().replace(b"\r", b""):
        return False
    own = family_of(path)
    return all(
        other in own or other.suffix.lower() in _NEVER_STYLED or _holds_own_style(other)
        for other in path.parent.iterdir()
        if other.stem == path.stem and other.is_file()
    )


def _holds_own_style(path: Path) -> bool:
    return path.suffix.lower().startswith(".gpkg")


def _as_qml(layer: QgsMapLayer, style: Style) -> str:
    style.paint(layer)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString() + _SIGNATURE
