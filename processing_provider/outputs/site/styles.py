"""How an imported site looks."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...geo import site_layers as names
from ...geo.palette import OBSTACLE, TARGET_NAME
from ...translation import tr
from ..styles.style import Level, Style

_DOOR, _MOUNT, _WALL = "#e69f00", "#8fd9b6", "#333333"


def _line(colour: str, width_mm: float, style: str = "solid") -> QgsLineSymbol:
    return QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width_mm), "line_style": style}
    )


def _fill(colour: str, outline: str, style: str = "solid") -> QgsFillSymbol:
    return QgsFillSymbol.createSimple({"color": colour, "outline_color": outline, "style": style})


def _paint_obstacles(layer: QgsVectorLayer) -> None:
    """Rules draw lines and polygons alike, whichever QGIS takes the layer to hold."""
    area, line = (f"geometry_type($geometry) = '{kind}'" for kind in ("Polygon", "Line"))
    screen = f"(coalesce({names.BASE_FIELD}, 0) > 0 OR coalesce({names.OPACITY_FIELD}, 1) < 1)"
    fitting = f"coalesce({names.ROLE_FIELD}, '') IN ('door', 'window', 'opening')"
    solid = f"NOT ({screen})"
    root = QgsRuleBasedRenderer.Rule(None)
    for label, rule, symbol in (
        (tr("Building"), f"{area} AND {solid}", _fill(OBSTACLE, _WALL)),
        (tr("Roof or crown"), f"{area} AND {screen}", _fill("#8a7560", "#8a7560", "b_diagonal")),
        (tr("Wall"), f"{line} AND {solid} AND NOT ({fitting})", _line(_WALL, 0.35)),
        (tr("Door or window"), f"{line} AND {solid} AND {fitting}", _line(_DOOR, 0.35)),
        (tr("Fence"), f"{line} AND {screen}", _line(_WALL, 0.35, "dash")),
    ):
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, rule, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _paint_areas(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(_fill("255,243,196,150", "#d8c78a")))
    text, settings = QgsTextFormat(), QgsPalLayerSettings()
    text.setSize(9)
    text.setColor(QColor(TARGET_NAME))
    settings.fieldName = "name"
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _paint_doors(layer: QgsVectorLayer) -> None:
    """An arrow where the facing is an angle."""
    look = {"name": "circle", "color": _DOOR, "outline_color": _WALL, "size": "4"}
    symbol = QgsMarkerSymbol.createSimple(look)
    symbol.setDataDefinedAngle(QgsProperty.fromExpression("try(to_real(facing), 0)"))
    shape = QgsProperty.fromExpression("if(try(to_real(facing)) IS NULL, 'circle', 'arrow')")
    marker = symbol.symbolLayer(0)
    marker.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyName, shape)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _plain(level: Level, *look: Any) -> Style:
    return Style(lambda layer: layer.setRenderer(QgsSingleSymbolRenderer(_line(*look))), level)


STYLES = {
    names.BACKGROUND: _plain(Level.TERRAIN, "#b0b0b0", 0.15),
    names.AREAS: Style(_paint_areas, Level.WEIGHTS),
    names.MOUNTS: _plain(Level.CLASSES, _MOUNT, 1.1),
    names.OBSTACLES: Style(_paint_obstacles, Level.LINES),
    names.DOORS: Style(_paint_doors, Level.POINTS),
}
