"""Gets kernels ready before a job starts, so that the wait is explained and can be cancelled."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable

from .jit import CACHE_FOLDER
from .monitor import Monitor, PartMonitor
from .workers import workers_on

_ready: set[Callable[[], None]] = set()


def compile_by(rehearsal: Callable[[], None], monitor: Monitor) -> None:
    """Run `rehearsal`, a tiny job that calls the kernels, unless this process has done so."""
    if rehearsal in _ready:
        return
    marker = CACHE_FOLDER / f"{rehearsal.__name__}.done" if CACHE_FOLDER else None
    if marker is None or not marker.exists():
        kept = "Later runs skip this." if marker else "There is no writable folder to keep it in."
        monitor.log(f"Compiling fast code for this computer, which takes some seconds. {kept}")
    with workers_on(None) as workers:
        list(workers.map(lambda _, __: rehearsal(), [None], 1, PartMonitor(monitor, 0, 0)))
    _ready.add(rehearsal)
    if marker is not None:
        with suppress(OSError):
            marker.touch()
