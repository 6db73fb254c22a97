"""How coverage, counts and terrain look on the map."""

from __future__ import annotations

from typing import Sequence

from qgis.core import (
    QgsBilinearRasterResampler,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsHillshadeRenderer,
    QgsPalettedRasterRenderer,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsStyle,
)
from qgis.PyQt.QtGui import QColor

from ...geo.palette import (
    COVERAGE_RAMP,
)
from .style import translucent

_OVERLAY_OPACITY = 0.7
_BACKDROP_OPACITY = 0.25
_METRES_PER_DEGREE = 111_120
# The golden angle, which keeps the hues of neighbouring numbers far apart.
HUE_STEP_DEG = 137.5


def paint_coverage(layer: QgsRasterLayer) -> None:
    """A ramp from clear at 0, through violet and blue, to cyan at 1."""
    ramp = QgsColorRampShader(0, 1)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(value, translucent(name, opacity), f"{value:.0%}")
            for value, name, opacity in COVERAGE_RAMP
        ]
    )
    legend = QgsColorRampLegendNodeSettings()
    legend.setUseContinuousLegend(False)
    ramp.setLegendSettings(legend)
    shader = QgsRasterShader(0, 1)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(1)
    layer.setRenderer(renderer)
    # QGIS may have folded the legend away.
    entry = layer.project() and layer.project().layerTreeRoot().findLayer(layer.id())
    if entry is not None:
        entry.setExpanded(True)


def paint_bands(layer: QgsRasterLayer, bands: Sequence[tuple[float, str, str]]) -> None:
    """Each band has its greatest value, its colour and its label. The last has no end."""
    limits = bands[0][0], bands[-2][0]
    ramp = QgsColorRampShader(*limits, None, QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(high, QColor(name), label) for high, name, label in bands]
    )
    shader = QgsRasterShader(*limits)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setOpacity(_OVERLAY_OPACITY)
    layer.setRenderer(renderer)


def paint_count(layer: QgsRasterLayer) -> None:
    """Clear where no sensor covers, and lighter with each one more."""
    counts = [count for count in _values(layer) if count > 0]
    ramp = QgsStyle.defaultStyle().colorRamp("Viridis")
    _paint_classes(layer, {count: ramp.color(count / max(counts)) for count in counts})


def paint_best(layer: QgsRasterLayer) -> None:
    """A colour for each sensor."""
    hues = {value: int(value * HUE_STEP_DEG) % 360 for value in _values(layer)}
    _paint_classes(layer, {value: QColor.fromHsv(hue, 150, 235) for value, hue in hues.items()})


def paint_surface(layer: QgsRasterLayer) -> None:
    """A hillshade, lit from the north-west."""
    renderer = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
    if layer.crs().isGeographic():
        renderer.setZFactor(1 / _METRES_PER_DEGREE)
    layer.setRenderer(renderer)
    # Or, zoomed in, the edge of every cell is shaded as a step.
    layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())


def paint_weights(layer: QgsRasterLayer) -> None:
    """The usual greys, but faint, so that they hide nothing."""
    layer.renderer().setOpacity(_BACKDROP_OPACITY)


def _values(layer: QgsRasterLayer) -> list[int]:
    classes = QgsPalettedRasterRenderer.classDataFromRaster(layer.dataProvider(), 1)
    return [int(entry.value) for entry in classes]


def _paint_classes(layer: QgsRasterLayer, colours: dict[int, QColor]) -> None:
    classes = [
        QgsPalettedRasterRenderer.Class(value, colour, str(value))
        for value, colour in colours.items()
    ]
    renderer = QgsPalettedRasterRenderer(layer.dataProvider(), 1, classes)
    renderer.setOpacity(_OVERLAY_OPACITY)
    layer.setRenderer(renderer)
