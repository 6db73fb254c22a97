"""Gets kernels ready before a job starts, so that the wait is explained and can be cancelled."""

from __future__ import annotations

from typing import Callable, Iterable

from .kernel_cache import KernelCache, cache_folder
from .monitor import Monitor, PartMonitor
from .workers import local_workers

_ready: set[Callable[[], None]] = set()


def compile_by(warm_ups: Iterable[Callable[[], None]], monitor: Monitor) -> None:
    """Run those of the warm-ups, tiny jobs that call the kernels, that this process has not."""
    pending = [warm_up for warm_up in warm_ups if warm_up not in _ready]
    waiting = _Waiting(monitor)
    with local_workers() as workers:
        for warm_up in pending:
            list(workers.map(lambda run, _: run(), [warm_up], 1, waiting))
            waiting.report(1)
    _ready.update(pending)


class _Waiting(PartMonitor):
    """Explains the wait as soon as a kernel turns out not to be in the cache."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__(monitor, 0, 0)
        self._misses_before = KernelCache.misses
        self._has_explained = False

    def report(self, fraction: float) -> None:
        super().report(fraction)
        if KernelCache.misses > self._misses_before and not self._has_explained:
            self._has_explained = True
            kept = (
                "Later runs skip this." if cache_folder() else "There is no folder to keep it in."
            )
            self.log(f"Compiling fast code for this computer, which takes some seconds. {kept}")
