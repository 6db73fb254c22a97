"""Paints a camera's picture, on paper or in the panel. The painter's unit is the millimetre."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from ...geo.legend import shortened
from ...geo.palette import GATEWAY, PRIVATE, TARGET_NAME
from ...host.log import listed
from ...translation import tr
from ..styles.style import translucent
from .mask import Mask
from .pen import LINE_MM, text_box, write
from .picture import Figure, Picture
from .shot import Served

_MOST_LETTERS = 24
_HORIZON = "#4a78a8"
# A label is lifted by at most this many lines to clear the others, and else left out.
_MOST_LIFTS = 4


def paint_picture(painter: QPainter, box: QRectF, picture: Picture) -> QRectF:
    """As large as fits, at the top of `box`. Returns where that is."""
    height, width, _ = picture.pixels.shape
    scale = min(box.width() / width, box.height() / height)
    frame = QRectF(box.center().x() - scale * width / 2, box.top(), scale * width, scale * height)
    painter.save()
    painter.setRenderHints(
        QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
    )
    data = picture.pixels.tobytes()
    painter.drawImage(frame, QImage(data, width, height, 3 * width, QImage.Format.Format_RGB888))
    painter.setClipRect(frame)
    if picture.horizon is not None:
        y = frame.top() + picture.horizon * frame.height()
        painter.setPen(QPen(QColor(_HORIZON), 0.15, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(frame.left(), y, frame.right(), y))
        write(
            painter,
            QPointF(frame.right() - 7, y + LINE_MM / 2 * (1 if y < frame.top() + LINE_MM else -1)),
            tr("horizon"),
            _HORIZON,
        )
    for figure in picture.figures:
        _paint_figure(painter, frame, figure)
    if picture.mask is not None:
        painter.drawImage(frame, _hatched(picture.mask.pixels))
    _paint_labels(painter, frame, picture)
    painter.setClipping(False)
    painter.setPen(QPen(QColor("black"), 0.25))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(frame)
    painter.restore()
    return frame


def paint_person(painter: QPainter, foot: QPointF, head: QPointF) -> None:
    painter.save()
    line = QLineF(foot, head)
    painter.translate(foot)
    painter.rotate(90 - line.angle())
    painter.scale(line.length(), -line.length())
    painter.fillPath(_person(), QColor(GATEWAY))
    painter.restore()


def mask_in_words(mask: Mask) -> str:
    words = tr("Mask the hatched part, which shows private ground.")
    if not mask.hidden:
        return f"{words} {tr('That hides no target.')}"
    names = listed([shortened(name, _MOST_LETTERS) or tr("the area") for name in mask.hidden])
    return f"{words} {tr('That hides all or part of: {}.').format(names)}"


def _in_words(served: Served) -> str:
    parts = [shortened(served.name, _MOST_LETTERS)]
    parts.append(tr("{:,.0f} m").format(math.hypot(*served.at_m[:2])))
    if served.density_px_per_m:
        parts.append(tr("{:,.0f} px/m").format(math.floor(served.density_px_per_m)))
    return " · ".join(filter(None, parts))


def _hatched(is_masked: NDArray[np.bool_]) -> QImage:
    """Over the figures, which it lets through."""
    height, width = is_masked.shape
    is_stripe = np.add.outer(np.arange(height), np.arange(width)) // (width // 200 + 1) % 3 == 0
    data = (is_masked * (1 + is_stripe)).astype(np.uint8).tobytes()
    image = QImage(data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable([0, *(translucent(PRIVATE, opacity).rgba() for opacity in (0.25, 0.8))])
    return image.convertToFormat(QImage.Format.Format_ARGB32)


def _at(frame: QRectF, place: NDArray) -> QPointF:
    return QPointF(frame.left() + place[0] * frame.width(), frame.top() + place[1] * frame.height())


def _paint_figure(painter: QPainter, frame: QRectF, figure: Figure) -> None:
    painter.save()
    if figure.lowest is not figure.foot:
        painter.setClipRect(
            QRectF(frame.topLeft(), QPointF(frame.right(), _at(frame, figure.lowest).y())) & frame
        )
    paint_person(painter, _at(frame, figure.foot), _at(frame, figure.head))
    painter.restore()


def _paint_labels(painter: QPainter, frame: QRectF, picture: Picture) -> None:
    """The nearest figure has the first choice of a place."""
    taken: list[QRectF] = []
    for figure in reversed(picture.figures):
        text = _in_words(figure.served)
        top = min(_at(frame, figure.head), _at(frame, figure.mark), key=QPointF.y)
        box = text_box(text).translated(top - QPointF(0, LINE_MM / 2 + 1.5))
        box.moveLeft(max(min(box.left(), frame.right() - box.width()), frame.left()))
        box.moveTop(max(min(box.top(), frame.bottom() - box.height()), frame.top()))
        lifts = (way * n * (LINE_MM + 0.3) for way in (-1, 1) for n in range(_MOST_LIFTS))
        tried = (box.translated(0, lift) for lift in lifts)
        free = (b for b in tried if frame.top() <= b.top() and not any(map(b.intersects, taken)))
        if place := next(free, None):
            taken.append(place)
            painter.setPen(QPen(QColor(TARGET_NAME), 0.15))
            painter.drawLine(top, QPointF(top.x(), place.bottom()))
            write(painter, place.center(), text, TARGET_NAME, on_white=True)


def _person() -> QPainterPath:
    """1 tall, standing on the origin, with y upward."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    path.addEllipse(QPointF(0, 0.932), 0.052, 0.068)
    path.addRoundedRect(QRectF(-0.092, 0.46, 0.184, 0.39), 0.04, 0.04)
    for side in (-1, 1):
        path.addRoundedRect(QRectF(side * 0.049 - 0.041, 0, 0.082, 0.54), 0.03, 0.03)
        path.addRoundedRect(QRectF(side * 0.122 - 0.024, 0.46, 0.048, 0.37), 0.024, 0.024)
    return path
