"""Text for a painter whose unit is the millimetre."""

from __future__ import annotations

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ..drawing.items import font

# Fonts have whole pixels, so text is drawn large and scaled down.
_PIXELS_A_MM, _MM_A_POINT = 20, 0.3528
_SIZE_PT = 7.5
LINE_MM = 3.6


def text_box(text: str) -> QRectF:
    """With its middle at the origin."""
    width_mm = QFontMetricsF(_font()).horizontalAdvance(text) / _PIXELS_A_MM + 1.4
    return QRectF(-width_mm / 2, -LINE_MM / 2, width_mm, LINE_MM)


def write(
    painter: QPainter, middle: QPointF, text: str, colour: str = "black", on_white: bool = False
) -> None:
    box = text_box(text).translated(middle)
    if on_white:
        painter.fillRect(box, QColor(255, 255, 255, 215))
    painter.save()
    painter.scale(1 / _PIXELS_A_MM, 1 / _PIXELS_A_MM)
    painter.setFont(_font())
    painter.setPen(QColor(colour))
    large = QRectF(*(_PIXELS_A_MM * each for each in box.getRect()))
    painter.drawText(large, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
    painter.restore()


def _font() -> QFont:
    chosen = font(_SIZE_PT)
    chosen.setPixelSize(round(_SIZE_PT * _MM_A_POINT * _PIXELS_A_MM))
    return chosen
