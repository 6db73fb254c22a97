"""Gets kernels ready before a job starts, so that the wait is explained and can be cancelled."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable, Iterable

from .jit import CACHE_FOLDER
from .monitor import Monitor, PartMonitor
from .workers import workers_on

_ready: set[Callable[[], None]] = set()


def compile_by(rehearsals: Iterable[Callable[[], None]], monitor: Monitor) -> None:
    """Run those of the rehearsals, tiny jobs that call the kernels, that this process has not."""
    pending = [rehearsal for rehearsal in rehearsals if rehearsal not in _ready]
    markers = [CACHE_FOLDER / f"{each.__name__}.done" for each in pending] if CACHE_FOLDER else []
    if len(pending) > sum(marker.exists() for marker in markers):
        kept = "Later runs skip this." if markers else "There is no writable folder to keep it in."
        monitor.log(f"Compiling fast code for this computer, which takes some seconds. {kept}")
    with workers_on(None) as workers:
        for rehearsal in pending:
            list(workers.map(lambda run, _: run(), [rehearsal], 1, PartMonitor(monitor, 0, 0)))
    _ready.update(pending)
    for marker in markers:
        with suppress(OSError):
            marker.touch()
