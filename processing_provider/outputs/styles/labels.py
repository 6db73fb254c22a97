"""Labels on the map: black or dark in a white halo, which reads on any background."""

from __future__ import annotations

from qgis.core import (
    QgsPalLayerSettings,
    QgsProperty,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ....core.domain.sensor import FULL_HFOV_DEG
from ...geo.fields import ID_FIELD

_GAP_MM, _PAST_ARROW_MM = 2, 5.5


def label_sensors(layer: QgsVectorLayer) -> None:
    """With the number that each has in the report and the schedule."""
    # QGIS puts a label to the north-east if it can, where it would hide such an arrow.
    is_in_the_way = f'"hfov" < {FULL_HFOV_DEG:g} AND "azimuth" > 15 AND "azimuth" < 75'
    label_points(layer, ID_FIELD, "black", f"if({is_in_the_way}, {_PAST_ARROW_MM}, {_GAP_MM})")


def label_points(
    layer: QgsVectorLayer,
    field: str,
    plain_colour: str,
    gap_mm: str = "",
    *,
    colour: QgsProperty | None = None,
    size_pt: float = 9,
    shows_all: bool = True,
) -> None:
    """`gap_mm` is an expression. `shows_all` holds even where several share a pole."""
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.7)
    halo.setColor(QColor("white"))
    text = QgsTextFormat()
    text.setSize(size_pt)
    text.setColor(QColor(plain_colour))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.dist = field, _GAP_MM
    if gap_mm:
        distance = QgsPalLayerSettings.Property.LabelDistance
        settings.dataDefinedProperties().setProperty(distance, QgsProperty.fromExpression(gap_mm))
    if colour is not None:
        settings.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Color, colour)
    settings.displayAll = shows_all
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
