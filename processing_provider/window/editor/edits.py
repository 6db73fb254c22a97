"""Changes a layer of sensors through its own edit buffer, a step to undo at a time."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Callable, Iterator, Mapping

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from ....core.runtime.errors import InputError
from ...geo.baseline import TYPE_FIELDS
from ...geo.fields import (
    BASELINE_FIELD,
    BEARING_FIELD,
    EXISTING_FIELD,
    ID_FIELD,
    LOCKED_FIELD,
    OWN_FIELDS,
    TYPE_FIELD,
)
from ...translation import tr
from ..figures import copy_figures, id_of

# What a new sensor has of the one that it is modelled on. The rest is that one's own.
_COPIED_FIELDS = (*OWN_FIELDS.values(), *TYPE_FIELDS, TYPE_FIELD, BASELINE_FIELD)


class Edits:
    """A sensor is known by its `sensor_id`, as a feature's own id changes when it is saved.

    `is_busy` tells the layer's signals that come from here from those of other tools.
    """

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._layer, self.is_busy = layer, False
        self._latest: tuple[str, Callable[[], None]] | None = None

    def move(self, sensor_id: int, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> None:
        def change() -> None:
            feature = self._feature(sensor_id)
            self._layer.changeGeometry(feature.id(), self._shape(feature, point, crs))

        self._step(tr("Move a sensor"), change)

    def set_values(self, sensor_id: int, values: Mapping[str, Any], name: str) -> None:
        """By the name of the field. Any that the layer lacks is passed over."""
        self._step(
            name,
            lambda: self._layer.changeAttributeValues(
                self._feature(sensor_id).id(), self._by_index(values)
            ),
        )

    def add(
        self,
        like_id: int,
        point: QgsPointXY,
        crs: QgsCoordinateReferenceSystem,
        values: Mapping[str, Any],
    ) -> int:
        """Returns the new sensor's id."""
        like = self._feature(like_id)
        new_id = max(id_of(each) or 0 for each in self._layer.getFeatures()) + 1
        copied = {name: like[name] for name in _COPIED_FIELDS if name in like.fields().names()}
        own = {ID_FIELD: new_id, EXISTING_FIELD: False, LOCKED_FIELD: False, BEARING_FIELD: None}
        attributes = self._by_index({**copied, **own, **values})

        def change() -> None:
            feature = QgsVectorLayerUtils.createFeature(self._layer, self._shape(like, point, crs))
            # Afterwards, or the form's defaults would fill what is to be empty.
            for index, value in attributes.items():
                feature.setAttribute(index, value)
            self._layer.addFeature(feature)

        self._step(tr("Add a sensor"), change)
        return new_id

    def delete(self, sensor_id: int) -> None:
        self._step(
            tr("Delete a sensor"), lambda: self._layer.deleteFeature(self._feature(sensor_id).id())
        )

    def forget_latest(self) -> None:
        """Call it when anything else changes what there is to undo."""
        self._latest = None

    def complete(self, fresh: QgsVectorLayer) -> None:
        """Makes the latest step again, with the figures that follow from it.

        As a step of their own, they would be all that Undo takes back.
        """
        if self._latest is None or self._layer.isEditCommandActive():
            return
        (name, change), self._latest = self._latest, None
        with self._busy():
            self._layer.undoStack().undo()
            with self._command(name):
                change()
                copy_figures(fresh, self._layer)

    def _step(self, name: str, change: Callable[[], Any]) -> None:
        if not (self._layer.isEditable() or self._layer.startEditing()):
            message = tr('"{layer}" cannot be edited. Save it as a GeoPackage, and edit that.')
            raise InputError(message.format(layer=self._layer.name()))
        with self._busy(), self._command(name):
            change()
        self._latest = name, change

    @contextmanager
    def _busy(self) -> Iterator[None]:
        self.is_busy = True
        try:
            yield
        finally:
            self.is_busy = False
            self._layer.triggerRepaint()

    @contextmanager
    def _command(self, name: str) -> Iterator[None]:
        self._layer.beginEditCommand(name)
        try:
            yield
        except BaseException:
            self._layer.destroyEditCommand()
            raise
        self._layer.endEditCommand()

    def _feature(self, sensor_id: int) -> QgsFeature:
        found = next((each for each in self._layer.getFeatures() if id_of(each) == sensor_id), None)
        if found is None:
            raise InputError(tr("Sensor {} is no longer in the layer.").format(sensor_id))
        return found

    def _by_index(self, values: Mapping[str, Any]) -> dict[int, Any]:
        indexes = map(self._layer.fields().lookupField, values)
        return {index: value for index, value in zip(indexes, values.values()) if index >= 0}

    def _shape(
        self, like: QgsFeature, point: QgsPointXY, crs: QgsCoordinateReferenceSystem
    ) -> QgsGeometry:
        """Of the same type as that feature's, and with its Z."""
        to_layer = QgsCoordinateTransform(crs, self._layer.crs(), self._layer.transformContext())
        place, shape = to_layer.transform(point), QgsGeometry(like.geometry())
        shape.moveVertex(place.x(), place.y(), 0)
        return shape
