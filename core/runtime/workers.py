"""Runs independent tasks on an executor, with progress, cancellation and results in order."""

from __future__ import annotations

import functools
import itertools
import os
import threading
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Callable, Iterable, Iterator, TypeVar

from .memory import limit_bytes
from .monitor import Monitor, PartMonitor, SilentMonitor, checkpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_S = 0.05
# What a task of ordinary size may allocate.
TASK_BYTES = 300 * 2**20


class _Ticket(SilentMonitor):
    """A task's line to the calling thread. Sent to another process, it goes dead."""

    def __init__(self) -> None:
        self.fraction = 0.0
        self.withdrawn = threading.Event()

    def __reduce__(self) -> tuple[type, tuple]:
        return _Ticket, ()

    def report(self, fraction: float) -> None:
        self.fraction = fraction

    def is_cancelled(self) -> bool:
        return self.withdrawn.is_set()


class Workers:
    """Without an executor, tasks run one by one in the calling thread."""

    def __init__(self, executor: Executor | None = None) -> None:
        self._executor = executor

    def map(
        self,
        task: Callable[[Item, Monitor], Result],
        items: Iterable[Item],
        count: int,
        monitor: Monitor,
        task_bytes: int = TASK_BYTES,
    ) -> Iterator[Result]:
        """Yield `task(item, its monitor)` for each of `count` items, drawn as they are needed."""
        if self._executor is None:
            for done, item in enumerate(items):
                checkpoint(monitor, done / count)
                yield task(item, PartMonitor(monitor, done / count, (done + 1) / count, quiet=True))
            return

        items = iter(items)
        most_pending = max(1, min(2 * (os.cpu_count() or 1), limit_bytes() // 2 // task_bytes))
        pending: deque[tuple[Future[Result], _Ticket]] = deque()
        try:
            for done in itertools.count():
                for item in itertools.islice(items, most_pending - len(pending)):
                    ticket = _Ticket()
                    # Bound, as Dask would take tuples and lists among the arguments apart.
                    future = self._executor.submit(functools.partial(task, item, ticket))
                    pending.append((future, ticket))
                if not pending:
                    return
                while True:
                    under_way = sum(ticket.fraction for _, ticket in pending)
                    checkpoint(monitor, (done + under_way) / count)
                    if wait([pending[0][0]], _POLL_S).done:
                        break
                yield pending.popleft()[0].result()
        finally:
            for future, ticket in pending:
                ticket.withdrawn.set()
                future.cancel()


@contextmanager
def workers_on(executor: Executor | None) -> Iterator[Workers]:
    """Workers on the caller's executor, or else on a thread for each core."""
    if executor is not None:
        yield Workers(executor)
        return
    threads = ThreadPoolExecutor(os.cpu_count(), "sensor_placement")
    try:
        yield Workers(threads)
    finally:
        # Cancel must not wait: a withdrawn task ends at its next checkpoint.
        threads.shutdown(wait=False)
