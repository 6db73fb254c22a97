"""The things in a DXF file, through GDAL: without what a CAD program hides, and without notes."""

from __future__ import annotations

import re
import uuid
from collections import Counter, defaultdict
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Iterator, NamedTuple

from osgeo import gdal, ogr
from qgis.core import QgsGeometry

from ....core.runtime.errors import InputError
from ...host.gdal_errors import gdal_errors
from ...host.log import Log, listed
from ...translation import tr
from ..cells.shapes import LINE, POINT, POLYGON, lines_of
from ..tables.files import file_size, read_bytes
from ..tables.folders import field_names, geometry_of, values_of
from ..tables.reprojection import single_parts
from .dxf_text import DxfText, require_dxf, without_dimensions

MOST_BYTES, MOST_PIECES = 300 * 2**20, 500_000
# GDAL gives a clear colour to what is invisible, or on a layer that is frozen or off.
_CLEAR = re.compile(r"[(,]f?c:#[0-9a-fA-F]{6}00")
_NOTES = re.compile(r"Leader|Dimension|Wipeout")
_SOLIDS = (ogr.wkbPolyhedralSurface, ogr.wkbTIN)
_HANDLE = "EntityHandle"


class Piece(NamedTuple):
    """A single point, line or polygon. `entity` is the same for all those of one placed block."""

    entity: str
    cad_layer: str
    geometry: QgsGeometry
    # None unless it is a text.
    text: str | None = None
    is_hidden: bool = False
    is_solid: bool = False


class Shown(NamedTuple):
    """A feature as QGIS shows it, where a block is one feature."""

    entity: str
    values: dict[str, Any]
    # QGIS draws neither a mix of points, lines and polygons, nor a solid.
    is_drawn: bool


class DxfDrawing:
    """`pieces` are those of model space, by their entity. The rest have a reason in `left_out`."""

    def __init__(self, path: str, log: Log) -> None:
        if (file_size(path) or 0) > MOST_BYTES:
            raise _too_large()
        data = read_bytes(path)
        require_dxf(data[:32])
        self.text, self._log = DxfText(data), log
        if self.text.entity_count > MOST_PIECES:
            raise _too_large()
        self._data = self.text.numbered()
        self.pieces: dict[str, list[Piece]] = defaultdict(list)
        self.left_out: dict[str, str] = {}
        with self._opened(without_dimensions(self._data), MERGE_BLOCK_GEOMETRIES="FALSE") as layer:
            names = field_names(layer)
            for count, feature in enumerate(layer):
                log.stop_if_cancelled()
                if count > MOST_PIECES:
                    raise _too_large()
                self._take(feature, values_of(feature, names))

    def things(self) -> Iterator[Piece]:
        pieces = (piece for entity in self.pieces.values() for piece in entity)
        return (each for each in pieces if not each.is_hidden and each.text is None)

    def shown(self, where: str = "") -> dict[int, Shown]:
        """By the feature's id in QGIS. `where` is the layer's filter."""
        with self._opened(self._data, MERGE_BLOCK_GEOMETRIES="TRUE") as layer:
            if where:
                layer.SetAttributeFilter(where)
            names = field_names(layer)
            return {
                each.GetFID(): Shown(values.get(_HANDLE, ""), values, _is_drawn(each.geometry()))
                for each in layer
                for values in [values_of(each, names)]
            }

    @cached_property
    def block_names(self) -> dict[str, str]:
        """By entity."""
        if not self.text.has_blocks:
            return {}
        with self._opened(without_dimensions(self._data), INLINE_BLOCKS="FALSE") as layer:
            layer.SetAttributeFilter("BlockName IS NOT NULL")
            return {each[_HANDLE]: _text(each["BlockName"]) for each in layer}

    def why_left_out(self, entity: str) -> str:
        """Of one that gives no thing."""
        pieces = self.pieces.get(entity)
        if pieces:
            return hidden_words() if any(each.is_hidden for each in pieces) else text_words()
        usual = tr("empty blocks") if entity in self.block_names else dimension_words()
        return self.left_out.get(entity, usual)

    def warn_of_unread(self, name: str) -> None:
        if unread := self.text.unread():
            message = tr(
                '"{name}" holds entities that GDAL cannot read, and that are left out: {kinds}. If '
                "they are walls or buildings, explode them into lines in the CAD program."
            )
            self._log.warn(message.format(name=name, kinds=counted(unread)))
        if empty := self.block_names.keys() - self.pieces.keys() - self.left_out.keys():
            message = tr(
                '"{name}" places blocks that hold nothing readable: {count:,}. If they refer to '
                "other drawings (xrefs), bind those in the CAD program."
            )
            self._log.warn(message.format(name=name, count=len(empty)))

    def _take(self, feature: ogr.Feature, values: dict[str, Any]) -> None:
        entity, classes = values.get(_HANDLE, ""), _text(values.get("SubClasses"))
        style, shape = _text(feature.GetStyleString()), feature.GetGeometryRef()
        if values.get("PaperSpace"):
            self.left_out[entity] = tr("in paper space")
        elif _NOTES.search(classes):
            self.left_out[entity] = tr("leaders and masks")
        elif shape is None or shape.IsEmpty():
            self.left_out[entity] = tr("without a shape")
        elif classes.endswith("BlockReference") and shape.GetDimension() == 0:
            return
        else:
            text = _text(values.get("Text")) if style.startswith("LABEL") else None
            is_solid, is_hidden = _is_solid(shape), bool(_CLEAR.search(style))
            for part in _footprint(shape) if is_solid else _parts(shape):
                piece = Piece(entity, _text(values.get("Layer")), part, text, is_hidden, is_solid)
                self.pieces[entity].append(piece)

    @contextmanager
    def _opened(self, data: bytes, **options: str) -> Iterator[ogr.Layer]:
        options = {"INLINE_BLOCKS": "TRUE", **options}
        if self.text.is_utf8:
            options["ENCODING"] = "UTF-8"
        path = f"/vsimem/{uuid.uuid4().hex}.dxf"
        gdal.FileFromMemBuffer(path, data)
        for name, value in options.items():
            gdal.SetThreadLocalConfigOption(f"DXF_{name}", value)
        try:
            with gdal_errors(tr("It is damaged. Export it again from the CAD program.")):
                flags = gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR
                dataset = gdal.OpenEx(path, flags, allowed_drivers=["DXF"])
                yield dataset.GetLayerByName("entities")
        finally:
            for name in options:
                gdal.SetThreadLocalConfigOption(f"DXF_{name}", None)
            gdal.Unlink(path)


def hidden_words() -> str:
    return tr("frozen, switched off or invisible")


def text_words() -> str:
    return tr("text")


def dimension_words() -> str:
    return tr("dimensions")


def counted(kinds: dict[str, int]) -> str:
    return listed([f"{kind} ({count:,})" for kind, count in Counter(kinds).most_common()])


def _parts(shape: ogr.Geometry) -> list[QgsGeometry]:
    """An upright face is a line on the map."""
    parts = [each for each in single_parts(geometry_of(shape)) if each.boundingBox().isFinite()]
    is_flat = [part.type() == POLYGON and part.area() == 0 for part in parts]
    return [
        each
        for part, is_edge in zip(parts, is_flat)
        for each in (lines_of(part) if is_edge else [part])
    ]


def _footprint(solid: ogr.Geometry) -> list[QgsGeometry]:
    """What it covers on the map; where it has no top or bottom, the lines that it stands on."""
    faces = ogr.ForceToMultiPolygon(solid.Clone())
    faces.FlattenTo2D()
    parts = _parts(faces)
    areas = QgsGeometry.unaryUnion([each.makeValid() for each in parts if each.type() == POLYGON])
    edges = QgsGeometry.unaryUnion([each for each in parts if each.type() == LINE])
    if not (areas.isEmpty() or edges.isEmpty()):
        edges = edges.difference(areas.buffer(areas.length() / 1e4, 1))
    lines = edges.mergeLines() if edges.isMultipart() else edges
    return [each for each in single_parts(areas) + single_parts(lines) if each.type() != POINT]


def _is_solid(shape: ogr.Geometry) -> bool:
    return ogr.GT_Flatten(shape.GetGeometryType()) in _SOLIDS


def _is_drawn(shape: ogr.Geometry | None) -> bool:
    kind = None if shape is None else ogr.GT_Flatten(shape.GetGeometryType())
    return kind not in (*_SOLIDS, ogr.wkbGeometryCollection)


def _text(value: str | bytes | None) -> str:
    """GDAL gives bytes where they are no UTF-8."""
    if isinstance(value, str):
        value = value.encode(errors="replace")
    return (value or b"").decode(errors="replace")


def _too_large() -> InputError:
    message = tr(
        "It is over the limit of {megabytes:,.0f} MB or {count:,} entities. In the CAD program, "
        "export only the site or the floor that is to be planned."
    )
    return InputError(message.format(megabytes=MOST_BYTES / 2**20, count=MOST_PIECES))
