"""What differs between executors: how many tasks they run at once, and how data gets to them."""

from __future__ import annotations

import os
import shutil
import tempfile
import time
import warnings
import weakref
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .monitor import Monitor
from .shared_arrays import Packer, owner_of

Submit = Callable[[Callable[[], Any]], Future]
# A cluster is asked for its size this often.
_RECOUNT_S = 2.0


def backend_for(executor: Executor) -> Backend:
    if isinstance(executor, ProcessPoolExecutor):
        return _Processes(executor)
    # By name, as Dask is not needed and takes long to import.
    is_dask = any(kind.__module__.startswith("distributed.") for kind in type(executor).__mro__)
    return _Dask(executor) if is_dask else Backend(executor)


class Backend:
    """Threads, or an executor of which nothing is known. It gets each task whole."""

    is_local = True

    def __init__(self, executor: Executor) -> None:
        self.executor, self.shares_memory = executor, isinstance(executor, ThreadPoolExecutor)

    def capacity(self) -> int:
        return getattr(self.executor, "_max_workers", None) or os.cpu_count() or 1

    def submitter(self) -> Submit:
        """For a series of tasks, during which their arrays do not change."""
        return self.executor.submit

    def check(self, monitor: Monitor) -> None:
        """Is called while a result is awaited."""

    def result_of(self, future: Future) -> Any:
        return future.result()

    def close(self) -> None:
        """Free what was shared. The executor is the caller's to shut down."""


class _Sharing(Backend):
    """Puts each large array where the workers find it, for as long as the caller has the array."""

    def __init__(self, executor: Executor) -> None:
        super().__init__(executor)
        self._shared: dict[str, tuple[weakref.ref, Any]] = {}

    def submitter(self) -> Submit:
        packer = Packer()

        def submit(task: Callable[[], Any]) -> Future:
            parcel = packer.pack(task)
            for name, raw in parcel.arrays.items():
                handle = self._shared[name][1] if name in self._shared else self.share(name, raw)
                self._shared[name] = weakref.ref(owner_of(raw)), handle
            handles = [self._shared[name][1] for name in parcel.arrays]
            self._shared = {
                name: each for name, each in self._shared.items() if each[0]() is not None
            }
            future = self.submit(parcel.run, handles)
            # A task keeps its arrays until it is done, though the caller may have let go of them.
            future.add_done_callback(lambda _: handles.clear())
            return future

        return submit

    def share(self, name: str, raw: NDArray[np.uint8]) -> Any:
        """Returns a handle. The workers' copy lives as long as that does."""
        raise NotImplementedError

    def submit(self, run: Callable[..., Any], handles: list[Any]) -> Future:
        raise NotImplementedError

    def close(self) -> None:
        self._shared.clear()


class _Processes(_Sharing):
    """On this machine, where all map one file."""

    def share(self, name: str, raw: NDArray[np.uint8]) -> _File:
        return _File(raw)

    def submit(self, run: Callable[..., Any], handles: list[_File]) -> Future:
        return self.executor.submit(_run_on_files, run, [each.path for each in handles])


class _File:
    def __init__(self, raw: NDArray[np.uint8]) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="sensor_placement"), "array")
        weakref.finalize(self, shutil.rmtree, self.path.parent, ignore_errors=True)
        raw.tofile(self.path)


def _run_on_files(run: Callable[..., Any], paths: list[Path]) -> Any:
    return run(*(np.memmap(path, mode="c") for path in paths))


class _Dask(_Sharing):
    is_local = False

    def __init__(self, executor: Executor) -> None:
        super().__init__(executor)
        self._client: Any = executor._client  # type: ignore[attr-defined]
        self._threads, self._counted_s, self._has_warned = 0, -_RECOUNT_S, False

    def capacity(self) -> int:
        if time.monotonic() > self._counted_s + _RECOUNT_S:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._counted_s = time.monotonic()
        return self._threads

    def share(self, name: str, raw: NDArray[np.uint8]) -> Any:
        """As a task, which the scheduler can run again. Scattered data dies with its worker."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._ask(self._client.submit, np.asarray, raw, key=f"array-{name}")

    def submit(self, run: Callable[..., Any], handles: list[Any]) -> Future:
        return self._ask(self.executor.submit, run, *handles)

    def check(self, monitor: Monitor) -> None:
        if self.capacity() == 0 and not self._has_warned:
            self._has_warned = True
            monitor.warn("The Dask scheduler has no workers. Start one, and the job goes on.")

    def result_of(self, future: Future) -> Any:
        if future.cancelled():
            raise _lost()
        error = future.exception()
        if type(error).__name__ == "KilledWorker":
            raise InputError(
                "Several Dask workers died on one task, most likely for lack of memory. "
                "Give each worker more memory, or fewer threads."
            )
        return future.result()

    def _ask(self, call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        if self._client.status != "running":
            raise _lost()
        try:
            return call(*arguments, **keywords)
        except OSError:
            raise _lost() from None


def _lost() -> InputError:
    return InputError(
        "The Dask scheduler went away during the job. Start it again and repeat the job, or "
        "clear its address to work on this computer."
    )
