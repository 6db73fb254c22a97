"""Puts the tool and the panel into QGIS's window for one plan, and takes them out again."""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMainWindow

from .panel import PlanPanel
from .session import Session
from .tool import PlanTool


class Editor:
    """It ends with its panel, with its layer, or with QGIS. The layer keeps its edits."""

    def __init__(self, layer: QgsVectorLayer, canvas: QgsMapCanvas, window: QMainWindow) -> None:
        self.session, self.is_open = Session(layer), True
        self.tool, self.panel = PlanTool(canvas, self.session), PlanPanel(self.session, window)
        self._window = window
        window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.session.ended.connect(self._remove)
        self.panel.closed.connect(self.session.close)

    def take_up(self) -> None:
        """Also after the user has had another tool."""
        self.tool.canvas().setMapTool(self.tool)
        self.panel.setUserVisible(True)

    def _remove(self) -> None:
        self.is_open = False
        self.tool.remove()
        self._window.removeDockWidget(self.panel)
        self.panel.deleteLater()
        self.tool.deleteLater()
