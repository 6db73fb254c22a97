"""Styles and stacks the results as QGIS loads them."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsLayerTree,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
)

from .styles import Style


class _Painter(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._paint, self.level = style
        self.layer_id = ""

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: Any
    ) -> None:
        if layer.isValid():
            self._paint(layer)
            layer.triggerRepaint()
            self.layer_id = layer.id()
            if layer.project() is not None:
                _restack(layer.project().layerTreeRoot(), context)


# QGIS keeps only the C++ half of a post-processor alive, so the Python halves wait here.
_painters: list[_Painter] = []


def paint_on_load(context: QgsProcessingContext, destination: str, style: Style) -> None:
    if destination and context.willLoadLayerOnCompletion(destination):
        painter = _Painter(style)
        _painters.append(painter)
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(painter)


def _restack(root: QgsLayerTree, context: QgsProcessingContext) -> None:
    """Order the results that are loaded so far, or the coverage may hide the sensors.

    QGIS orders them by their paths, and 3.40 reverses its own sort keys if a layer is selected.
    """
    loaded = [each.postProcessor() for each in context.layersToLoadOnCompletion().values()]
    painters = [each for each in loaded if isinstance(each, _Painter)]
    entries = [root.findLayer(each.layer_id) for each in sorted(painters, key=lambda p: p.level)]
    below = None
    for entry in (each for each in entries if each is not None):
        group = entry.parent()
        order = group.children()
        if below in order and order.index(entry) > order.index(below):
            moved = entry.clone()
            group.insertChildNode(order.index(below), moved)
            group.removeChildNode(entry)
            entry = moved
        below = entry
