"""Keeps compiled kernels on disk, each in a file named by its fingerprint."""

from __future__ import annotations

import hashlib
import os
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

import llvmlite
import numba
import numpy as np

from .fingerprint import fingerprint

_VERSIONS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache:
    """Stands in for Numba's cache, which runs damaged code and so can end the process.

    A file that is missing or fails its checksum is compiled and written again. All this is
    Numba's private API, so it is imported only in use, where `jit` can fall back.
    """

    # How often, in this process, any kernel had to be compiled.
    misses: ClassVar[int] = 0

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        from numba.core import compiler, serialize

        target_context.refresh()
        path = self._path(signature)
        payload = _read(path) if path else None
        if payload is None:
            KernelCache.misses += 1
            return None
        return compiler.CompileResult._rebuild(target_context, *serialize.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from numba.core import serialize

        path = self._path(signature)
        # Dynamic globals are addresses in this process.
        if path and not compiled.library.has_dynamic_globals:
            _write(path, serialize.dumps(compiled._reduce()))

    def _path(self, signature: Any) -> Path | None:
        folder = cache_folder()
        if folder is None:
            return None
        processor = self._dispatcher.targetctx.codegen().magic_tuple()
        build = (_VERSIONS, processor, numba.config.BOUNDSCHECK)
        digest = fingerprint(self._dispatcher, signature, build)
        return folder / f"{self._dispatcher.__name__}-{digest[:24]}"


def cache_folder() -> Path | None:
    """None if it cannot be written to."""
    try:
        folder = _user_cache_folder() / "sensor_placement" / "kernels"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "writable").touch()
    except (OSError, RuntimeError):
        return None
    return folder


def _user_cache_folder() -> Path:
    variables = ("NUMBA_CACHE_DIR", "LOCALAPPDATA", "XDG_CACHE_HOME")
    for folder in filter(None, map(os.environ.get, variables)):
        return Path(folder)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return payload if checksum == _checksum(path, payload) else None


def _write(path: Path, payload: bytes) -> None:
    """A full disk costs the next run its time, and no more."""
    aside = path.with_name(uuid.uuid4().hex)
    with suppress(OSError):
        try:
            aside.write_bytes(_checksum(path, payload) + payload)
            aside.replace(path)
        finally:
            aside.unlink(missing_ok=True)


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()
