"""Makes the layers on the map let go of files that are replaced, as Windows demands."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence

from qgis.core import QgsMapLayer, QgsMapLayerStyle, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QThread

from ...host.main_thread import in_main_thread
from ...parameters.layer_files import files_held_by, is_same_file

_FILE_PROVIDERS = ("gdal", "ogr", "delimitedtext")


@contextmanager
def files_released(paths: Sequence[Path]) -> Iterator[None]:
    """Afterwards the layers show what is then at those paths. One that is being edited holds on."""
    released = in_main_thread(lambda: _release(paths)) if paths else []
    try:
        yield
    finally:
        if released:
            in_main_thread(lambda: _reopen(released))


def _reopen(released: list[_Released]) -> None:
    for each in released:
        each.reopen()


def _release(paths: Sequence[Path]) -> list[_Released]:
    project = QgsProject.instance()
    if QThread.currentThread() != project.thread():
        return []
    released = [
        _Released(layer)
        for layer in project.mapLayers().values()
        if layer.providerType() in _FILE_PROVIDERS and not layer.isEditable()
        if any(is_same_file(held, path) for held in files_held_by(layer) for path in paths)
    ]
    if released:
        # QGIS would close its pooled connections to a vector file only once it is idle.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return released


class _Released:
    """A layer without its file. It keeps its id, its place and its style."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self._id, self._source, self._provider = layer.id(), layer.source(), layer.providerType()
        is_crs_chosen = layer.isValid() and layer.crs() != layer.dataProvider().crs()
        self._chosen_crs = layer.crs() if is_crs_chosen else None
        self._style = QgsMapLayerStyle()
        self._style.readFromLayer(layer)
        layer.setDataSource("", layer.name(), self._provider)

    def reopen(self) -> None:
        layer = QgsProject.instance().mapLayer(self._id)
        if layer is None:
            return
        layer.setDataSource(self._source, layer.name(), self._provider)
        self._style.writeToLayer(layer)
        if self._chosen_crs is not None:
            layer.setCrs(self._chosen_crs)
        layer.triggerRepaint()
