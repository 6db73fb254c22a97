"""Runs what Qt allows only in the main thread, from a run's own."""

from __future__ import annotations

from concurrent.futures import Future, wait
from typing import Callable, TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, pyqtSignal, pyqtSlot

Value = TypeVar("Value")
# A script may hold the main thread until the run is over.
_PATIENCE_S = 10
# Once it has answered, it is only busy; unless QGIS is closing, and waits for the run.
_LONGEST_STEP_S = 60
_sent: set[_Errand] = set()


class _Errand(QObject):
    sent = pyqtSignal()

    def __init__(self, function: Callable[[], object]) -> None:
        super().__init__()
        self._function = function
        self.future: Future = Future()

    @pyqtSlot()
    def run(self) -> None:
        _sent.discard(self)
        if (
            not (self.future.running() or self.future.done())
            and self.future.set_running_or_notify_cancel()
        ):
            try:
                self.future.set_result(self._function())
            except Exception as error:  # It is raised again in the thread that waits.
                self.future.set_exception(error)


def run_errands() -> None:
    """For the main thread, while it waits for another and hears no events."""
    for errand in list(_sent):
        errand.run()


class MainThread:
    """For the steps of one piece of work, between which the window stays alive.

    They all run in this thread after all, if the main one does not answer to the first.
    """

    def __init__(self) -> None:
        self._answers: bool | None = None

    def run(self, function: Callable[[], Value]) -> Value:
        main = QCoreApplication.instance().thread()
        if QThread.currentThread() == main or self._answers is False:
            return function()
        errand = _Errand(function)
        errand.moveToThread(main)
        errand.sent.connect(errand.run)
        _sent.add(errand)
        errand.sent.emit()
        wait([errand.future], _LONGEST_STEP_S if self._answers else _PATIENCE_S)
        self._answers = not errand.future.cancel()
        _sent.discard(errand)
        return errand.future.result() if self._answers else function()


def in_main_thread(function: Callable[[], Value]) -> Value:
    return MainThread().run(function)
