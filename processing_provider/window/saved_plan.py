"""Keeps the user on their saved layer of sensors when `update` would load a temporary copy."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from qgis.core import Qgis, QgsProcessingContext, QgsProcessingUtils, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QThread

from ..outputs.sensors.output import SensorLayer
from ..translation import tr
from . import groups
from .figures import copy_figures, copy_layout, number_new_sensors, one_step
from .messages import tell


class SavedPlan(NamedTuple):
    """The layer that `update` was given, which may be in the project or only a path."""

    layer_id: str
    source: str
    name: str
    provider: str

    @classmethod
    def of(cls, layer: QgsVectorLayer) -> SavedPlan | None:
        if _is_temporary(layer):
            return None
        name = layer.name() if layer.project() else Path(layer.name()).stem
        return cls(layer.id(), layer.source(), name, layer.providerType())

    def take_over(
        self, address: str, context: QgsProcessingContext, group: str, is_placed_again: bool
    ) -> None:
        """If QGIS is about to load a temporary layer from `address`, this one takes its place.

        The new values are edits that are not saved, so that the user's file changes only when
        they say so. A file that cannot be edited is left to QGIS's own way.
        """
        if not context.willLoadLayerOnCompletion(address):
            return
        project = context.layerToLoadOnCompletionDetails(address).project
        # A model runs its steps in a thread of its own, which must not touch the project.
        if project is None or project.thread() != QThread.currentThread():
            return
        fresh = QgsProcessingUtils.mapLayerFromString(address, context)
        if fresh is None or not _is_temporary(fresh):
            return
        layer = project.mapLayer(self.layer_id) or self._opened(project)
        was_editable = layer.isEditable()
        if not (was_editable or layer.startEditing()):
            return
        to_load = context.layersToLoadOnCompletion()
        del to_load[address]
        context.setLayersToLoadOnCompletion(to_load)
        if not groups.group_of(layer):
            groups.join(layer, group, SensorLayer.name, SensorLayer.style.level)
        with one_step(layer):
            number_new_sensors(layer)
            if is_placed_again:
                copy_layout(fresh, layer)
            copy_figures(fresh, layer)
        if _has_changes(layer):
            message = tr('"{layer}" is up to date. Save its edits to keep that, or undo them.')
            tell(message.format(layer=layer.name()), Qgis.MessageLevel.Info)
        elif not was_editable:
            layer.rollBack()

    def _opened(self, project: QgsProject) -> QgsVectorLayer:
        return project.addMapLayer(QgsVectorLayer(self.source, self.name, self.provider))


def _has_changes(layer: QgsVectorLayer) -> bool:
    """QGIS counts even an empty step as a modification."""
    edits = layer.editBuffer()
    return bool(
        edits.changedAttributeValues()
        or edits.changedGeometries()
        or edits.addedFeatures()
        or edits.deletedFeatureIds()
    )


def _is_temporary(layer: QgsVectorLayer) -> bool:
    folder = Path(QgsProcessingUtils.tempFolder())
    return layer.providerType() == "memory" or folder in Path(layer.source()).parents
