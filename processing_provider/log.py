"""The log, progress bar and Cancel button of a run."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsProcessingFeedback

from ..core.runtime.errors import CancelledError
from ..core.runtime.monitor import Monitor
from .translation import tr

_MOST_NAMED = 20


class Log(Monitor):
    """Takes plain text, which QGIS escapes wherever it shows HTML."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self._warned: set[str] = set()

    def report(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)

    def log(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warn(self, message: str) -> None:
        """Warn once, however many tiles meet the same thing."""
        if message not in self._warned:
            self._warned.add(message)
            self._feedback.pushWarning(message)

    def is_cancelled(self) -> bool:
        return self._feedback.isCanceled()

    def stop_if_cancelled(self) -> None:
        if self.is_cancelled():
            raise CancelledError


def listed(names: Sequence[str]) -> str:
    """The names in a row, cut short where there are many."""
    shown = ", ".join(names[:_MOST_NAMED])
    if len(names) <= _MOST_NAMED:
        return shown
    return tr("{names} and {count:,} more").format(names=shown, count=len(names) - _MOST_NAMED)
