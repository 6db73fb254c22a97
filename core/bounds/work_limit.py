"""How much work a proof may still do."""

from __future__ import annotations

from ..runtime.monitor import Monitor, checkpoint


class WorkLimit:
    """Work is counted, in units of about a nanosecond, so that every machine stops alike."""

    def __init__(self, work: float, monitor: Monitor) -> None:
        self.work, self.spent, self._monitor = work, 0.0, monitor

    def spend(self, work: float) -> None:
        self.spent += work
        checkpoint(self._monitor, min(self.spent / self.work, 1.0))

    def is_spent(self) -> bool:
        return self.spent >= self.work
