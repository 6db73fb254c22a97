"""What the window offers on every layer that carries a plan."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Iterable

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMapLayer,
    QgsMapLayerType,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ...core.runtime.errors import InputError
from ..geo.fields import ID_FIELD
from ..host.packages.dependencies import require_packages
from ..reading.plan.storage import plan_text_of
from ..translation import tr
from .connections import Connections
from .groups import forget_files
from .messages import tell
from .print_layout import open_as_layout
from .refresh import refresh

if TYPE_CHECKING:
    from .editor.editor import Editor

_ICON = Path(__file__).resolve().parents[2] / "icons" / "icon.svg"


class PlanActions:
    """The entries in a layer's menu in the layer tree, and the button of the editor.

    They are no layer actions: those are code in the project, which QGIS 4 asks the user to trust.
    """

    def __init__(self, iface: Any) -> None:
        self._iface, theme_icon = iface, QgsApplication.getThemeIcon
        self.editor: Editor | None = None
        self._actions = [
            self._action(QIcon(str(_ICON)), tr("Edit the plan on the map"), self._edit),
            self._action(
                theme_icon("/mActionRefresh.svg"),
                tr("Refresh the plan"),
                lambda layer: refresh(layer.id()),
            ),
            self._action(
                theme_icon("/mActionNewLayout.svg"), tr("Open as a print layout"), open_as_layout
            ),
        ]
        iface.addToolBarIcon(self._actions[0])
        self._connections = Connections()
        self._connections.connect(QgsProject.instance().layersAdded, self._offer)
        self._connections.connect(QgsProject.instance().cleared, forget_files)
        self._offer(QgsProject.instance().mapLayers().values())

    def remove(self) -> None:
        if self.editor is not None:
            self.editor.session.close()
            self.editor = None
        self._connections.cut()
        self._iface.removeToolBarIcon(self._actions[0])
        for action in self._actions:
            self._iface.removeCustomActionForLayerType(action)
            action.deleteLater()

    def _action(self, icon: QIcon, text: str, act: Callable[[QgsVectorLayer], None]) -> QAction:
        action = QAction(icon, text, self._iface.mainWindow())
        action.triggered.connect(lambda: self._act_on_plan(act))
        self._iface.addCustomActionForLayerType(action, "", QgsMapLayerType.VectorLayer, False)
        return action

    def _act_on_plan(self, act: Callable[[QgsVectorLayer], None]) -> None:
        """That of the active layer; or else the one that is open, or the only one."""
        plans = [self._iface.activeLayer()]
        if not has_plan(plans[0]) and self.editor and self.editor.is_open:
            plans = [self.editor.session.layer]
        elif not has_plan(plans[0]):
            plans = list(filter(has_plan, QgsProject.instance().mapLayers().values()))
        if len(plans) == 1:
            act(plans[0])
            return
        message = tr("Select the plan's layer of sensors first.")
        if not plans:
            message = tr(
                "There is no plan yet. Make one in the Processing Toolbox, under Sensor Placement."
            )
        tell(message, Qgis.MessageLevel.Info)

    def _edit(self, layer: QgsVectorLayer) -> None:
        if not (self.editor and self.editor.is_open and self.editor.session.layer is layer):
            if self.editor is not None:
                self.editor.session.close()
            try:
                require_packages()
                from .editor.editor import Editor

                self.editor = Editor(layer, self._iface.mapCanvas(), self._iface.mainWindow())
            except InputError as error:
                tell(str(error), Qgis.MessageLevel.Critical)
                return
        # Undo and Save work on the active layer.
        self._iface.setActiveLayer(layer)
        self.editor.take_up()

    def _offer(self, layers: Iterable[QgsMapLayer]) -> None:
        for layer in filter(has_plan, layers):
            for action in self._actions:
                self._iface.addCustomActionForLayer(action, layer)


def has_plan(layer: QgsMapLayer) -> bool:
    is_vector = isinstance(layer, QgsVectorLayer)
    # The field spares the opening of every other file that is added to the project.
    return is_vector and layer.fields().lookupField(ID_FIELD) >= 0 and bool(plan_text_of(layer))
