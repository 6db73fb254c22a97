"""Turns what the mouse does on the map into edits of the plan."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum, auto

from qgis.core import QgsPoint, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import QLineF, QPointF, Qt
from qgis.PyQt.QtGui import QKeyEvent
from qgis.PyQt.QtWidgets import QApplication

from ...engine.live_plan import Frame
from .overlay import GRIP_PX, Overlay
from .session import Session


class _Grip(Enum):
    SENSOR, HANDLE, GROUND = auto(), auto(), auto()


class PlanTool(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self._session, self.overlay = session, Overlay(canvas)
        self._grip: _Grip | None = None
        self._pressed_at, self._has_moved, self._was_chosen = QPointF(), False, False
        self.setCursor(Qt.CursorShape.CrossCursor)
        # While a button is down, the canvas does not pass keys to its tool.
        session.connections.connect(canvas.keyPressed, self._cancel_drag)
        session.changed.connect(self._follow_session)
        session.framed.connect(self._show_frame)

    def remove(self) -> None:
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self.overlay)

    def activate(self) -> None:
        super().activate()
        self.overlay.show()

    def deactivate(self) -> None:
        self._let_go()
        self.overlay.hide()
        super().deactivate()

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            if self._grip is None:
                self._session.choose(None)
            self._let_go()
            return
        if self._session.result is None:
            return
        self._pressed_at, self._has_moved = QPointF(event.originalPixelPoint()), False
        ids = self._sensors_at(self._pressed_at)
        self._was_chosen = self._session.chosen_id in ids
        if self._is_on_handle(self._pressed_at):
            self._grip = _Grip.HANDLE
        elif ids:
            self._grip = _Grip.SENSOR
            if not self._was_chosen:
                self._session.choose(ids[0])
        else:
            self._grip = _Grip.GROUND

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        at = QPointF(event.originalPixelPoint())
        if self._grip is None:
            grips = self._session.result and (self._is_on_handle(at) or self._sensors_at(at))
            self.setCursor(Qt.CursorShape.OpenHandCursor if grips else Qt.CursorShape.CrossCursor)
            return
        self._has_moved |= QLineF(self._pressed_at, at).length() >= _least_drag_px()
        place, chosen = self._place(event), self._session.chosen
        if not self._has_moved or place is None or chosen is None:
            return
        if self._grip is _Grip.SENSOR:
            self.overlay.sensor = replace(chosen, point=QgsPoint(place))
            self._session.try_move(place)
        elif self._grip is _Grip.HANDLE:
            self.overlay.held_at = at
            self._session.try_aim(place)
        self.overlay.update()

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        grip, place, session = self._grip, self._place(event), self._session
        if grip is None or event.button() != Qt.MouseButton.LeftButton:
            return
        at = QPointF(event.originalPixelPoint())
        is_drag = self._has_moved or QLineF(self._pressed_at, at).length() >= _least_drag_px()
        self._grip = self.overlay.held_at = None
        if place is not None and is_drag and grip is _Grip.SENSOR:
            session.move(place)
        elif place is not None and is_drag and grip is _Grip.HANDLE:
            session.aim(place)
        elif place is not None and not is_drag and grip is _Grip.GROUND:
            session.add(place)
        elif grip is _Grip.SENSOR and self._was_chosen:
            # Those that share a pole take turns.
            ids = sorted(self._sensors_at(self._pressed_at))
            later = [each for each in ids if each > (session.chosen_id or 0)]
            session.choose(next(iter(later + ids), None))
        self._let_go()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._session.choose(None)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self._grip is None:
            self._session.delete()
            # That is how a tool keeps QGIS from deleting the selected features too.
            event.ignore()

    def _cancel_drag(self, event: QKeyEvent) -> None:
        if self._grip is not None and event.key() == Qt.Key.Key_Escape:
            self._let_go()

    def _let_go(self) -> None:
        self._grip = self.overlay.held_at = None
        self._session.stop_trying()
        self._follow_session()

    def _follow_session(self) -> None:
        if result := self._session.result:
            self.overlay.set_grid(result.grid, result.cell)
        if self._grip is None or not self._has_moved:
            self.overlay.sensor = self._session.chosen
        self.overlay.update()

    def _show_frame(self, frame: Frame | None) -> None:
        is_chosen = frame is not None and frame.sensor.sensor_id == self._session.chosen_id
        self.overlay.show_frame(frame if is_chosen else None)

    def _place(self, event: QgsMapMouseEvent) -> QgsPointXY | None:
        """A sensor goes to the nearest site, unless Ctrl is held."""
        if self._session.result is None:
            return None
        place = self.overlay.on_map(event.originalMapPoint())
        is_free = (
            self._grip is _Grip.HANDLE or event.modifiers() & Qt.KeyboardModifier.ControlModifier
        )
        return place if place is None or is_free else self._session.snapped(place)

    def _is_on_handle(self, at: QPointF) -> bool:
        handle = self.overlay.handle()
        return handle is not None and QLineF(handle, at).length() <= GRIP_PX

    def _sensors_at(self, at: QPointF) -> list[int]:
        """The nearest first."""
        gaps_px = {
            sensor_id: QLineF(self.overlay.on_screen(each.point), at).length()
            for sensor_id, each in self._session.sensors.items()
        }
        return sorted(
            (each for each in gaps_px if gaps_px[each] <= GRIP_PX), key=gaps_px.__getitem__
        )


def _least_drag_px() -> int:
    return int(QApplication.startDragDistance()) // 2
