"""Runs what Qt allows only in the main thread, from a run's own."""

from __future__ import annotations

from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Callable, Iterator, TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, QThreadPool, pyqtSignal, pyqtSlot

from ...core.runtime.errors import CancelledError

Value = TypeVar("Value")
# A script may hold the main thread until the run is over.
_PATIENCE_S = 10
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

    They all run in this thread after all, if the main one does not answer to the first. Once it
    has, what it made is its own: a later step waits for it, unless the work is cancelled.
    """

    def __init__(self, is_cancelled: Callable[[], bool] = bool) -> None:
        self._is_cancelled = is_cancelled
        self._answers: bool | None = None

    def run(self, function: Callable[[], Value]) -> Value:
        main = QCoreApplication.instance().thread()
        if QThread.currentThread() == main or self._answers is False:
            return function()
        errand = _Errand(function)
        errand.moveToThread(main)
        errand.sent.connect(errand.run)
        with _waiting_for(errand):
            while not wait([errand.future], _PATIENCE_S).done:
                # As QGIS closes, it cancels the run and waits for it.
                if (not self._answers or self._is_cancelled()) and errand.future.cancel():
                    break
        if not errand.future.cancelled():
            self._answers = True
            return errand.future.result()
        if self._answers:
            raise CancelledError
        self._answers = False
        return function()


@contextmanager
def _waiting_for(errand: _Errand) -> Iterator[None]:
    """A run has a thread of Qt's pool, which Qt itself needs to convert a picture."""
    pool = QThreadPool.globalInstance()
    pool.releaseThread()
    _sent.add(errand)
    errand.sent.emit()
    try:
        yield
    finally:
        _sent.discard(errand)
        pool.reserveThread()


def in_main_thread(function: Callable[[], Value]) -> Value:
    return MainThread().run(function)
