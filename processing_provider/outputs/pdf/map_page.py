"""The first page: the map, with its figures, legend, scale bar and north arrow."""

from __future__ import annotations

from typing import Mapping, Sequence

from osgeo import osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFillSymbol,
    QgsLayout,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsRasterLayer,
    QgsRectangle,
    QgsRenderContext,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from ...geo.crs import is_on_earth, is_on_globe, wkt_of
from ...geo.legend import shortened
from ...translation import tr
from .items import BODY, add_text, font, literal, place, text_format

_SIDE_MM = 60
# The scale bar and the north arrow lie under the map, where they hide no sensor.
_MAP = BODY.adjusted(0, 0, -_SIDE_MM - 6, -10)
_SIDE = BODY.adjusted(BODY.width() - _SIDE_MM, 0, 0, 0)
_FIGURE_MM = 9.5
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
_MOST_KEY_LETTERS = 32
_M_PER_KM = 1000


def add_map_page(
    layout: QgsLayout,
    picture: QgsRasterLayer,
    layers: Sequence[QgsVectorLayer],
    in_legend: Sequence[QgsVectorLayer],
    keys: Sequence[tuple[QColor, str]],
    figures: Mapping[str, str],
) -> None:
    """`layers` lie over `picture`, the first on top. `keys` explain the picture's colours."""
    key_layer = _key_layer(keys)
    layout.project().addMapLayers([*layers, key_layer, picture], False)
    drawn = _add_map(layout, picture, layers)
    add_text(layout, 0, _SIDE, tr("Sensor plan"), 18, is_bold=True)
    top_mm = 12.0
    for name, value in figures.items():
        add_text(layout, 0, _SIDE.adjusted(0, top_mm, 0, 0), name, 7.5)
        add_text(layout, 0, _SIDE.adjusted(0, top_mm + 3.2, 0, 0), value, 11, is_bold=True)
        top_mm += _FIGURE_MM
    _add_legend(drawn, [*in_legend, key_layer], _SIDE.adjusted(0, top_mm, 0, 0))
    _add_scale_bar(drawn)
    _add_north_arrow(drawn)


def _add_map(
    layout: QgsLayout, picture: QgsRasterLayer, layers: Sequence[QgsVectorLayer]
) -> QgsLayoutItemMap:
    crs, extent = picture.crs(), picture.extent()
    if crs.isGeographic():
        crs = _true_to_scale(crs, extent)
        to_map = QgsCoordinateTransform(picture.crs(), crs, layout.project())
        extent = to_map.transformBoundingBox(extent)
    layout.project().setEllipsoid(crs.ellipsoidAcronym())
    drawn = QgsLayoutItemMap(layout)
    place(drawn, 0, _MAP)
    drawn.setCrs(crs)
    drawn.setLayers([*layers, picture])
    drawn.zoomToExtent(extent.scaled(1.03))
    drawn.setFrameEnabled(True)
    return drawn


def _true_to_scale(
    degrees: QgsCoordinateReferenceSystem, extent: QgsRectangle
) -> QgsCoordinateReferenceSystem:
    reference = osr.SpatialReference(wkt_of(degrees))
    reference.SetTM(extent.center().y(), extent.center().x(), 1, 0, 0)
    return QgsCoordinateReferenceSystem.fromWkt(reference.ExportToWkt())


def _key_layer(keys: Sequence[tuple[QColor, str]]) -> QgsVectorLayer:
    """Has no features, and is there for its legend."""
    root = QgsRuleBasedRenderer.Rule(None)
    for colour, label in keys:
        symbol = QgsFillSymbol.createSimple({"outline_color": "gray", "outline_width": "0.1"})
        symbol.setColor(colour)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, label=label))
    layer = QgsVectorLayer("Polygon", "", "memory")
    layer.setRenderer(QgsRuleBasedRenderer(root))
    return layer


def _add_legend(drawn: QgsLayoutItemMap, layers: Sequence[QgsVectorLayer], box: QRectF) -> None:
    legend = QgsLayoutItemLegend(drawn.layout())
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setSymbolHeight(3)
    legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, font(8))
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 1.2)
    for layer in layers:
        _tidy_rules(layer)
        entry = legend.model().rootGroup().addLayer(layer)
        QgsLegendRenderer.setNodeLegendStyle(entry, QgsLegendStyle.Style.Hidden)
    place(legend, 0, box)


def _tidy_rules(layer: QgsVectorLayer) -> None:
    """Drop those that no feature follows, and keep users' labels short and literal."""
    root = layer.renderer().rootRule()
    context = QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    renderer, used = layer.renderer().clone(), set()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        used.update(renderer.legendKeysForFeature(feature, context))
    renderer.stopRender(context)
    for rule in root.children():
        rule.setLabel(literal(shortened(rule.label(), _MOST_KEY_LETTERS)))
        if used and rule.ruleKey() not in used:
            # A rule that QGIS deleted would be written to as Python lets go of it.
            root.takeChild(rule)


def _add_scale_bar(drawn: QgsLayoutItemMap) -> None:
    bar = QgsLayoutItemScaleBar(drawn.layout())
    bar.setStyle("Single Box")
    bar.setLinkedMap(drawn)
    bar.applyDefaultSize()
    if bar.unitsPerSegment() >= _M_PER_KM:
        bar.setMapUnitsPerScaleBarUnit(_M_PER_KM)
        bar.setUnitLabel("km")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(8))
    place(bar, 0, QRectF(_MAP.left() - 1, _MAP.bottom() + 1, 1, 1))
    bar.resizeToMinimumWidth()


def _add_north_arrow(drawn: QgsLayoutItemMap) -> None:
    arrow = QgsLayoutItemPicture(drawn.layout())
    place(arrow, 0, QRectF(_MAP.right() - 7, _MAP.bottom() + 1.5, 7, 8.5))
    arrow.setPicturePath(_NORTH_ARROW)
    arrow.setLinkedMap(drawn)
    if is_on_globe(drawn.crs()) and is_on_earth(drawn.crs()):
        arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
