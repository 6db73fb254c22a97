"""How the signal and the links look on the map."""

from __future__ import annotations

import math
from typing import Iterable

from qgis.core import (
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRasterLayer,
    QgsRuleBasedRenderer,
    QgsSimpleLineSymbolLayer,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...geo.network import WEAK_MARGIN_DB
from ...geo.palette import GATEWAY, LINK, MARGIN_CLASSES
from ...translation import tr
from .rasters import paint_bands

_LEVELS_DBM = (-140, -120, -105, -90, -75, math.inf)


def paint_signal(layer: QgsRasterLayer) -> None:
    """Clear far under the budget, dark just under it, and lighter with each step above it."""
    _paint_decibels(layer, MARGIN_CLASSES, "dB")


def paint_level(layer: QgsRasterLayer) -> None:
    colours = (colour for _, colour in MARGIN_CLASSES)
    _paint_decibels(layer, zip(_LEVELS_DBM, colours), "dBm")


def _paint_decibels(layer: QgsRasterLayer, classes: Iterable[tuple[float, str]], unit: str) -> None:
    bands, low = [], -math.inf
    for high, colour in classes:
        if low == -math.inf:
            label = tr("under {high:g}")
        else:
            label = tr("over {low:g}") if high == math.inf else tr("{low:g} to {high:g}")
        bands.append((high, colour, f"{label.format(low=low, high=high)} {unit}"))
        low = high
    paint_bands(layer, bands)


def paint_links(layer: QgsVectorLayer) -> None:
    """The routes, and a square at each gateway."""
    paint_routes(layer)
    layer.renderer().rootRule().appendChild(
        QgsRuleBasedRenderer.Rule(_gateway(), filterExp='"to_id" < 0', label=tr("Gateway"))
    )


def paint_routes(layer: QgsVectorLayer) -> None:
    """An arrow towards the gateway. A link with little margin is dashed."""
    is_weak = f'"margin_db" < {WEAK_MARGIN_DB}'
    rules = [("solid", "", tr("Link"))]
    if any(True for _ in layer.getFeatures(is_weak)):
        weak = tr("Margin under {} dB").format(WEAK_MARGIN_DB)
        is_strong = f"NOT coalesce({is_weak}, false)"
        rules = [("solid", is_strong, tr("Link")), ("dash", is_weak, weak)]
    root = QgsRuleBasedRenderer.Rule(None)
    for pen, condition, label in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(_link(pen), filterExp=condition, label=label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _link(pen: str) -> QgsLineSymbol:
    symbol = QgsLineSymbol.createSimple({"line_color": "white", "line_width": "1.1"})
    line = {"line_color": LINK, "line_width": "0.6", "line_style": pen}
    symbol.appendSymbolLayer(QgsSimpleLineSymbolLayer.create(line))
    arrow = _markers("centralpoint", "filled_arrowhead", LINK, 3.2)
    # Or a link within one site would leave a stray arrow.
    arrow.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyLayerEnabled, QgsProperty.fromExpression('"length_m" > 0')
    )
    symbol.appendSymbolLayer(arrow)
    return symbol


def _gateway() -> QgsLineSymbol:
    square = _markers("lastvertex", "square", GATEWAY, 3.6)
    square.setRotateSymbols(False)
    # The constructor would leave the layer to Python, which frees it under QGIS's feet.
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, square)
    return symbol


def _markers(placement: str, shape: str, colour: str, size_mm: float) -> QgsMarkerLineSymbolLayer:
    markers = QgsMarkerLineSymbolLayer.create({"placement": placement, "rotate": "1"})
    look = {"name": shape, "color": colour, "outline_color": "white", "outline_width": "0.3"}
    markers.setSubSymbol(QgsMarkerSymbol.createSimple({**look, "size": str(size_mm)}))
    return markers
