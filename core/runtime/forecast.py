"""Tells the user how long a job will take, once its pace is known."""

from __future__ import annotations

import time
from typing import Callable

from .monitor import Monitor, PartMonitor

_PACE_KNOWN_S = 3
_WORTH_TELLING_S, _WORTH_A_WARNING_S = 15, 600
_UNITS = (86_400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds")


class Forecast(PartMonitor):
    """For work whose progress is even in time. `remedy` says how to make it faster."""

    def __init__(
        self, whole: Monitor, remedy: str, clock_s: Callable[[], float] = time.monotonic
    ) -> None:
        super().__init__(whole, 0, 1)
        self._remedy, self._clock_s = remedy, clock_s
        self._started_s, self._has_told = clock_s(), False

    def report(self, fraction: float) -> None:
        super().report(fraction)
        spent_s = self._clock_s() - self._started_s
        if self._has_told or spent_s < _PACE_KNOWN_S or fraction == 0:
            return
        self._has_told, whole_s = True, spent_s / fraction
        if whole_s >= _WORTH_TELLING_S:
            unit_s, unit = next(each for each in _UNITS if whole_s >= 2 * each[0])
            count = float(f"{whole_s / unit_s:.2g}")
            tell = self.warn if whole_s >= _WORTH_A_WARNING_S else self.log
            tell(f"This will take about {count:,.0f} {unit}. {self._remedy}")
