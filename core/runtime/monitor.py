"""How core reports progress and learns of cancellation."""

from __future__ import annotations

from typing import Protocol

from .errors import CancelledError


class Monitor(Protocol):
    """Called only from the thread that called core."""

    def report(self, fraction: float) -> None:
        """Take the share of the work that is done, from 0 to 1."""

    def log(self, message: str) -> None:
        """Take a line of plain text for the user."""

    def warn(self, message: str) -> None:
        """Take a line of plain text that the user should not miss."""

    def is_cancelled(self) -> bool:
        """Return true to make the running call raise `CancelledError`."""


class SilentMonitor(Monitor):
    """Shows nothing and never cancels. Subclass it to take part of what is reported."""

    def report(self, fraction: float) -> None:
        return

    def log(self, message: str) -> None:
        return

    def warn(self, message: str) -> None:
        return

    def is_cancelled(self) -> bool:
        return False


class PartMonitor(Monitor):
    """Shows one part of a job as the stretch from `start` to `end` of the whole."""

    def __init__(self, whole: Monitor, start: float, end: float, quiet: bool = False) -> None:
        self._whole, self._start, self._end, self._quiet = whole, start, end, quiet

    def report(self, fraction: float) -> None:
        self._whole.report(self._start + min(fraction, 1.0) * (self._end - self._start))

    def log(self, message: str) -> None:
        if not self._quiet:
            self._whole.log(message)

    def warn(self, message: str) -> None:
        if not self._quiet:
            self._whole.warn(message)

    def is_cancelled(self) -> bool:
        return self._whole.is_cancelled()


class RisingMonitor(PartMonitor):
    """Never lets the progress fall, whatever the order in which its parts report."""

    def __init__(self, whole: Monitor) -> None:
        super().__init__(whole, 0, 1)
        self._fraction = 0.0

    def report(self, fraction: float) -> None:
        self._fraction = max(self._fraction, fraction)
        super().report(self._fraction)


def checkpoint(monitor: Monitor, fraction: float) -> None:
    """Report progress, and end the work if it was cancelled."""
    if monitor.is_cancelled():
        raise CancelledError
    monitor.report(fraction)
