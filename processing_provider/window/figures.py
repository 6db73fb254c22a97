"""Brings the fields of a layer of sensors up to date, without disturbing the user's edits."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeature,
    QgsField,
    QgsGeometry,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from ..geo.baseline import is_same, plain_number
from ..geo.deployment import distinct_ids
from ..geo.fields import ID_FIELD, PASSING_FIELDS
from ..outputs.sensors.form import hide_baseline
from ..parameters.inputs import is_null
from ..translation import tr

# What a writer calls the copies of fields whose names it needs, which are no news to the layer.
_COPIED = "input_"


def number_new_sensors(layer: QgsVectorLayer) -> None:
    """A sensor that was pasted has another's id, or none."""
    index = layer.fields().lookupField(ID_FIELD)
    if index < 0:
        return
    features = sorted(layer.getFeatures(), key=lambda each: (each.id() < 0, abs(each.id())))
    ids = list(map(id_of, features))
    if any(own is None and each[index] for each, own in zip(features, ids)):
        return
    pairs = zip(features, ids, distinct_ids(ids))
    _change(layer, {each.id(): {index: new} for each, old, new in pairs if new != old})


def copy_figures(fresh: QgsVectorLayer, layer: QgsVectorLayer) -> None:
    """Every value that differs but for the keys, and any field that the layer lacks."""
    if layer.fields().lookupField(ID_FIELD) < 0:
        return
    _add_fields(fresh, layer)
    by_id, changes = {id_of(each): each for each in fresh.getFeatures()}, {}
    by_id.pop(None, None)
    for feature in layer.getFeatures():
        if twin := by_id.get(id_of(feature)):
            values = _values(twin, layer).items()
            changes[feature.id()] = {i: value for i, value in values if _differ(value, feature[i])}
    _change(layer, {feature_id: values for feature_id, values in changes.items() if values})


def copy_layout(fresh: QgsVectorLayer, layer: QgsVectorLayer) -> None:
    """Gives a layer that is being edited the same sensors, in the same places, as `fresh`."""
    to_layer = QgsCoordinateTransform(fresh.crs(), layer.crs(), layer.transformContext())
    unmatched = {id_of(each): each for each in layer.getFeatures()}
    for twin in fresh.getFeatures():
        shape = QgsGeometry(twin.geometry())
        shape.transform(to_layer)
        if own := unmatched.pop(id_of(twin), None):
            if not own.geometry().equals(shape):
                layer.changeGeometry(own.id(), shape)
        else:
            layer.addFeature(QgsVectorLayerUtils.createFeature(layer, shape, _values(twin, layer)))
    layer.deleteFeatures([each.id() for each in unmatched.values()])


@contextmanager
def one_step(layer: QgsVectorLayer) -> Iterator[None]:
    """What is done to a layer that is being edited becomes one step to undo."""
    if not layer.isEditable() or layer.isEditCommandActive():
        yield
        return
    layer.beginEditCommand(tr("Refresh the plan"))
    try:
        yield
    finally:
        layer.endEditCommand()


def id_of(feature: QgsFeature) -> int | None:
    number = plain_number(feature[ID_FIELD])
    return int(number) if number is not None and number.is_integer() else None


def _values(twin: QgsFeature, layer: QgsVectorLayer) -> dict[int, Any]:
    """By the index of the layer's field."""
    written = twin.fields().names()
    return {
        index: twin[name] if name in written else None
        for index, name in enumerate(layer.fields().names())
        if (name in written or name in PASSING_FIELDS) and index not in layer.primaryKeyAttributes()
    }


def _differ(new: Any, old: Any) -> bool:
    """But for the digits that the layer's file loses."""
    if is_null(new) or is_null(old):
        return is_null(new) != is_null(old)
    if isinstance(new, float) and isinstance(old, float):
        return not is_same(new, old)
    return bool(new != old)


def _add_fields(fresh: QgsVectorLayer, layer: QgsVectorLayer) -> None:
    """Such as `site_name`, once the first sensor stands on a site that has a name."""
    lacking = [
        QgsField(each)
        for each in fresh.fields()
        if layer.fields().lookupField(each.name()) < 0 and not each.name().startswith(_COPIED)
    ]
    if not lacking:
        return
    if layer.isEditable():
        with one_step(layer):
            for each in lacking:
                layer.addAttribute(each)
    else:
        layer.dataProvider().addAttributes(lacking)
        layer.updateFields()
    hide_baseline(layer)


def _change(layer: QgsVectorLayer, changes: dict[int, dict[int, Any]]) -> None:
    if not changes:
        return
    if layer.isEditable():
        with one_step(layer):
            for feature_id, values in changes.items():
                layer.changeAttributeValues(feature_id, values)
    else:
        layer.dataProvider().changeAttributeValues(changes)
        layer.reload()
    layer.triggerRepaint()
