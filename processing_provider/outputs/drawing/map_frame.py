"""A map on a page, with its legend, scale bar and north arrow."""

from __future__ import annotations

import math
from typing import Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsMarkerSymbol,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF

from ...geo.crs import is_on_earth, is_on_globe, metres_per_unit
from ...geo.legend import shortened
from .items import Page, literal

_ROUND_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
# The scale bar and the north arrow lie under the map, where they hide no sensor.
STRIP_MM = 10
KEY_MM = 4.7
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
_MOST_KEY_LETTERS = 30
_M_PER_KM = _MM_PER_M = 1000


def round_scale(least: float) -> float:
    """The n of the largest round scale 1:n that is no larger than 1:`least`."""
    power = 10 ** math.floor(math.log10(least))
    return float(next(each * power for each in _ROUND_SCALES if each * power >= least))


def add_map(
    page: Page,
    box: QRectF,
    layers: Sequence[QgsMapLayer],
    crs: QgsCoordinateReferenceSystem,
    extent: QgsRectangle,
    is_round: bool = True,
) -> QgsLayoutItemMap:
    """All of `extent`. The lowest `STRIP_MM` of `box` go to the scale bar and the north arrow."""
    frame = box.adjusted(0, 0, 0, -STRIP_MM)
    drawn = QgsLayoutItemMap(page.layout)
    page.place(drawn, frame)
    page.frame(drawn)
    drawn.setCrs(crs)
    drawn.setLayers(list(layers))
    drawn.setKeepLayerSet(True)
    paper = drawn.rect().size() / (_MM_PER_M * metres_per_unit(crs))
    scale = max(extent.width() / paper.width(), extent.height() / paper.height())
    paper *= round_scale(scale) if is_round else scale
    drawn.zoomToExtent(
        QgsRectangle.fromCenterAndSize(extent.center(), paper.width(), paper.height())
    )
    _add_scale_bar(page, drawn, frame)
    _add_north_arrow(page, drawn, frame)
    return drawn


def key_count(layers: Sequence[QgsVectorLayer]) -> int:
    return sum(len(_used_rules(layer)) for layer in layers)


def add_legend(page: Page, box: QRectF, layers: Sequence[QgsVectorLayer], columns: int = 1) -> None:
    """Of the rules that some feature follows. Each takes `KEY_MM` of a column."""
    legend, zoom = QgsLayoutItemLegend(page.layout), page.zoom
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setSymbolWidth(5 * zoom)
    legend.setSymbolHeight(3 * zoom)
    legend.setMaximumSymbolSize(3.4 * zoom)
    legend.setColumnCount(columns)
    legend.setSplitLayer(True)
    legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, page.font(7.5))
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 1.2 * zoom)
    for layer in layers:
        entry = legend.model().rootGroup().addLayer(layer)
        QgsLegendRenderer.setNodeLegendStyle(entry, QgsLegendStyle.Style.Hidden)
        items, used = layer.renderer().legendSymbolItems(), _used_rules(layer)
        QgsMapLayerLegendUtils.setLegendNodeOrder(entry, used)
        for index in used:
            label = literal(shortened(items[index].label(), _MOST_KEY_LETTERS))
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(entry, index, label)
            if len(items) == 1:
                # QGIS labels a lone symbol with its layer's title.
                entry.setCustomProperty("legend/title-label", label)
            if isinstance(symbol := items[index].symbol(), QgsMarkerSymbol):
                # Without a sensor's arrow, which is tall, and which a tower has not.
                dot = symbol.clone()
                while dot.symbolLayerCount() > 1:
                    dot.deleteSymbolLayer(0)
                QgsMapLayerLegendUtils.setLegendNodeCustomSymbol(entry, index, dot)
        legend.model().refreshLayerLegend(entry)
    page.place(legend, box)


def _used_rules(layer: QgsVectorLayer) -> list[int]:
    """Their places in its legend. A layer without features is there for all of them."""
    context = QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    renderer, used = layer.renderer().clone(), set()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        used.update(renderer.legendKeysForFeature(feature, context))
    renderer.stopRender(context)
    keys = [each.ruleKey() for each in renderer.legendSymbolItems()]
    return [index for index, key in enumerate(keys) if key in used or not used]


def _add_scale_bar(page: Page, drawn: QgsLayoutItemMap, frame: QRectF) -> None:
    bar = QgsLayoutItemScaleBar(page.layout)
    bar.setStyle("Single Box")
    bar.setLinkedMap(drawn)
    bar.applyDefaultSize()
    if bar.unitsPerSegment() >= _M_PER_KM:
        bar.setMapUnitsPerScaleBarUnit(_M_PER_KM)
        bar.setUnitLabel("km")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    bar.setHeight(1.5 * page.zoom)
    bar.setLabelBarSpace(page.zoom)
    bar.setTextFormat(page.text_format(8))
    page.place(bar, QRectF(frame.left() - 1, frame.bottom() + 1, 1, 1))
    bar.resizeToMinimumWidth()


def _add_north_arrow(page: Page, drawn: QgsLayoutItemMap, frame: QRectF) -> None:
    arrow = QgsLayoutItemPicture(page.layout)
    page.place(arrow, QRectF(frame.right() - 7, frame.bottom() + 1.5, 7, STRIP_MM - 1.5))
    arrow.setPicturePath(_NORTH_ARROW)
    arrow.setLinkedMap(drawn)
    if is_on_globe(drawn.crs()) and is_on_earth(drawn.crs()):
        arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
