"""Offers "Refresh the plan" on every layer that carries one."""

from __future__ import annotations

from typing import Any, Iterable

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsMapLayerType,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QAction

from ..geo.fields import ID_FIELD
from ..reading.plan.storage import plan_text_of
from ..translation import tr
from .groups import forget_files
from .refresh import refresh


class RefreshMenu:
    """The entry in a layer's menu in the layer tree.

    It is no layer action: one of those is code in the project, which QGIS 4 asks the user to trust.
    """

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._action = QAction(
            QgsApplication.getThemeIcon("/mActionRefresh.svg"),
            tr("Refresh the plan"),
            iface.mainWindow(),
        )
        self._action.triggered.connect(lambda: refresh(iface.activeLayer().id()))
        iface.addCustomActionForLayerType(self._action, "", QgsMapLayerType.VectorLayer, False)
        QgsProject.instance().layersAdded.connect(self._offer)
        QgsProject.instance().cleared.connect(forget_files)
        self._offer(QgsProject.instance().mapLayers().values())

    def remove(self) -> None:
        QgsProject.instance().layersAdded.disconnect(self._offer)
        QgsProject.instance().cleared.disconnect(forget_files)
        self._iface.removeCustomActionForLayerType(self._action)
        self._action.deleteLater()

    def _offer(self, layers: Iterable[QgsMapLayer]) -> None:
        for layer in filter(has_plan, layers):
            self._iface.addCustomActionForLayer(self._action, layer)


def has_plan(layer: QgsMapLayer) -> bool:
    is_vector = isinstance(layer, QgsVectorLayer)
    # The field spares the opening of every other file that is added to the project.
    return is_vector and layer.fields().lookupField(ID_FIELD) >= 0 and bool(plan_text_of(layer))
