"""Makes the DXF layers of a run hold things alone, and in metres."""

from __future__ import annotations

from collections import Counter
from typing import Iterator, NamedTuple, Sequence

from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsGeometryCollection,
    QgsRectangle,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QTransform

from ....core.runtime.errors import InputError
from ...geo.crs import metres_per_unit
from ...geo.grid import Grid
from ...parameters.drawings import DRAWING_UNIT, METRES_CHOICE
from ...parameters.inputs import Inputs
from ...parameters.layers import RasterLayer, VectorLayer, members
from ...parameters.terrain import DEM
from ...translation import tr
from ..cells.shapes import POINT, box_round
from ..tables.contents import Contents, feature_of, fetch
from ..tables.files import read_bytes
from .dxf import DxfDrawing, Piece, counted, hidden_words
from .dxf_text import is_binary
from .units import unit_of

# Of another layer, so many features tell where it lies.
_SAMPLED = 200


class _Entity(NamedTuple):
    feature_id: int
    values: list[object]
    key: str


def open_dxf_layers(inputs: Inputs, layers: Sequence[VectorLayer]) -> None:
    drawings: dict[str, DxfDrawing] = {}
    for layer in layers:
        if is_binary(read_bytes(layer.path, 32)):
            message = tr(
                '"{layer}" is a binary DXF file, so it is read in metres, with its notes and its '
                "hidden layers. Save it as a plain (ASCII) DXF file to have those left out."
            )
            inputs.log.warn(message.format(layer=layer.name))
        elif layer.path not in drawings:
            try:
                drawings[layer.path] = DxfDrawing(layer.path, inputs.log)
            except InputError as error:
                raise InputError(f'"{layer.name}", {layer.path}: {error}') from None
            drawings[layer.path].warn_of_unread(layer.name)
    readable = [layer for layer in layers if layer.path in drawings]
    scales = _scales(inputs, readable, drawings)
    for layer in readable:
        layer.drawing_scale = scales.get(layer.path, 1.0)
        layer.contents = _contents(layer, drawings[layer.path], inputs)


def _scales(
    inputs: Inputs, layers: Sequence[VectorLayer], drawings: dict[str, DxfDrawing]
) -> dict[str, float]:
    """By path, for those that need one. Files that state one unit are measured together."""
    choice = inputs.choice(DRAWING_UNIT) if DRAWING_UNIT in inputs.definitions else 0
    dem = inputs.layers.get(DEM)
    map_unit_m = metres_per_unit(dem.crs) if isinstance(dem, RasterLayer) else 1.0
    alike: dict[int, dict[str, QgsRectangle]] = {}
    names = {layer.path: layer.name for layer in layers}
    for path, drawing in drawings.items():
        things = [piece.geometry for piece in drawing.things()]
        box = box_round(things) if things else None
        if any(layer.crs.isValid() for layer in layers if layer.path == path):
            if choice > METRES_CHOICE:
                message = tr(
                    '"{layer}" has a CRS, so it is not scaled. To have "{unit}" apply, take the '
                    "CRS off it in the layer's properties."
                )
                inputs.log.warn(message.format(layer=names[path], unit=inputs.label(DRAWING_UNIT)))
        elif box is not None and (choice > METRES_CHOICE or not _is_placed(box, inputs)):
            alike.setdefault(drawing.text.unit_code, {})[path] = box
    scales = {}
    for code, boxes in alike.items():
        name = ", ".join(dict.fromkeys(names[path] for path in boxes))
        whole = box_round(map(QgsGeometry.fromRect, boxes.values()))
        scale = unit_of(name, whole, code, choice, inputs.log).metres / map_unit_m
        # Feet and US survey feet differ by metres at the coordinates of a state plane.
        scales.update(dict.fromkeys(boxes, 1.0 if abs(scale - 1) < 1e-5 else scale))
    return scales


def _is_placed(box: QgsRectangle, inputs: Inputs) -> bool:
    """Whether it lies on the DEM as it is, or among layers that have a CRS."""
    size = max(box.width(), box.height())
    # Near the origin, a drawing in any unit overlaps a map.
    is_far_out = box.center().distance(0, 0) > 10 * size
    return any(
        other.contains(box.center()) or (is_far_out and other.intersects(box.buffered(size)))
        for other in _boxes_on_map(inputs)
    )


def _boxes_on_map(inputs: Inputs) -> Iterator[QgsRectangle]:
    dem = inputs.layers.get(DEM)
    if isinstance(dem, RasterLayer):
        shape = dem.dataset.RasterYSize, dem.dataset.RasterXSize
        grid = Grid(dem.dataset.GetGeoTransform(), shape, dem.crs)
        yield grid.extent(grid.window)
        return
    for layer in (each for given in inputs.layers.values() for each in members(given)):
        if isinstance(layer, VectorLayer) and layer.is_spatial and layer.crs.isValid():
            sample = layer.source.getFeatures(QgsFeatureRequest().setLimit(_SAMPLED))
            shapes = [each.geometry() for each in sample if each.hasGeometry()]
            if shapes and not layer.crs.isGeographic():
                yield box_round(shapes)


def _contents(layer: VectorLayer, drawing: DxfDrawing, inputs: Inputs) -> Contents:
    entities = _entities(layer, drawing)
    chosen = [piece for each in entities for piece in drawing.pieces.get(each.key, [])]
    # A filter that leaves nothing but hidden things, or but text, is meant to pick those.
    is_picked = bool(layer.subset) or layer.only_ids is not None
    takes_hidden = is_picked and all(piece.is_hidden for piece in chosen)
    takes_text = is_picked and all(piece.text is not None for piece in chosen)
    wanted = QgsWkbTypes.geometryType(layer.wkb_type) if "geometrytype=" in layer.uri else None

    def is_taken(piece: Piece) -> bool:
        is_of_type = wanted in (None, piece.geometry.type()) or (piece.is_solid and wanted != POINT)
        is_thing = (takes_hidden or not piece.is_hidden) and (takes_text or piece.text is None)
        return is_of_type and is_thing

    left_out: Counter[str] = Counter()
    features, solid_count = [], 0
    for entity in entities:
        pieces = drawing.pieces.get(entity.key, [])
        taken = list(filter(is_taken, pieces))
        if taken:
            shape = _joined(taken, layer.drawing_scale)
            features.append(feature_of(layer.fields, entity.feature_id, entity.values, shape))
            solid_count += any(piece.is_solid for piece in taken)
            if not takes_hidden and any(piece.is_hidden for piece in pieces):
                left_out[tr("blocks' parts that are {}").format(hidden_words())] += 1
        elif all(piece.is_hidden or piece.text is not None for piece in pieces):
            left_out[drawing.why_left_out(entity.key)] += 1
    _tell(layer, left_out, solid_count, bool(features), inputs)
    return Contents(layer.fields, True, features, is_drawing=True)


def _entities(layer: VectorLayer, drawing: DxfDrawing) -> list[_Entity]:
    """Those that QGIS shows, and those that it would if it could draw them. Each comes once."""
    shown = drawing.shown(layer.subset)
    values = {each.id(): each.attributes() for each in fetch(layer)}
    if layer.only_ids is None:
        for feature_id, each in shown.items():
            if not each.is_drawn:
                values.setdefault(feature_id, list(map(each.values.get, layer.fields.names())))
    entities: dict[str, _Entity] = {}
    # A block's text comes as features of its own, whose fields are not the block's.
    for feature_id in sorted(
        values.keys() & shown, key=lambda n: bool(shown[n].values.get("Text"))
    ):
        key = shown[feature_id].entity
        entities.setdefault(key, _Entity(feature_id, values[feature_id], key))
    return list(entities.values())


def _joined(pieces: list[Piece], scale: float) -> QgsGeometry:
    """A block's own points only mark where it is placed."""
    shapes = [piece.geometry for piece in pieces]
    shapes = [shape for shape in shapes if shape.type() != POINT] or shapes
    if len({shape.wkbType() for shape in shapes}) == 1:
        whole = QgsGeometry(shapes[0]) if len(shapes) == 1 else QgsGeometry.collectGeometry(shapes)
    else:
        collection = QgsGeometryCollection()
        for shape in shapes:
            collection.addGeometry(shape.constGet().clone())
        whole = QgsGeometry(collection)
    whole.transform(QTransform.fromScale(scale, scale), 0, scale)
    return whole


def _tell(
    layer: VectorLayer, left_out: dict[str, int], solid_count: int, has_any: bool, inputs: Inputs
) -> None:
    if left_out:
        message = tr('Left out of "{layer}": {kinds}.')
        message = message.format(layer=layer.name, kinds=counted(left_out))
        if not has_any:
            remedy = tr("Nothing else is in it. Choose another layer, or switch its CAD layers on.")
            raise InputError(f"{message} {remedy}")
        inputs.log.note(message)
    if solid_count:
        message = tr('Solids of "{layer}", of which only the outline counts: {count:,}.')
        inputs.log.note(message.format(layer=layer.name, count=solid_count))
