"""Connects to a Dask scheduler, and makes sure that its workers can do our tasks."""

from __future__ import annotations

import functools
import hashlib
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Iterator

from .errors import InputError
from .monitor import Monitor
from .workers import default_executor

CONNECT_TIMEOUT_S = 5.0
_PACKAGE = __name__.partition(".")[0]


@contextmanager
def on_cluster(address: str, source: str, monitor: Monitor) -> Iterator[None]:
    """Run this thread's jobs there, once it has any. `source` says where the address was set."""
    with ExitStack() as connection:
        instead = f"To work on this computer, clear {source}."
        get = functools.lru_cache(
            lambda: connection.enter_context(_executor(address, instead, monitor))
        )
        with default_executor(get):
            yield


@contextmanager
def _executor(address: str, instead: str, monitor: Monitor) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            f"A Dask scheduler is set, but the Python package distributed is missing. Install it, "
            f"in the version that the cluster has. {instead}"
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start it, or correct the address, "
            f"which has the form tcp://host:8786. {instead}"
        ) from None
    try:
        threads = client.nthreads()
        if not threads:
            raise InputError(
                f"The Dask scheduler at {address} has no workers. Start some. {instead}"
            )
        _require_our_code(client, instead)
        monitor.log(
            f"Working on the Dask cluster at {address}. "
            f"Workers: {len(threads):,}. Threads: {sum(threads.values()):,}."
        )
        yield client.get_executor(pure=False)
    finally:
        client.close()


def code_digest() -> str:
    """Of core's source, whatever its line ends. It fails where Numba is missing."""
    import numba  # noqa: F401

    paths = sorted(Path(__file__).resolve().parents[1].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(p.read_text("utf-8") for p in paths).encode()).hexdigest()


def _require_our_code(client: Any, instead: str) -> None:
    """Other code would give other figures, in silence."""
    ours = code_digest()
    for worker, theirs in client.run(code_digest, on_error="return").items():
        if theirs != ours:
            fault = "has another version of" if isinstance(theirs, str) else "cannot import"
            detail = "" if isinstance(theirs, str) else f" ({theirs})"
            raise InputError(
                f"The Dask worker {worker} {fault} the package {_PACKAGE}{detail}. Install this "
                f"version of it, and Numba, on every worker, and restart them. {instead}"
            )
