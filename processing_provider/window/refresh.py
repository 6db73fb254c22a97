"""Refreshes the results of an edited plan where they are, with no dialog."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessing,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from ..geo.baseline import changes_heading
from ..geo.bill import as_money
from ..geo.targets import failures_heading
from ..outputs.sensors.output import SensorLayer
from ..parameters.results import COVERAGE_PERCENT, TARGETS_FAILED, TARGETS_PASSED, TOTAL_COST
from ..parameters.sensor import SENSORS
from ..translation import tr
from .figures import copy_figures, number_new_sensors, one_step
from .messages import tell
from .plan_reader import update_algorithm
from .shown import ShownResults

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
        self.failures: list[str] = []

    def pushInfo(self, info: str) -> None:
        if info.startswith(changes_heading()):
            self.changes.append(info)
        elif info.startswith(failures_heading()):
            self.failures.append(info)

    def pushWarning(self, warning: str) -> None:
        self.complaints.append(warning)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.complaints.insert(0, error)


class _Refresh:
    """Writes only to the files of the layers in the plan's group, and to those of this session."""

    def __init__(self, sensors: QgsVectorLayer) -> None:
        self._project, self._sensors_id = QgsProject.instance(), sensors.id()
        self._algorithm = update_algorithm()
        number_new_sensors(sensors)
        self._shown = ShownResults(sensors, self._algorithm)
        parameters = {
            **self._shown.files,
            **self._shown.destinations,
            SensorLayer.name: QgsProcessing.TEMPORARY_OUTPUT,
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
        sensors = self._project.mapLayer(self._sensors_id)
        if not succeeded or COVERAGE_PERCENT not in results or sensors is None:
            cause = next(iter(self._feedback.complaints), tr("It was cancelled."))
            tell(
                tr("The plan was not refreshed. {cause}").format(cause=cause),
                Qgis.MessageLevel.Critical,
            )
            return
        self._shown.show(results, self._context)
        fresh = QgsProcessingUtils.mapLayerFromString(results[SensorLayer.name], self._context)
        with one_step(sensors):
            copy_figures(fresh, sensors)
        self._tell_of(results)

    def _tell_of(self, results: dict[str, Any]) -> None:
        complaints, changes = self._feedback.complaints, self._feedback.changes
        message = tr("The plan now covers {percent:.2f}%.")
        if TOTAL_COST in results:
            message = tr("The plan now covers {percent:.2f}%, and costs {cost}.")
        cost = as_money(results.get(TOTAL_COST, 0), "")
        failed = results.get(TARGETS_FAILED) or 0
        count = failed + (results.get(TARGETS_PASSED) or 0)
        verdict = tr("{heading}: {failed:,} of {count:,}.")
        parts = [verdict.format(heading=failures_heading(), failed=failed, count=count)] * bool(
            failed
        )
        parts += [message.format(percent=results[COVERAGE_PERCENT], cost=cost)]
        parts += [tr("Warnings: {}.").format(len(complaints))] if complaints else []
        parts += [tr("Notes: {}.").format(len(changes))] if changes else []
        level = Qgis.MessageLevel.Warning if complaints or failed else Qgis.MessageLevel.Success
        tell(" ".join(parts), level, self._feedback.failures + complaints + changes)
