"""How the layers of a drawing look. Each has rules, so that a legend can name them."""

from __future__ import annotations

import math
from typing import Iterable, Sequence

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsNullSymbolRenderer,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...geo.detail import LEVEL_COLOURS, LEVEL_OPACITIES, level_labels
from ...geo.fields import ID_FIELD
from ...geo.palette import (
    CABLE,
    COVERED_FEATURE,
    GATEWAY,
    LINK,
    OBSTACLE,
    PRIVATE,
    TARGET_NAME,
    UNCOVERED_FEATURE,
)
from ...reading.cells.shapes import LINE, POINT
from ...translation import tr
from ..sensors.style import paint_marks
from ..styles.labels import label_points
from ..styles.style import translucent

LABEL_FIELD, LEVEL_FIELD, FAILS_FIELD, STATE_FIELD = "label", "level", "fails", "state"
# The states of a node of a network.
IS_GATEWAY, IS_NEEDED, IS_UNCONNECTED = range(3)
_BACKDROP_GREY = "#666666"
# Of the paper, for a sensor's mark and number at their full size; and the least part of that size.
_MARK_ROOM_MM2, _LEAST_SHARE = 500, 0.5


def paint_levels(layer: QgsVectorLayer) -> None:
    looks = zip(LEVEL_COLOURS, LEVEL_OPACITIES, level_labels())
    rules = [
        (_fill(translucent(colour, opacity)), f'"{LEVEL_FIELD}" = {level}', label)
        for level, (colour, opacity, label) in enumerate(looks, 1)
    ]
    _paint(layer, reversed(rules))


def paint_view_edges(layer: QgsVectorLayer) -> None:
    edge = _fill(None, translucent(LEVEL_COLOURS[1], 0.55), 0.1)
    _paint(layer, [(edge, "", tr("Edge of a view"))])


def paint_obstacles(layer: QgsVectorLayer) -> None:
    dark = QColor(OBSTACLE).darker(180)
    if layer.geometryType() == LINE:
        _paint(layer, [(_line(dark, 0.6), "", tr("Wall"))])
    else:
        _paint(layer, [(_fill(QColor(OBSTACLE).lighter(122), dark, 0.3), "", tr("Obstacle"))])


def paint_screens(layer: QgsVectorLayer) -> None:
    dark = QColor(OBSTACLE).darker(180)
    if layer.geometryType() == LINE:
        fence = _line(dark, 0.35)
        fence.symbolLayer(0).setPenStyle(Qt.PenStyle.DashLine)
        _paint(layer, [(fence, "", tr("Fence"))])
    else:
        _paint(layer, [(_fill(translucent(OBSTACLE, 0.3), dark, 0.15), "", tr("Roof or crown"))])


def paint_targets(layer: QgsVectorLayer) -> None:
    blue = QColor(COVERED_FEATURE)
    if layer.geometryType() == POINT:
        symbol, label = _marker("square", 2, blue), tr("Point to watch")
    elif layer.geometryType() == LINE:
        symbol, label = _line(blue, 0.6), tr("Line to watch")
    else:
        symbol, label = _fill(None, blue, 0.35), tr("Area to watch")
        symbol.symbolLayer(0).setStrokeStyle(_line(blue, 0, "dash").symbolLayer(0).penStyle())
    _paint(layer, [(symbol, "", label)])


def paint_failed_points(layer: QgsVectorLayer) -> None:
    red = _marker("square", 2.4, QColor(UNCOVERED_FEATURE))
    _paint(layer, [(red, "", tr("Point that fails"))])


def paint_crowd(layer: QgsVectorLayer, room_mm2: float) -> None:
    """Smaller marks where so many sensors would hide the map, and at last no numbers."""
    paint_marks(layer)
    share = math.sqrt(room_mm2 / (_MARK_ROOM_MM2 * max(layer.featureCount(), 1)))
    if share < 1:
        for rule in layer.renderer().rootRule().children():
            rule.symbol().setSize(max(share, _LEAST_SHARE) * rule.symbol().size())
        label_points(layer, ID_FIELD, "black", "1", size_pt=9 * share)
        layer.setLabelsEnabled(share > _LEAST_SHARE)


def paint_gaps(layer: QgsVectorLayer) -> None:
    """The outline shows a gap that is a single cell."""
    red = _fill(translucent(UNCOVERED_FEATURE, 0.4), QColor(UNCOVERED_FEATURE), 0.6)
    _paint(layer, [(red, "", tr("Not covered"))])


def paint_names(layer: QgsVectorLayer) -> None:
    """A white square beside each name, which is red where its target fails."""
    square = _marker("square", 1.6, QColor("white"), QColor(TARGET_NAME))
    _paint(layer, [(square, "", "")])
    colour = f"if(\"{FAILS_FIELD}\", '{UNCOVERED_FEATURE}', '{TARGET_NAME}')"
    label_points(layer, LABEL_FIELD, TARGET_NAME, colour=QgsProperty.fromExpression(colour))


def paint_letters(layer: QgsVectorLayer) -> None:
    _paint(layer, [(_marker("cross_fill", 2.6, QColor("black")), "", tr("Blind spot"))])
    label_points(layer, LABEL_FIELD, "black")


def paint_cables(layer: QgsVectorLayer) -> None:
    _paint(layer, [(_line(QColor(CABLE), 0.25), "", tr("Run to a hub"))])


def paint_hubs(layer: QgsVectorLayer) -> None:
    _paint(layer, [(_marker("triangle", 3.6, QColor(CABLE)), "", tr("Hub"))])
    label_points(layer, LABEL_FIELD, CABLE, size_pt=8)


def paint_private(layer: QgsVectorLayer) -> None:
    _paint(layer, [(_fill(None, QColor(PRIVATE), 0.5), "", tr("Edge of private ground"))])


def paint_nodes(layer: QgsVectorLayer) -> None:
    ring = _marker("circle", 5.5, QColor("transparent"), QColor(LINK), 0.45)
    cross = _marker("cross2", 5, QColor("black"), QColor("black"), 0.5)
    looks = {
        IS_GATEWAY: (_marker("square", 3.6, QColor(GATEWAY)), tr("Gateway")),
        IS_NEEDED: (ring, tr("Others depend on it")),
        IS_UNCONNECTED: (cross, tr("Reaches no gateway")),
    }
    _paint(layer, [(look, f'"{STATE_FIELD}" = {n}', label) for n, (look, label) in looks.items()])
    label_points(layer, LABEL_FIELD, GATEWAY)


def paint_backdrop(layer: QgsVectorLayer) -> None:
    """Thin grey lines. The points of a CAD drawing are its texts."""
    grey = QColor(_BACKDROP_GREY)
    if layer.geometryType() != POINT:
        is_line = layer.geometryType() == LINE
        _paint(layer, [(_line(grey, 0.15) if is_line else _fill(None, grey, 0.15), "", "")])
    elif layer.fields().lookupField("Text") >= 0:
        layer.setRenderer(QgsNullSymbolRenderer())
        label_points(layer, "Text", _BACKDROP_GREY, size_pt=6, shows_all=False)
    else:
        _paint(layer, [(_marker("circle", 1, grey), "", "")])


def paint_keys(layer: QgsVectorLayer, keys: Sequence[tuple[QColor, str]]) -> None:
    """For a layer that has no features, and explains the colours of a picture."""
    _paint(layer, [(_fill(colour, QColor("gray"), 0.1), "", label) for colour, label in keys])


def _paint(layer: QgsVectorLayer, rules: Iterable[tuple[QgsSymbol, str, str]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for symbol, condition, label in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _fill(colour: QColor | None, edge: QColor | None = None, width_mm: float = 0) -> QgsSymbol:
    look = {"style": "solid" if colour else "no", "outline_style": "solid" if edge else "no"}
    symbol = QgsFillSymbol.createSimple(
        {**look, "outline_width": str(width_mm), "joinstyle": "round"}
    )
    symbol.setColor(colour or edge)
    symbol.symbolLayer(0).setStrokeColor(edge or colour)
    return symbol


def _line(colour: QColor, width_mm: float, pen: str = "solid") -> QgsSymbol:
    symbol = QgsLineSymbol.createSimple({"line_width": str(width_mm), "line_style": pen})
    symbol.setColor(colour)
    return symbol


def _marker(
    shape: str, size_mm: float, colour: QColor, edge: QColor | None = None, width_mm: float = 0.25
) -> QgsSymbol:
    look = {"name": shape, "size": str(size_mm), "outline_width": str(width_mm)}
    symbol = QgsMarkerSymbol.createSimple(look)
    symbol.setColor(colour)
    symbol.symbolLayer(0).setStrokeColor(edge or QColor("white"))
    return symbol
