"""Offers "Refresh the plan" on every layer that carries one."""

from __future__ import annotations

from typing import Any, Iterable

from qgis.core import (
    QgsAction,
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

_CODE = (
    f"import importlib\nimportlib.import_module({refresh.__module__!r}).refresh('[% @layer_id %]')"
)


def add_layer_action(layer: QgsMapLayer) -> None:
    """For the attribute table and the form. It lives in the project, and never in the file."""
    if has_plan(layer) and not any(each.command() == _CODE for each in layer.actions().actions()):
        action = QgsAction(QgsAction.ActionType.GenericPython, tr("Refresh the plan"), _CODE)
        action.setActionScopes({"Layer", "Feature", "Canvas"})
        layer.actions().addAction(action)


class RefreshMenu:
    """The entry in a layer's menu in the layer tree."""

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
            add_layer_action(layer)


def has_plan(layer: QgsMapLayer) -> bool:
    is_vector = isinstance(layer, QgsVectorLayer)
    # The field spares the opening of every other file that is added to the project.
    return is_vector and layer.fields().lookupField(ID_FIELD) >= 0 and bool(plan_text_of(layer))
