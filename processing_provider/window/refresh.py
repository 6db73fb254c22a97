"""Refreshes the results of an edited plan where they are, with no dialog."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProcessing,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..geo.baseline import changes_heading
from ..geo.bill import as_money
from ..outputs.best import BestRaster
from ..outputs.count import CountRaster
from ..outputs.coverage import CoverageRaster
from ..outputs.sensors.output import SensorLayer
from ..outputs.styles.rasters import paint_best, paint_count
from ..outputs.styles.style import Level
from ..parameters.results import COVERAGE_PERCENT, TOTAL_COST
from ..parameters.sensor import SENSORS
from ..translation import tr
from . import groups
from .figures import copy_figures, number_new_sensors, one_step
from .messages import tell

# Their colours are those of the values that occur, which an edit changes.
_REPAINTED = {BestRaster.name: paint_best, CountRaster.name: paint_count}
# By the id of the sensors' layer. QGIS does not keep a task's context and feedback alive.
_running: dict[str, _Refresh] = {}


def refresh(layer_id: str) -> None:
    """Starts in the background, unless it is running for that layer already.

    Projects that were saved with an early release call this by its name, from a layer action.
    """
    layer = QgsProject.instance().mapLayer(layer_id)
    if isinstance(layer, QgsVectorLayer) and layer_id not in _running:
        _running[layer_id] = _Refresh(layer)


class _Feedback(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.complaints: list[str] = []
        self.changes: list[str] = []

    def pushInfo(self, info: str) -> None:
        if info.startswith(changes_heading()):
            self.changes.append(info)

    def pushWarning(self, warning: str) -> None:
        self.complaints.append(warning)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.complaints.insert(0, error)


class _Refresh:
    """Writes only to the files of the layers in the plan's group, and to those of this session."""

    def __init__(self, sensors: QgsVectorLayer) -> None:
        self._project, self._sensors_id = QgsProject.instance(), sensors.id()
        self._algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            "sensorplacement:update"
        )
        if not groups.group_of(sensors):
            name = groups.unused_name(self._project, sensors.name())
            groups.join(sensors, name, SensorLayer.name, Level.POINTS)
        self._group = groups.group_of(sensors)
        number_new_sensors(sensors)
        self._shown = {
            output: _Shown(layer)
            for layer in groups.members(self._project, self._group)
            for output in [groups.output_of(layer)]
            if output != SensorLayer.name and self._algorithm.parameterDefinition(output)
        }
        files = groups.files_of(self._group)
        parameters = {
            **{name: files[name] for name in files if self._algorithm.parameterDefinition(name)},
            **dict.fromkeys(
                (SensorLayer.name, CoverageRaster.name), QgsProcessing.TEMPORARY_OUTPUT
            ),
            **{output: each.destination for output, each in self._shown.items()},
            SENSORS: sensors.id(),
        }
        self._context, self._feedback = QgsProcessingContext(), _Feedback()
        self._context.setProject(self._project)
        self._task = QgsProcessingAlgRunnerTask(
            self._algorithm, parameters, self._context, self._feedback
        )
        self._task.executed.connect(self._finish)
        QgsApplication.taskManager().addTask(self._task)

    def _finish(self, succeeded: bool, results: dict[str, Any]) -> None:
        del _running[self._sensors_id]
        for output, each in self._shown.items():
            each.show(self._layer(results.get(output)) if each.is_temporary else None)
        sensors = self._project.mapLayer(self._sensors_id)
        if not succeeded or COVERAGE_PERCENT not in results or sensors is None:
            cause = next(iter(self._feedback.complaints), tr("It was cancelled."))
            tell(
                tr("The plan was not refreshed. {cause}").format(cause=cause),
                Qgis.MessageLevel.Critical,
            )
            return
        with one_step(sensors):
            copy_figures(self._layer(results[SensorLayer.name]), sensors)
        if CoverageRaster.name not in self._shown:
            self._add_coverage(results[CoverageRaster.name])
        self._tell_of(results)

    def _tell_of(self, results: dict[str, Any]) -> None:
        complaints, changes = self._feedback.complaints, self._feedback.changes
        message = tr("The plan now covers {percent:.2f}%.")
        if TOTAL_COST in results:
            message = tr("The plan now covers {percent:.2f}%, and costs {cost}.")
        cost = as_money(results.get(TOTAL_COST, 0), "")
        parts = [message.format(percent=results[COVERAGE_PERCENT], cost=cost)]
        parts += [tr("Warnings: {}.").format(len(complaints))] if complaints else []
        parts += [tr("Notes: {}.").format(len(changes))] if changes else []
        level = Qgis.MessageLevel.Warning if complaints else Qgis.MessageLevel.Success
        tell(" ".join(parts), level, complaints + changes)

    def _layer(self, address: str | None) -> QgsMapLayer | None:
        return QgsProcessingUtils.mapLayerFromString(address, self._context) if address else None

    def _add_coverage(self, address: str) -> None:
        layer = QgsRasterLayer(address, tr("Coverage"))
        self._project.addMapLayer(layer)
        paint, level = CoverageRaster.style
        groups.join(layer, self._group, CoverageRaster.name, level)
        paint(layer)


class _Shown:
    """A result in the project. It keeps its id, its place and its style."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self._id, self._source, self._provider = layer.id(), layer.source(), layer.providerType()
        self._style = QgsMapLayerStyle()
        self._style.readFromLayer(layer)
        self.is_temporary = (
            self._provider not in ("gdal", "ogr")
            or Path(QgsProcessingUtils.tempFolder()) in Path(self._source).parents
        )
        self.destination = QgsProcessing.TEMPORARY_OUTPUT if self.is_temporary else self._source

    def show(self, fresh: QgsMapLayer | None) -> None:
        """A temporary layer takes over `fresh`, if there is one. A file is opened again."""
        layer = QgsProject.instance().mapLayer(self._id)
        if layer is None or (self.is_temporary and fresh is None):
            return
        source, provider = (
            (self._source, self._provider)
            if fresh is None
            else (fresh.source(), fresh.providerType())
        )
        layer.setDataSource(source, layer.name(), provider)
        if fresh is not None and provider == "memory":
            layer.dataProvider().truncate()
            layer.dataProvider().addFeatures(list(fresh.getFeatures()))
            layer.updateExtents()
        self._style.writeToLayer(layer)
        if groups.output_of(layer) in _REPAINTED:
            _REPAINTED[groups.output_of(layer)](layer)
        layer.triggerRepaint()
