"""Brings the fields of a layer of sensors up to date, without disturbing the user's edits."""

from __future__ import annotations

import itertools
from typing import Any

from qgis.core import QgsVectorLayer

from ..geo.fields import ID_FIELD
from ..parameters.inputs import is_null
from ..translation import tr


def number_new_sensors(layer: QgsVectorLayer) -> None:
    """A sensor that was pasted has another's id, or none."""
    index = layer.fields().lookupField(ID_FIELD)
    if index < 0 or not layer.fields()[index].isNumeric():
        return
    features = sorted(layer.getFeatures(), key=lambda each: (each.id() < 0, abs(each.id())))
    ids = {each.id(): None if is_null(each[index]) else each[index] for each in features}
    fresh = itertools.count(int(max(filter(None, ids.values()), default=0)) + 1)
    taken, changes = {None}, {}
    for feature_id, sensor_id in ids.items():
        if sensor_id in taken:
            changes[feature_id] = {index: next(fresh)}
        taken.add(sensor_id)
    _change(layer, changes)


def copy_figures(fresh: QgsVectorLayer, layer: QgsVectorLayer) -> None:
    """Every value that differs, in the fields that both have but for the keys."""
    if layer.fields().lookupField(ID_FIELD) < 0:
        return
    by_id = {str(each[ID_FIELD]): each for each in fresh.getFeatures()}
    shared = {
        index: name
        for index, name in enumerate(layer.fields().names())
        if name in fresh.fields().names() and index not in layer.primaryKeyAttributes()
    }
    changes = {}
    for feature in layer.getFeatures():
        if twin := by_id.get(str(feature[ID_FIELD])):
            changes[feature.id()] = {
                index: twin[name] for index, name in shared.items() if twin[name] != feature[index]
            }
    _change(layer, {feature_id: values for feature_id, values in changes.items() if values})


def _change(layer: QgsVectorLayer, changes: dict[int, dict[int, Any]]) -> None:
    """As one step that can be undone, if the layer is being edited."""
    if not changes:
        return
    if layer.isEditable():
        layer.beginEditCommand(tr("Refresh the plan"))
        for feature_id, values in changes.items():
            layer.changeAttributeValues(feature_id, values)
        layer.endEditCommand()
    else:
        layer.dataProvider().changeAttributeValues(changes)
        layer.reload()
    layer.triggerRepaint()
