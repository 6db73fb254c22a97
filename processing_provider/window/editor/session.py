"""A plan that is open for editing: its layer, its latest results, and the work on them."""

from __future__ import annotations

from collections import Counter
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any, Callable, Mapping, NamedTuple, Sequence

from qgis.core import Qgis, QgsPoint, QgsPointXY, QgsProcessingFeedback, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QObject, QTimer, pyqtSignal

from ....core.domain.catalogue import Offer
from ....core.runtime.errors import CancelledError, InputError
from ...engine.posing import aimed_at, best_aimed
from ...geo.deployment import MappedSensor
from ...geo.fields import OWN_FIELDS
from ...geo.result import Result
from ...outputs.base import Output
from ...outputs.files.table import Table
from ...outputs.sensors.table import sensor_table
from ...parameters.sensor import AZIMUTH, TILT
from ...reading.sites.lookup import SiteIndex
from ...translation import tr
from ..connections import Connections
from ..figures import copy_figures, number_new_sensors, one_step
from ..messages import tell
from ..plan_reader import PlanReader, Updated
from ..shown import ShownResults
from .edits import Edits
from .worker import Kind, Worker

_PICTURE_PIXELS = 520, 320
# A picture takes several frames' time, so it waits until the mouse has rested this long.
_REST_MS = 120


class _EachSensorsPart(Output):
    """The figures of the layer's fields."""

    name = ""


class _Outcome(NamedTuple):
    updated: Updated
    table: Table
    offers: Sequence[Offer]
    sites: SiteIndex


class Session(QObject):
    """Points are in the CRS of the result's grid. `sensors` are by id, and run ahead of `result`.

    `problem` says why `result` is out of date, if an update has failed.
    """

    changed = pyqtSignal()  # the result, the problem, the sensors, or which of them is chosen
    framed = pyqtSignal(object)  # a Frame, or None
    pictured = pyqtSignal(object)  # a Picture, or None
    ended = pyqtSignal()

    def __init__(self, layer: QgsVectorLayer) -> None:
        super().__init__()
        number_new_sensors(layer)
        self.layer, self._edits = layer, Edits(layer)
        self._lifetime, self._running = QgsProcessingFeedback(), QgsProcessingFeedback()
        self._reader = PlanReader(layer, self._lifetime)
        self._worker = Worker()
        self.result: Result | None = None
        self.sensors: dict[int, MappedSensor] = {}
        self.offers: Sequence[Offer] = []
        self.chosen_id: int | None = None
        self.problem = ""
        self.is_current = self._is_dragging = self._are_files_due = self._is_closed = False
        self._are_inputs_changed = False
        # QGIS signals a change before the last of it is made, and often many times over.
        self._soon = self._timer(self._update)
        self._at_rest = self._timer(self._take_picture)
        heard = [
            (layer.undoStack().indexChanged, self._hear_edit),
            (layer.afterRollBack, self._hear_edit),
            (layer.subsetStringChanged, self._hear_edit),
            (layer.beforeCommitChanges, self._write_figures),
            (layer.afterCommitChanges, self._hear_saving),
            (layer.willBeDeleted, self.close),
            (QCoreApplication.instance().aboutToQuit, self.close),
        ]
        for source in filter(None, map(QgsProject.instance().mapLayer, self._reader.input_ids)):
            heard.append((source.dataChanged, self._hear_input))
            if isinstance(source, QgsVectorLayer):
                heard.append((source.undoStack().indexChanged, self._hear_input))
        self.connections = Connections()
        for signal, slot in heard:
            self.connections.connect(signal, slot)
        self._update()

    @property
    def chosen(self) -> MappedSensor | None:
        return None if self.chosen_id is None else self.sensors.get(self.chosen_id)

    def choose(self, sensor_id: int | None) -> None:
        self.chosen_id = sensor_id
        self.changed.emit()
        self.show_chosen()

    def snapped(self, point: QgsPointXY) -> QgsPointXY:
        """To the nearest allowed site, if the plan has any."""
        assert self.result is not None  # nosec B101
        grid = self.result.grid
        nearest = self._sites.nearest(*grid.to_cells(point.x(), point.y()))
        return point if nearest is None else QgsPointXY(*grid.to_map(*nearest))

    def try_move(self, point: QgsPointXY) -> None:
        """Shows the chosen sensor there, and changes nothing."""
        self._try(lambda mapped: replace(mapped, point=QgsPoint(point)))

    def try_aim(self, place: QgsPointXY) -> None:
        self._try(lambda mapped: aimed_at(self._reader.open().study, mapped, place))

    def stop_trying(self) -> None:
        self._is_dragging = False
        if self.is_current or self.problem:
            self.show_chosen()
        elif self._running.isCanceled() and not self._is_closed:
            self._soon.start()

    def move(self, point: QgsPointXY) -> None:
        if (chosen := self.chosen) and self.result:
            moved = replace(chosen, point=QgsPoint(point))
            self._edit(
                moved, partial(self._edits.move, moved.sensor_id, point, self.result.grid.crs)
            )

    def aim(self, place: QgsPointXY) -> None:
        if chosen := self.chosen:
            aimed = self._answer(lambda: aimed_at(self._reader.open().study, chosen, place))
            step = partial(self._edits.set_values, aimed.sensor_id, _aim(aimed), tr("Aim a sensor"))
            self._edit(aimed, step)

    def add(self, point: QgsPointXY) -> None:
        """Of the chosen sensor's type, or else of the commonest among the new ones."""
        if not (self.sensors and self.result):
            return
        like, crs = self.chosen or _typical(list(self.sensors.values())), self.result.grid.crs
        others = [each.sensor for each in self.sensors.values()]

        def work() -> MappedSensor:
            plan = self._reader.open()
            return best_aimed(plan.study, plan.model, replace(like, point=QgsPoint(point)), others)

        def step() -> None:
            new = self._answer(work)
            self.chosen_id = self._edits.add(like.sensor_id, point, crs, _aim(new))
            self.sensors[self.chosen_id] = replace(new, sensor_id=self.chosen_id, existing=False)

        self._edit(None, step)

    def set_values(self, values: Mapping[str, Any], name: str) -> None:
        if chosen := self.chosen:
            self._edit(None, partial(self._edits.set_values, chosen.sensor_id, values, name))

    def delete(self) -> None:
        if chosen := self.chosen:
            self._edit(
                None, lambda: self._edits.delete(self.sensors.pop(chosen.sensor_id).sensor_id)
            )

    def show_chosen(self) -> None:
        if not self._is_dragging:
            self._show(lambda mapped: mapped)

    def settle(self) -> None:
        """Returns once the results are those of the layer as it is."""
        if self._soon.isActive():
            self._update()
        self._worker.settle()
        if self._at_rest.isActive():
            self._take_picture()
            self._worker.settle()

    def close(self) -> None:
        """The layer keeps its edits, and stays open for more."""
        if self._is_closed:
            return
        self._is_closed = True
        self._soon.stop()
        self._at_rest.stop()
        self.connections.cut()
        self._lifetime.cancel()
        self._running.cancel()
        self._worker.close()
        self._reader.close()
        self.ended.emit()

    def _timer(self, slot: Callable[[], None]) -> QTimer:
        timer = QTimer(self)
        timer.setSingleShot(True)
        timer.timeout.connect(slot)
        return timer

    def _try(self, pose: Callable[[MappedSensor], MappedSensor]) -> None:
        # The update of a large plan would hold up every frame.
        self._is_dragging = True
        self._running.cancel()
        self._show(pose)

    def _show(self, pose: Callable[[MappedSensor], MappedSensor]) -> None:
        chosen = self.chosen

        def frame() -> Any:
            return chosen and self._reader.open().frame(pose(chosen))

        self._worker.submit(Kind.FRAME, frame, partial(_pass_on, self.framed))
        self._to_picture = lambda: chosen and pose(chosen)
        self._at_rest.start(_REST_MS if self._is_dragging else 0)

    def _take_picture(self) -> None:
        self._at_rest.stop()
        posed = self._to_picture

        def picture() -> Any:
            mapped = posed()
            return mapped and self._reader.open().picture(mapped, *_PICTURE_PIXELS)

        self._worker.submit(Kind.PICTURE, picture, partial(_pass_on, self.pictured))

    def _answer(self, work: Callable[[], MappedSensor]) -> MappedSensor:
        self._running.cancel()
        return self._worker.answer(work)

    def _edit(self, becomes: MappedSensor | None, step: Callable[[], None]) -> None:
        self._is_dragging = False
        try:
            step()
        except InputError as error:
            tell(str(error), Qgis.MessageLevel.Critical)
        else:
            self.sensors.update({becomes.sensor_id: becomes} if becomes else {})
        self._update()

    def _hear_edit(self) -> None:
        if not self._edits.is_busy:
            self._edits.forget_latest()
            self.is_current = False
            self._running.cancel()
            self._soon.start()

    def _hear_input(self) -> None:
        self._are_inputs_changed = True
        self._hear_edit()

    def _hear_saving(self) -> None:
        """Reports and prints take too long to follow each edit."""
        self._are_files_due = True
        self._hear_edit()

    def _write_figures(self) -> None:
        """Those that edits by other tools have left out of date."""
        self.settle()
        if self.is_current and self.result:
            with one_step(self.layer):
                copy_figures(self._table.as_layer(), self.layer)

    def _update(self) -> None:
        self._soon.stop()
        self._running.cancel()
        self.is_current, self._running = False, QgsProcessingFeedback()
        if self._are_inputs_changed:
            # Once the old inputs are no longer in use.
            self._worker.settle()
            self._reader.close()
            self._reader = PlanReader(self.layer, self._lifetime)
            self._are_inputs_changed = False
        reader, feedback = self._reader, self._running
        shown, sensors = ShownResults(self.layer, reader.algorithm), reader.snapshot(self.layer)
        destinations = {**(shown.files if self._are_files_due else {}), **shown.destinations}

        def work() -> _Outcome:
            updated = reader.update(sensors, destinations, feedback, [_EachSensorsPart()])
            return _Outcome(
                updated, _table_of(updated.result), reader.plan.offers, reader.plan.sites
            )

        self._worker.submit(Kind.UPDATE, work, partial(self._take, shown, feedback))
        self.changed.emit()

    def _take(self, shown: ShownResults, feedback: QgsProcessingFeedback, done: Future) -> None:
        try:
            updated, table, self.offers, self._sites = done.result()
        except CancelledError:
            return
        except Exception as error:
            if not feedback.isCanceled():
                self.problem = str(error) or type(error).__name__
                self.changed.emit()
            if isinstance(error, (InputError, MemoryError)):
                return
            raise
        if feedback.isCanceled():
            return
        shown.show(updated.addresses, updated.context)
        self.result, self.problem = updated.result, ""
        self.is_current, self._are_files_due = True, False
        self.sensors = {each.sensor_id: each for each in updated.result.deployment.sensors}
        self._table = table
        self._edits.complete(table.as_layer())
        self.changed.emit()
        self.show_chosen()


def _pass_on(signal: Any, done: Future) -> None:
    """The next update says what is wrong with a sensor that cannot be shown."""
    try:
        signal.emit(done.result())
    except (InputError, CancelledError):
        signal.emit(None)


def _aim(mapped: MappedSensor) -> dict[str, float]:
    return {OWN_FIELDS[AZIMUTH]: mapped.azimuth_deg, OWN_FIELDS[TILT]: mapped.sensor.tilt_deg}


def _typical(sensors: list[MappedSensor]) -> MappedSensor:
    new = [each for each in sensors if not (each.existing or each.sensor.kind.relay)] or sensors
    ((commonest, _),) = Counter(each.type_name for each in new).most_common(1)
    return next(each for each in new if each.type_name == commonest)


def _table_of(result: Result) -> Table:
    return sensor_table(result.deployment, result.figures, result.grid, result.network)
