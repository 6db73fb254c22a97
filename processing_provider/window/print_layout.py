"""Puts the client's drawing into the project as a print layout, to be changed there."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Iterator

from qgis import utils
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMapLayerStyle,
    QgsPrintLayout,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsTask,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...core.runtime.errors import CancelledError, InputError
from ..outputs.base import Output
from ..outputs.files.staging import unwritable
from ..reading.plan.storage import file_of
from ..translation import tr
from .messages import tell
from .plan_reader import PlanReader

if TYPE_CHECKING:
    from ..outputs.pdf.drawing_page import Drawing

# QGIS keeps only the C++ half of a task alive.
_tasks: set[QgsTask] = set()


def open_as_layout(layer: QgsVectorLayer) -> None:
    """The drawing is worked out in the background, from the sensors as they are now."""
    try:
        task = _DrawingTask(layer)
    except InputError as error:
        tell(str(error), Qgis.MessageLevel.Critical)
        return
    _tasks.add(task)
    QgsApplication.taskManager().addTask(task)


class _ForDrawing(Output):
    name = ""
    needs_parts, needs_overview, needs_linework = False, True, True


class _DrawingTask(QgsTask):
    def __init__(self, layer: QgsVectorLayer) -> None:
        super().__init__(tr("Drawing the plan"))
        self._feedback = QgsProcessingFeedback()
        self._reader = PlanReader(layer, self._feedback)
        self._sensors, self._layer_id = self._reader.snapshot(layer), layer.id()
        self._cause = tr("It was cancelled.")

    def cancel(self) -> None:
        self._feedback.cancel()
        super().cancel()

    def run(self) -> bool:
        from ..outputs.pdf.document import drawing_of

        try:
            updated = self._reader.update(self._sensors, {}, self._feedback, [_ForDrawing()])
            self._drawing = drawing_of(updated.result)
        except CancelledError:
            return False
        except Exception as error:  # One that leaves a task ends QGIS.
            self._cause = str(error)
            return False
        return True

    def finished(self, succeeded: bool) -> None:
        _tasks.discard(self)
        layer = QgsProject.instance().mapLayer(self._layer_id)
        try:
            if not succeeded:
                raise InputError(self._cause)
            if layer is not None:
                _add_layout(self._drawing, layer)
        except InputError as error:
            message = tr("The layout was not made. {cause}").format(cause=error)
            tell(message, Qgis.MessageLevel.Critical)
        finally:
            self._reader.close()


def _add_layout(drawing: Drawing, sensors: QgsVectorLayer) -> None:
    from ..outputs.drawing.map_layers import map_layers
    from ..outputs.pdf.drawing_page import add_drawing_page

    project, folder = QgsProject.instance(), _new_folder(sensors)
    layers = map_layers(drawing.plan_map, str(folder / "picture.tif"))
    for number, layer in enumerate(layers.own, 1):
        if layer.providerType() == "memory":
            _save(layer, folder / f"layer_{number}.gpkg")
    title = drawing.plan_map.presentation.title or sensors.name()
    name = next(each for each in _names(title) if not project.layoutManager().layoutByName(each))
    group = project.layerTreeRoot().addGroup(tr("Layers of the layout {}").format(name))
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in project.addMapLayers(layers.own, False):
        group.addLayer(layer)
    layout = QgsPrintLayout(project)
    layout.setName(name)
    add_drawing_page(layout, drawing, layers, tr("{} of {}").format(1, 1))
    layout.undoStack().stack().clear()
    project.layoutManager().addLayout(layout)
    message = tr("The layout shows the plan as it is now. Its layers are in {folder}.")
    if Path(QgsProcessingUtils.tempFolder()) in folder.parents:
        message = tr(
            "The layout's layers last until QGIS closes. To keep them, save the plan's sensors or "
            "the project, and open the layout again."
        )
    tell(message.format(folder=folder), Qgis.MessageLevel.Info)
    if utils.iface is not None:
        utils.iface.openLayoutDesigner(layout)


def _names(first: str) -> Iterator[str]:
    return itertools.chain([first], (f"{first} ({number})" for number in itertools.count(2)))


def _new_folder(sensors: QgsVectorLayer) -> Path:
    """Beside the sensors or else the project, so that it moves with them."""
    project_file = QgsProject.instance().absoluteFilePath()
    temporary = Path(QgsProcessingUtils.tempFolder())
    files = (file_of(sensors), Path(project_file) if project_file else None)
    beside = next((f for f in files if f and temporary not in f.parents), temporary / "plan")
    folders = (beside.with_name(name) for name in _names(f"{beside.stem} layout"))
    folder = next(each for each in folders if not each.exists())
    try:
        folder.mkdir()
    except OSError as error:
        raise unwritable(folder, error) from None
    return folder


def _save(layer: QgsVectorLayer, path: Path) -> None:
    """The layer then reads from there."""
    style, crs, options = QgsMapLayerStyle(), layer.crs(), QgsVectorFileWriter.SaveVectorOptions()
    style.readFromLayer(layer)
    options.layerOptions = ["FID=layout_key"]
    error, cause, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), layer.transformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise unwritable(path, cause)
    layer.setDataSource(str(path), layer.name(), "ogr")
    style.writeToLayer(layer)
    layer.setCrs(crs)
