"""A cut along a camera's azimuth: the ground, the edges of its view, and its blind foot."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF

from ....core.domain.sensor import Sensor
from ...geo.detail import LEVEL_COLOURS, LEVEL_OPACITIES, level_names
from ...geo.palette import NEW_SENSOR, OBSTACLE, UNCOVERED_FEATURE
from ...translation import tr
from ..styles.style import translucent
from .pen import LINE_MM, text_box, write
from .shot import Shot

_STEPS = 600
_STRETCHES = (20, 10, 5, 3, 2, 1)


class SideView(NamedTuple):
    """Heights are above the lens. `levels` are those of the point that is watched."""

    sensor: Sensor
    distances_m: NDArray
    ground_m: NDArray
    surface_m: NDArray
    levels: NDArray

    @property
    def blind_foot_m(self) -> float | None:
        """How far ahead the camera first sees that point. None if it does nowhere."""
        return float(self.distances_m[np.argmax(self.levels > 0)]) if self.levels.any() else None


def side_view_of(shot: Shot) -> SideView:
    turn = math.radians(shot.sensor.azimuth_deg)
    heading = np.array([[math.sin(turn)], [math.cos(turn)]])
    distances_m = np.linspace(0, shot.reach_m, 4 * _STEPS)
    is_seen = shot.in_view(shot.levels, *heading * distances_m) > 0
    seen_m = distances_m[is_seen].max() if is_seen.any() else shot.sensor.kind.range_m
    distances_m = np.linspace(0, 1.08 * max(seen_m, 2 * shot.cell_m.max()), _STEPS)
    at = heading * distances_m
    ground_m = shot.ground(*at)
    surface_m = ground_m + shot.in_view(shot.obstacle_heights_m(), *at)
    return SideView(shot.sensor, distances_m, ground_m, surface_m, shot.in_view(shot.levels, *at))


def paint_side_view(painter: QPainter, box: QRectF, side: SideView) -> None:
    kind = side.sensor.kind
    ground_m = np.nan_to_num(side.ground_m, nan=np.nanmin(side.ground_m, initial=-kind.height_m))
    watched_m = ground_m + kind.target_height_m
    plot = box.adjusted(5, LINE_MM + 1, -3, -2 * LINE_MM - 1)
    low_m, high_m = ground_m.min(), max(watched_m.max(), 0)
    per_m = plot.width() / side.distances_m[-1]
    room = plot.height() / (1.25 * max(high_m - low_m, 1) * per_m)
    stretch = next((each for each in _STRETCHES if each <= room), 1)
    per_m *= min(room, 1)

    def at(distance_m: float, up_m: float) -> QPointF:
        return QPointF(
            plot.left() + distance_m * per_m, plot.bottom() - (up_m - low_m) * per_m * stretch
        )

    def fill(steps: slice, lows_m: NDArray, highs_m: NDArray, colour: QColor) -> None:
        along_m = side.distances_m[steps]
        ring = [*map(at, along_m, highs_m[steps]), *map(at, along_m[::-1], lows_m[steps][::-1])]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF(ring))

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(QRectF(box.left(), plot.top(), box.width(), plot.height() + 1))
    fill(slice(None), ground_m, np.fmax(side.surface_m, ground_m), QColor(OBSTACLE).lighter(122))
    fill(slice(None), np.full(_STEPS, low_m - 1 / per_m), ground_m, QColor("#8d8a80"))
    # A point on the ground itself still needs a band that shows.
    band_m = np.maximum(watched_m, ground_m + 1.5 / (per_m * stretch))
    stretches = _stretches_of(side.levels)
    for level, steps in stretches:
        colour = translucent(LEVEL_COLOURS[level - 1], LEVEL_OPACITIES[level - 1] + 0.15)
        fill(steps, ground_m, band_m, colour)
    far_m = side.distances_m[-1]
    for share, pen in ((-0.5, "SolidLine"), (0, "DashLine"), (0.5, "SolidLine"))[: 3 * kind.tilts]:
        angle = math.radians(np.clip(side.sensor.tilt_deg + share * kind.vfov_deg, -89.9, 89.9))
        rise = math.tan(angle)
        is_met = rise * side.distances_m < np.fmax(side.surface_m, ground_m)
        end_m = side.distances_m[np.argmax(is_met)] if is_met.any() else far_m
        painter.setPen(QPen(QColor(NEW_SENSOR), 0.2, getattr(Qt.PenStyle, pen)))
        painter.drawLine(at(0, 0), at(end_m, rise * end_m))
    painter.setClipping(False)
    painter.setPen(QPen(QColor("black"), 0.4))
    painter.drawLine(at(0, ground_m[0]), at(0, 0))
    painter.setBrush(QColor(NEW_SENSOR))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.drawEllipse(at(0, 0), 1, 1)
    _paint_distances(painter, side, stretches, plot, per_m)
    title = tr("From the side") if stretch == 1 else tr("From the side, with heights × {}")
    title = title.format(stretch)
    write(painter, box.topLeft() - text_box(title).topLeft(), title)
    painter.restore()


def _stretches_of(levels: NDArray) -> list[tuple[int, slice]]:
    """Each unbroken run of one level but 0. It takes in the next step too, so runs touch."""
    starts = [0, *(np.flatnonzero(np.diff(levels)) + 1).tolist(), len(levels)]
    return [(int(levels[a]), slice(a, b + 1)) for a, b in zip(starts, starts[1:]) if levels[a]]


def _paint_distances(
    painter: QPainter,
    side: SideView,
    stretches: list[tuple[int, slice]],
    plot: QRectF,
    per_m: float,
) -> None:
    """Where each level starts and ends, and its name, as far as there is room."""
    top, free_from = plot.bottom() + 1, -math.inf
    foot_m = side.blind_foot_m or 0.0
    spans = [(tr("Blind"), UNCOVERED_FEATURE, 0.0, foot_m)] if foot_m else []
    for level, steps in stretches:
        along_m = side.distances_m[steps]
        spans.append((level_names()[level - 1], "black", along_m[0], along_m[-1]))
    for name, colour, start_m, end_m in spans:
        left, right = plot.left() + start_m * per_m, plot.left() + end_m * per_m
        painter.setPen(QPen(QColor(colour), 0.6 if colour != "black" else 0.15))
        painter.drawLine(QLineF(left, top + 0.6, right, top + 0.6))
        painter.setPen(QPen(QColor("black"), 0.15))
        painter.drawLine(QLineF(right, top, right, top + 1.4))
        if text_box(name).width() < right - left + 2 or colour != "black":
            write(painter, QPointF((left + right) / 2, top + 1.75 * LINE_MM), name, colour)
        text = tr("{:,.1f} m" if end_m < 10 else "{:,.0f} m").format(end_m)
        if right - text_box(text).width() / 2 > free_from:
            write(painter, QPointF(right, top + 0.9 * LINE_MM), text)
            free_from = right + text_box(text).width() / 2
