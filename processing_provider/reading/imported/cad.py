"""The elements of a DXF file."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from statistics import median
from typing import NamedTuple, Sequence

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtGui import QTransform

from ....core.runtime.errors import InputError
from ...host.log import Log
from ...parameters.site_import import Role
from ...translation import tr
from ..cells.shapes import box_round
from ..drawings.dxf import DxfDrawing, Piece, counted, dimension_words, hidden_words
from ..drawings.units import DrawingUnit, unit_of
from .doorways import swing_radii
from .elements import Element, Text
from .roles import given_roles, guessed_role

_FITTINGS = (Role.DOOR, Role.GATE, Role.WINDOW)
_DOOR_PIECES_MEASURED = 500


class CadSite(NamedTuple):
    elements: list[Element]
    texts: list[Text]
    unit: DrawingUnit


def read_cad(
    path: str,
    name: str,
    table: Sequence[str],
    unit_choice: int,
    fixed: DrawingUnit | None,
    log: Log,
) -> CadSite:
    """`fixed` is the unit of a CRS that the drawing is in."""
    drawing = DxfDrawing(path, log)
    drawing.warn_of_unread(name)
    pieces = [piece for entity in drawing.pieces.values() for piece in entity]
    given = given_roles(table, {piece.cad_layer for piece in pieces})
    # A layer that is switched off counts if the user names it.
    named = {each.strip().lower() for each in table[::2]}
    shown = [each for each in pieces if not each.is_hidden or each.cad_layer.lower() in named]
    _tell_of_left_out(drawing, shown, name, log)
    things = [piece for piece in shown if piece.text is None]
    if not things:
        message = tr(
            "Its model space holds no visible line or shape. Switch the layers on in the CAD "
            "program, or export the model and not a sheet."
        )
        raise InputError(message)

    roles = _roles(things, given, drawing.block_names)
    telling = [p for p, role in zip(things, roles) if role not in (Role.BACKGROUND, Role.IGNORE)]
    box = box_round(piece.geometry for piece in telling or things)
    doors = (piece.geometry for piece, role in zip(things, roles) if role is Role.DOOR)
    radii = swing_radii(islice(doors, _DOOR_PIECES_MEASURED))
    leaf = median(radii) if radii else None
    unit = fixed or unit_of(name, box, drawing.text.unit_code, unit_choice, log, leaf)
    elements = [
        Element(role, piece.cad_layer, _in_metres(piece.geometry, unit))
        for piece, role in zip(things, roles)
    ]
    texts = [
        Text(" ".join(piece.text.split()), QgsPointXY(_in_metres(piece.geometry, unit).vertexAt(0)))
        for piece in shown
        if piece.text and given.get(piece.cad_layer) is not Role.IGNORE
        if guessed_role(piece.cad_layer) not in (*_FITTINGS, Role.OPENING)
    ]
    return CadSite(elements, texts, unit)


def _roles(things: list[Piece], given: dict[str, Role], blocks: dict[str, str]) -> list[Role]:
    """A door is often a block of that name on the walls' layer, or on none."""
    by_layer = {name: guessed_role(name) for name in {piece.cad_layer for piece in things}}
    by_block = {name: guessed_role(name) for name in set(blocks.values())}

    def role_of(piece: Piece) -> Role:
        own = given.get(piece.cad_layer, by_layer[piece.cad_layer])
        of_block = by_block.get(blocks.get(piece.entity, ""))
        is_open = own in (Role.WALL, Role.FENCE, Role.OPENING) or (
            own is Role.BACKGROUND and piece.cad_layer == "0" and "0" not in given
        )
        return of_block if is_open and of_block in _FITTINGS else own

    return list(map(role_of, things))


def _in_metres(geometry: QgsGeometry, unit: DrawingUnit) -> QgsGeometry:
    moved = QgsGeometry(geometry)
    moved.get().dropZValue()
    moved.transform(QTransform.fromScale(unit.metres, unit.metres))
    return moved


def _tell_of_left_out(drawing: DxfDrawing, shown: list[Piece], name: str, log: Log) -> None:
    kinds = Counter(why for key, why in drawing.left_out.items() if key not in drawing.pieces)
    kinds[hidden_words()] = len(drawing.pieces.keys() - {piece.entity for piece in shown})
    kinds[dimension_words()] = drawing.text.dimension_count
    if +kinds:
        log.note(tr('Left out of "{layer}": {kinds}.').format(layer=name, kinds=counted(+kinds)))
