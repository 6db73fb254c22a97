"""How pixel density, and what each sensor sees, look on the map."""

from __future__ import annotations

import math

from qgis.core import (
    QgsFillSymbol,
    QgsProperty,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...geo.density import DORI
from ...geo.detail import level_labels
from ...geo.fields import ID_FIELD
from ...geo.palette import DENSITY_COLOURS
from ...translation import tr
from .rasters import HUE_STEP_DEG, paint_bands


def paint_density(layer: QgsRasterLayer) -> None:
    """Clear where a person cannot be detected, and lighter with each level of IEC 62676-4."""
    lows, labels = list(DORI.values()), level_labels()[1:]
    # A band holds its upper limit, and a level starts at its lower one.
    highs = [*(low - 1e-4 for low in lows), math.inf]
    too_coarse = tr("Under {low:g} px/m").format(low=lows[0])
    paint_bands(layer, list(zip(highs, ("transparent", *DENSITY_COLOURS), (too_coarse, *labels))))


def paint_visible(layer: QgsVectorLayer) -> None:
    """A hue for each sensor, faint enough for overlaps to show."""
    symbol = QgsFillSymbol.createSimple({"color": "120,120,120,70", "outline_width": "0.25"})
    hue = f'to_int("{ID_FIELD}" * {HUE_STEP_DEG}) % 360'
    for part, shade in (
        (QgsSymbolLayer.Property.PropertyFillColor, "65, 90, 70"),
        (QgsSymbolLayer.Property.PropertyStrokeColor, "85, 60, 230"),
    ):
        colour = QgsProperty.fromExpression(f"color_hsva({hue}, {shade})")
        symbol.symbolLayer(0).setDataDefinedProperty(part, colour)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
