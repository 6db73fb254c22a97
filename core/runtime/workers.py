"""Runs independent tasks on an executor, with progress, cancellation and results in order."""

from __future__ import annotations

import functools
import itertools
import os
import threading
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from contextvars import ContextVar
from typing import Callable, Iterable, Iterator, TypeVar

from .backends import backend_for
from .memory import limit_bytes
from .monitor import Monitor, PartMonitor, SilentMonitor, checkpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_S = 0.05
# What a task of ordinary size may allocate.
TASK_BYTES = 300 * 2**20
_default: ContextVar[Callable[[], Executor] | None] = ContextVar("executor", default=None)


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
        self._backend = None if executor is None else backend_for(executor)

    @property
    def threads(self) -> int:
        """How many tasks run at once in this process, where they share its memory."""
        return self._backend.capacity() if self._backend and self._backend.shares_memory else 1

    def close(self) -> None:
        if self._backend:
            self._backend.close()

    def map(
        self,
        task: Callable[[Item, Monitor], Result],
        items: Iterable[Item],
        count: int,
        monitor: Monitor,
        task_bytes: int = TASK_BYTES,
    ) -> Iterator[Result]:
        """Yield `task(item, its monitor)` for each of `count` items, drawn as they are needed."""
        backend = self._backend
        if backend is None:
            for done, item in enumerate(items):
                checkpoint(monitor, done / count)
                yield task(item, PartMonitor(monitor, done / count, (done + 1) / count, quiet=True))
            return

        items = iter(items)
        submit, fitting = backend.submitter(), max(1, limit_bytes() // 2 // task_bytes)
        pending: deque[tuple[Future[Result], _Ticket]] = deque()
        try:
            for done in itertools.count():
                most_pending = 2 * max(backend.capacity(), 1)
                most_pending = min(most_pending, fitting) if backend.is_local else most_pending
                for item in itertools.islice(items, max(most_pending - len(pending), 0)):
                    ticket = _Ticket()
                    pending.append((submit(functools.partial(task, item, ticket)), ticket))
                if not pending:
                    return
                while True:
                    under_way = sum(ticket.fraction for _, ticket in pending)
                    checkpoint(monitor, (done + under_way) / count)
                    if wait([pending[0][0]], _POLL_S).done:
                        break
                    backend.check(monitor)
                yield backend.result_of(pending.popleft()[0])
        finally:
            for future, ticket in pending:
                ticket.withdrawn.set()
                future.cancel()


@contextmanager
def workers_on(executor: Executor | None) -> Iterator[Workers]:
    """Workers on the caller's executor, or else the default one, or else a thread for each core."""
    get_default = _default.get()
    if executor is None and get_default:
        executor = get_default()
    with local_workers() if executor is None else closing(Workers(executor)) as workers:
        yield workers


@contextmanager
def local_workers() -> Iterator[Workers]:
    threads = ThreadPoolExecutor(os.cpu_count(), "sensor_placement")
    try:
        yield Workers(threads)
    finally:
        # Cancel must not wait: a withdrawn task ends at its next checkpoint.
        threads.shutdown(wait=False)


@contextmanager
def default_executor(get: Callable[[], Executor]) -> Iterator[None]:
    """For the calls in this thread that name none. Each calls `get`."""
    token = _default.set(get)
    try:
        yield
    finally:
        _default.reset(token)
