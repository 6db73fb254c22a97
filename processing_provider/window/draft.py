"""Offers the best layout of a search that was cancelled."""

from __future__ import annotations

from pathlib import Path

from qgis import utils
from qgis.core import Qgis, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot
from qgis.PyQt.QtWidgets import QPushButton

from ..outputs.sensors.style import paint_sensors
from ..translation import tr
from .refresh import refresh


class _Courier(QObject):
    """Made in the main thread, so that its slot runs there, whichever thread emits."""

    found = pyqtSignal(str)

    @pyqtSlot(str)
    def show(self, path: str) -> None:
        bar = utils.iface.messageBar()
        message = bar.createMessage(tr("Sensor Placement"), tr("The search was cancelled."))
        button = QPushButton(tr("Keep the best layout so far"), message)
        button.clicked.connect(lambda: keep_draft(path))
        button.clicked.connect(lambda: bar.popWidget(message))
        message.layout().addWidget(button)
        bar.pushWidget(message, Qgis.MessageLevel.Info, 0)


_courier = _Courier()
_courier.found.connect(_courier.show)


def offer_draft(path: Path) -> None:
    """May be called from any thread. Without a window it does nothing."""
    if utils.iface is not None:
        _courier.found.emit(str(path))


def keep_draft(path: str) -> None:
    layer = QgsVectorLayer(path, tr("Best layout so far (temporary)"))
    paint_sensors(layer)
    QgsProject.instance().addMapLayer(layer)
    refresh(layer.id())
