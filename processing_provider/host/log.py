"""The log, progress bar and Cancel button of a run."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsProcessingFeedback

from ...core.runtime.errors import CancelledError
from ...core.runtime.monitor import Monitor
from ..translation import tr

_MOST_NAMED = 20


class Log(Monitor):
    """Takes plain text, which QGIS escapes wherever it shows HTML."""

    def __init__(self, feedback: QgsProcessingFeedback, trunk: Log | None = None) -> None:
        self._feedback, self._trunk = feedback, trunk
        self.notes: list[str] = []
        self._warned: dict[str, None] = {}

    @property
    def is_batch(self) -> bool:
        """Only the feedback tells a row of a batch. Its class is Python's in QGIS 3.22."""
        return type(self._feedback).__name__.endswith("BatchFeedback")

    def muted(self) -> Log:
        """For a first look at inputs that are read again. It hears Cancel, and says nothing."""
        return _Muted(self._feedback)

    def report(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)

    def show_step(self, text: str) -> None:
        """Beside the progress bar."""
        self._feedback.setProgressText(text)

    def log(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warn(self, message: str) -> None:
        """Warn once, however many tiles meet the same thing."""
        if message not in self._warned:
            self._warned[message] = None
            self._feedback.pushWarning(message)

    def note(self, message: str) -> None:
        """State something that was assumed and is no fault. The report repeats it."""
        if message not in self.notes:
            self.notes.append(message)
            self.log(message)

    def omit(self, what: str, share: float, remedy: str = "") -> None:
        """Warn that `what`, which is `share` of its whole, from 0 to 1, counts in no figure."""
        message = tr("Left out: {what} ({share}). {remedy}")
        self.warn(message.format(what=what, share=as_percent(share), remedy=remedy).strip())

    @property
    def warnings(self) -> list[str]:
        """All so far, for the report."""
        return list(self._warned)

    def branch(self) -> Log:
        """One that is cancelled with this one, and keeps what it is told to itself."""
        return Log(QgsProcessingFeedback(), self)

    def adopt(self, other: Log) -> None:
        """Say all that the other one has kept."""
        for message in other.warnings:
            self.warn(message)
        for message in other.notes:
            self.note(message)

    def is_cancelled(self) -> bool:
        return self._trunk.is_cancelled() if self._trunk else self._feedback.isCanceled()

    def stop_if_cancelled(self) -> None:
        if self.is_cancelled():
            raise CancelledError


class _Muted(Log):
    def log(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        pass


def as_percent(share: float) -> str:
    """Never 0% for a little, nor 100% for nearly all."""
    if 0 < share < 0.001:
        return tr("under 0.1%")
    return tr("over 99.9%") if 0.999 < share < 1 else f"{100 * share:.1f}%".replace(".0%", "%")


def listed(names: Sequence[str]) -> str:
    """The names in a row, cut short where there are many."""
    shown = ", ".join(names[:_MOST_NAMED])
    if len(names) <= _MOST_NAMED:
        return shown
    return tr("{names} and {count:,} more").format(names=shown, count=len(names) - _MOST_NAMED)
