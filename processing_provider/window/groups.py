"""Keeps the layers of a run in one group, in place of those of the run before."""

from __future__ import annotations

import itertools
from functools import partial
from typing import Collection

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsVectorLayer

# Properties of a layer: the name of its group, the output that it is, and its place in the stack.
_GROUP, _OUTPUT, _LEVEL = (f"sensor_placement/{key}" for key in ("group", "output", "level"))
_IS_EDITED = "sensor_placement/is_edited"
# Reports and other outputs that are no layers, by group and output. They are not saved with the
# project, which could then name any file to be overwritten.
_files: dict[str, dict[str, str]] = {}


def group_of(layer: QgsMapLayer) -> str:
    """Empty for a layer that no run has loaded."""
    return layer.customProperty(_GROUP) or ""


def members(project: QgsProject, group: str) -> list[QgsMapLayer]:
    return [each for each in project.mapLayers().values() if group and group_of(each) == group]


def output_of(layer: QgsMapLayer) -> str:
    return layer.customProperty(_OUTPUT) or ""


def files_of(group: str) -> dict[str, str]:
    return _files.get(group, {})


def remember_files(group: str, paths: dict[str, str]) -> None:
    _files[group] = paths


def forget_files() -> None:
    _files.clear()


def unused_name(project: QgsProject, name: str) -> str:
    names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
    return next(each for each in names if not members(project, each))


def join(layer: QgsMapLayer, group: str, output: str, level: int) -> None:
    """Put a layer of the project in the group, above the results of a lower level.

    QGIS orders them by their paths, so that the coverage might hide the sensors.
    """
    root = layer.project().layerTreeRoot()
    for key, value in (_GROUP, group), (_OUTPUT, output), (_LEVEL, int(level)):
        layer.setCustomProperty(key, value)
    if isinstance(layer, QgsVectorLayer):
        layer.editingStarted.connect(partial(layer.setCustomProperty, _IS_EDITED, True))
    node = _node_of(layer, group)
    if node is None:
        node = root.insertGroup(0, group)
        node.setCustomProperty(_GROUP, group)
    entry = root.findLayer(layer.id())
    # QGIS may have put the layer itself anywhere in the group.
    higher = [
        index
        for index, each in enumerate(node.findLayers(), 1)
        if each.layer() and int(each.layer().customProperty(_LEVEL, 0)) > level
    ]
    place = min(max(higher, default=0), len(node.children()))
    # The new entry comes first: a layer that has none is dropped from the project.
    node.insertLayer(place, layer)
    if entry is not None:
        parent = entry.parent()
        parent.removeChildNode(entry)
        if parent.customProperty(_GROUP) and not parent.children():
            parent.parent().removeChildNode(parent)


def retire(
    project: QgsProject, group: str, fresh_ids: Collection[str], input_ids: Collection[str]
) -> None:
    """Remove the group's earlier layers. One that is in use, or holds edits, is hidden."""
    layers = members(project, group)
    remade = {output_of(each) for each in layers if each.id() in fresh_ids}
    for layer in layers:
        if layer.id() in fresh_ids:
            continue
        if layer.id() not in input_ids and not _holds_edits(layer):
            project.removeMapLayer(layer.id())
        elif output_of(layer) in remade:
            layer.removeCustomProperty(_GROUP)
            hide(layer)


def unfold(layer: QgsMapLayer, with_legend: bool) -> None:
    """The panel may show a new group folded though its node is not, and heeds only a change."""
    entry = layer.project() and layer.project().layerTreeRoot().findLayer(layer.id())
    if entry is not None:
        for node in [entry.parent(), entry] if with_legend else [entry.parent()]:
            node.setExpanded(False)
            node.setExpanded(True)


def hide(layer: QgsMapLayer) -> None:
    entry = layer.project().layerTreeRoot().findLayer(layer.id())
    if entry is not None:
        entry.setItemVisibilityChecked(False)


def _node_of(layer: QgsMapLayer, group: str) -> QgsLayerTreeGroup | None:
    """The user may have renamed it, or moved it into another."""
    root = layer.project().layerTreeRoot()
    entries = (root.findLayer(each.id()) for each in members(layer.project(), group))
    parents = (each.parent() for each in entries if each is not None)
    return next((each for each in parents if each.customProperty(_GROUP) == group), None)


def _holds_edits(layer: QgsMapLayer) -> bool:
    is_temporary = layer.providerType() == "memory"
    return layer.isEditable() or (is_temporary and bool(layer.customProperty(_IS_EDITED)))
