"""One thread for all the work on an open plan, which does only the latest of each kind of job."""

from __future__ import annotations

import threading
from concurrent.futures import Future, wait
from enum import IntEnum
from typing import Any, Callable, NamedTuple, TypeVar

from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal, pyqtSlot

from ...host.main_thread import run_errands

Value = TypeVar("Value")
_GLANCE_S = 0.005


class Kind(IntEnum):
    """The most urgent first."""

    ANSWER, FRAME, UPDATE, PICTURE = range(4)


class _Job(NamedTuple):
    work: Callable[[], Any]
    # Called in the main thread.
    deliver: Callable[[Future], None]
    future: Future


class Worker(QObject):
    _finished = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._waiting: dict[Kind, _Job] = {}
        self._undelivered: list[_Job] = []
        self._changed, self._is_closed = threading.Condition(), False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name="Sensor plan", daemon=True)
        self._thread.start()

    def submit(
        self, kind: Kind, work: Callable[[], Any], deliver: Callable[[Future], None]
    ) -> Future:
        """In place of any job of that kind that has not started."""
        job = _Job(work, deliver, Future())
        with self._changed:
            if self._is_closed:
                return job.future
            if replaced := self._waiting.get(kind):
                replaced.future.cancel()
            self._waiting[kind] = job
            self._undelivered.append(job)
            self._changed.notify()
        return job.future

    def answer(self, work: Callable[[], Value]) -> Value:
        """Waits for it, as an edit must be made before the next event is heard."""
        future = self.submit(Kind.ANSWER, work, lambda _: None)
        _wait_for(future)
        return future.result()  # type: ignore[no-any-return]

    def settle(self) -> None:
        """Returns once every job is done and delivered, and those that this has started too."""
        while self._undelivered:
            _wait_for(self._undelivered[0].future)
            self._deliver()

    def close(self) -> None:
        """Nothing more is delivered. Cancel what is running first, as this waits for it."""
        with self._changed:
            self._is_closed, jobs, self._undelivered = True, self._undelivered, []
            self._changed.notify()
        for job in jobs:
            if not job.future.cancel():
                _wait_for(job.future)
        self._thread.join()
        self._waiting.clear()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._is_closed)
                if self._is_closed:
                    return
                work, _, future = self._waiting.pop(min(self._waiting))
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(work())
                except Exception as error:  # It is raised again in the main thread.
                    future.set_exception(error)
                self._finished.emit()
            del work, future

    @pyqtSlot()
    def _deliver(self) -> None:
        while job := next((each for each in self._undelivered if each.future.done()), None):
            self._undelivered.remove(job)
            if not job.future.cancelled():
                job.deliver(job.future)


def _wait_for(future: Future) -> None:
    """A job may need the main thread, to let go of a file. The user's events wait."""
    while not future.done():
        if not wait([future], _GLANCE_S).done:
            run_errands()
