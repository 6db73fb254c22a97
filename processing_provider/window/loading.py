"""Styles and groups the results as QGIS loads them."""

from __future__ import annotations

from typing import Any, Collection, Mapping

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
)

from ..outputs.styles.style import Level, Style
from . import groups
from .actions import has_plan


class Delivery:
    """The layers of one run. They replace those of an earlier run into the same `group`.

    The rows of a batch replace nothing: each gets a group of its own. `files` are the
    outputs that are no layers.
    """

    def __init__(
        self, group: str, input_ids: Collection[str], files: dict[str, str], is_batch: bool
    ) -> None:
        self._files = files
        self._wanted_group, self._input_ids, self._is_batch = group, input_ids, is_batch
        self._group = ""
        self.layer_ids: list[str] = []

    def receive(self, layer: QgsMapLayer, output: str, style: Style | None) -> None:
        if groups.output_of(layer):
            # QGIS found the file in the project already, and would show what it held before.
            layer.setDataSource(layer.source(), layer.name(), layer.providerType())
        project = layer.project()
        if project is not None:
            self._group = self._group or (
                groups.unused_name(project, self._wanted_group)
                if self._is_batch
                else self._wanted_group
            )
            layer.setName(layer.name() + self._group[len(self._wanted_group) :])
            groups.join(layer, self._group, output, style.level if style else Level.TERRAIN)
            groups.remember_files(self._group, self._files)
            self.layer_ids.append(layer.id())
            if has_plan(layer):
                self._hide_copied(project)
        if style is not None:
            style.paint(layer)
        groups.unfold(layer, with_legend=has_plan(layer))
        layer.triggerRepaint()

    def _hide_copied(self, project: QgsProject) -> None:
        """The new sensors include those of a plan that was read, which would show twice."""
        for layer in map(project.mapLayer, set(self._input_ids) - set(self.layer_ids)):
            if has_plan(layer):
                groups.hide(layer)

    def retire_earlier(self, layer: QgsMapLayer, also_fresh: Collection[str]) -> None:
        if layer.project() is not None:
            groups.retire(layer.project(), self._group, also_fresh, self._input_ids)


class _Receiver(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, delivery: Delivery, output: str, style: Style | None) -> None:
        super().__init__()
        self.delivery, self._output, self._style = delivery, output, style
        self.is_done = False

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: Any
    ) -> None:
        self.is_done = True
        if not layer.isValid():
            return
        self.delivery.receive(layer, self._output, self._style)
        # A model has several deliveries, and none is to retire another.
        loading = [each.postProcessor() for each in context.layersToLoadOnCompletion().values()]
        receivers = [each for each in loading if isinstance(each, _Receiver)]
        if all(each.is_done for each in receivers if each.delivery is self.delivery):
            fresh_ids = [layer_id for each in receivers for layer_id in each.delivery.layer_ids]
            self.delivery.retire_earlier(layer, fresh_ids)


# QGIS keeps only the C++ half of a post-processor alive, so the Python halves wait here.
_receivers: list[_Receiver] = []


def deliver_on_load(
    context: QgsProcessingContext,
    addresses: Mapping[str, str],
    styles: Mapping[str, Style],
    delivery: Delivery,
) -> None:
    """`addresses` and `styles` are by the name of the output."""
    for output, address in addresses.items():
        if context.willLoadLayerOnCompletion(address):
            receiver = _Receiver(delivery, output, styles.get(output))
            _receivers.append(receiver)
            context.layerToLoadOnCompletionDetails(address).setPostProcessor(receiver)
