"""What is drawn over the map for the chosen sensor: its view, its links and its handle."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen, QPolygonF, QTransform

from ....core.domain.window import Window
from ...engine.live_plan import Frame
from ...geo.deployment import MappedSensor
from ...geo.detail import LEVEL_COLOURS
from ...geo.grid import CellSize, Grid
from ...geo.network import MappedNetwork
from ...geo.palette import GATEWAY, LINK, UNCOVERED_FEATURE
from ...outputs.styles.style import translucent
from ...translation import tr

GRIP_PX = 10
# The handle stays this far from its sensor at any zoom, so that each can be gripped.
_LEAST_ARM_PX = 4 * GRIP_PX
_HANDLE_PX, _OPACITY = 6, 0.72
# The grey of a print would be lost on a DEM.
_IN_VIEW = "#ffa630"
_COLOURS = [0, *(translucent(each, _OPACITY).rgba() for each in (_IN_VIEW, *LEVEL_COLOURS[1:]))]


class Overlay(QgsMapCanvasItem):
    """Places on the map are in the grid's CRS; those on the screen are the canvas's pixels."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._grid: Grid | None = None
        self.sensor: MappedSensor | None = None
        # Where the mouse holds the handle, if it does.
        self.held_at: QPointF | None = None
        self.frame: Frame | None = None
        self._image, self._window = QImage(), Window(0, 0, 0, 0)
        self.setZValue(100)

    def set_grid(self, grid: Grid, cell: CellSize) -> None:
        self._grid, self._cell = grid, cell
        self.updatePosition()

    def show_frame(self, frame: Frame | None) -> None:
        self.frame, self._image = frame, QImage()
        if frame is not None and frame.levels.any():
            rows, cols = (np.flatnonzero(frame.levels.any(axis=axis)) for axis in (1, 0))
            box = Window.around(rows, cols)
            data, (height, width) = frame.levels[box.slices].tobytes(), box.shape
            image = QImage(data, width, height, width, QImage.Format.Format_Indexed8)
            image.setColorTable(_COLOURS)
            self._image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
            self._window = Window.around(rows + frame.window.top, cols + frame.window.left)
        self.update()

    def on_screen(self, point: QgsPointXY) -> QPointF:
        """NaN for a place that the map's CRS cannot show."""
        try:
            return self.toCanvasCoordinates(self._to_canvas.transform(QgsPointXY(point)))
        except QgsCsException:
            return QPointF(math.nan, math.nan)

    def on_map(self, canvas_point: QgsPointXY) -> QgsPointXY | None:
        """Of a point in the map's own CRS."""
        try:
            return self._from_canvas.transform(canvas_point)
        except QgsCsException:
            return None

    def handle(self) -> QPointF | None:
        """Where the sensor's axis comes down to its targets on level ground, or else its range."""
        if self.sensor is None or self._grid is None:
            return None
        sensor, kind = self.sensor.sensor, self.sensor.sensor.kind
        if kind.relay or not kind.pans:
            return None
        rise, up_m = math.tan(math.radians(sensor.tilt_deg)), kind.target_height_m - kind.height_m
        meets_m = up_m / rise if kind.tilts and up_m * rise > 0 else math.inf
        ahead_m, turn = min(meets_m, kind.range_m), math.radians(sensor.azimuth_deg)
        row, col = self._grid.to_cells(self.sensor.point.x(), self.sensor.point.y())
        row -= ahead_m * math.cos(turn) / self._cell.height_m
        col += ahead_m * math.sin(turn) / self._cell.width_m
        arm = QLineF(self.on_screen(self.sensor.point), self._cell_on_screen(row, col))
        # On the screen, however far in the user has zoomed.
        arm.setLength(max(arm.length(), _LEAST_ARM_PX))
        room = self.boundingRect().adjusted(GRIP_PX, GRIP_PX, -GRIP_PX, -GRIP_PX)
        while room.contains(arm.p1()) and not room.contains(arm.p2()):
            if arm.length() <= _LEAST_ARM_PX:
                break
            arm.setLength(0.9 * arm.length())
        return arm.p2()

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        if self._grid is not None:
            crs, project = self._canvas.mapSettings().destinationCrs(), QgsProject.instance()
            self._to_canvas = QgsCoordinateTransform(self._grid.crs, crs, project)
            self._from_canvas = QgsCoordinateTransform(crs, self._grid.crs, project)
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self._canvas.viewport().rect())

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.sensor is None or self._grid is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_view(painter)
        if self.frame is not None and self.frame.network is not None:
            self._paint_links(painter, self.frame.network)
        middle, handle = self.on_screen(self.sensor.point), self.held_at or self.handle()
        for colour, width in (("white", 4), (GATEWAY, 1.5)):
            painter.setPen(QPen(QColor(colour), width))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(middle, GRIP_PX, GRIP_PX)
            if handle is not None:
                painter.drawLine(middle, handle)
                painter.setBrush(QColor("white"))
                painter.drawEllipse(handle, _HANDLE_PX, _HANDLE_PX)

    def _cell_on_screen(self, row: float, col: float) -> QPointF:
        assert self._grid is not None  # nosec B101
        return self.on_screen(QgsPointXY(*self._grid.to_map(row, col)))

    def _paint_view(self, painter: QPainter) -> None:
        if self._image.isNull():
            return
        top, left, bottom, right = self._window
        cells = (top, left), (top, right), (bottom, right), (bottom, left)
        own = QPolygonF([QPointF(col - left, row - top) for row, col in cells])
        to_screen = QTransform()
        if QTransform.quadToQuad(
            own, QPolygonF([self._cell_on_screen(*c) for c in cells]), to_screen
        ):
            painter.save()
            painter.setTransform(to_screen, True)
            painter.drawImage(QPointF(), self._image)
            painter.restore()

    def _paint_links(self, painter: QPainter, network: MappedNetwork) -> None:
        """Those of the first node, which is the chosen one."""
        for link in network.on_grid.routes:
            if 0 in (link.sender, link.receiver):
                ends = (self.on_screen(network.points[n]) for n in (link.sender, link.receiver))
                line = QLineF(*ends)
                for colour, width in (("white", 6), (LINK, 3)):
                    painter.setPen(QPen(QColor(colour), width))
                    painter.drawLine(line)
                if not math.isnan(link.margin_db):
                    _label(painter, line.center(), tr("{:+.0f} dB").format(link.margin_db), LINK)
        if unconnected := network.on_grid.unconnected:
            text = tr("Reaches no gateway")
            if 0 not in unconnected:
                text = tr("Others that reach no gateway: {:,}").format(len(unconnected))
            above = self.on_screen(network.points[0]) - QPointF(0, 2.5 * GRIP_PX)
            _label(painter, above, text, UNCOVERED_FEATURE)


def _label(painter: QPainter, middle: QPointF, text: str, colour: str) -> None:
    box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-4, -1, 4, 1)
    box.moveCenter(middle)
    painter.fillRect(box, QColor("white"))
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
