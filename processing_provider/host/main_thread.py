"""Runs what Qt allows only in the main thread, from a run's own."""

from __future__ import annotations

from concurrent.futures import Future, wait
from typing import Callable, TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, pyqtSignal, pyqtSlot

Value = TypeVar("Value")
# A script may hold the main thread until the run is over.
_PATIENCE_S = 10


class _Errand(QObject):
    sent = pyqtSignal()

    def __init__(self, function: Callable[[], object]) -> None:
        super().__init__()
        self._function = function
        self.future: Future = Future()

    @pyqtSlot()
    def run(self) -> None:
        if self.future.set_running_or_notify_cancel():
            try:
                self.future.set_result(self._function())
            except Exception as error:  # It is raised again in the thread that waits.
                self.future.set_exception(error)


def in_main_thread(function: Callable[[], Value]) -> Value:
    """Or in this one after all, if the main thread does not answer."""
    main = QCoreApplication.instance().thread()
    if QThread.currentThread() == main:
        return function()
    errand = _Errand(function)
    errand.moveToThread(main)
    errand.sent.connect(errand.run)
    errand.sent.emit()
    wait([errand.future], _PATIENCE_S)
    return function() if errand.future.cancel() else errand.future.result()
