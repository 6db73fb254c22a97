"""How kernels are compiled, and where the compiled code is kept."""

from __future__ import annotations

import hashlib
import os
import sys
from pathlib import Path
from typing import Any, Callable, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
# Numba compiles a kernel anew for each width of integer and each constant that it is given.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, to run without the GIL.

    With no allocation Numba can drop reference counting (`_nrt`), whose atomic updates
    on shared arrays would otherwise make threads wait for each other.
    """
    # Numba reads this global when it decorates, and other plugins rely on it afterwards.
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE_FOLDER or "")
    try:
        return cast(Function, _Kernel(numba.njit(cache=bool(CACHE_FOLDER), **_OPTIONS)(function)))
    finally:
        numba.config.CACHE_DIR = usual_folder


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call. It compiles faster, and is cached within them."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


class _Kernel:
    """Finds the compiled code for its arguments' types.

    Numba 0.56 does so by a fingerprint whose first 40 bytes it loses if it grows longer, as
    that of a named tuple does. Most calls would then be slow, and each would leak memory.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._compiled: dict[object, Callable[..., Any]] = {}
        self._numba_type_ = numba.typeof(dispatcher)  # lets other kernels call this one

    def __call__(self, *arguments: Any) -> Any:
        key = _type_key(arguments)
        if key not in self._compiled:
            self._compiled[key] = self._dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return self._compiled[key](*arguments)


def _type_key(values: tuple) -> object:
    keys: list[object] = [type(values)]
    for value in values:
        if isinstance(value, np.ndarray):
            keys += value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
        else:
            keys.append(_type_key(value) if isinstance(value, tuple) else type(value))
    return tuple(keys)


def _user_cache_folder() -> Path:
    variables = ("NUMBA_CACHE_DIR", "LOCALAPPDATA", "XDG_CACHE_HOME")
    for folder in filter(None, map(os.environ.get, variables)):
        return Path(folder)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def _build_name() -> str:
    """A digest of what Numba's own cache overlooks: callees, module names, bounds checks."""
    core = Path(__file__).parents[1]
    identity = (__name__, str(core), sys.version, numba.__version__, numba.config.BOUNDSCHECK)
    digest = hashlib.sha256(repr(identity).encode())
    for source in map(Path.read_bytes, sorted(core.rglob("*.py"))):
        if b"kernel\n" in source or b"kernel\r" in source or b"np.dtype(" in source:
            digest.update(source)
    return digest.hexdigest()[:16]


def _writable_cache_folder() -> Path | None:
    try:
        folder = _user_cache_folder() / "sensor_placement" / _build_name()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "writable").touch()
    except (OSError, RuntimeError):
        return None
    return folder


_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
CACHE_FOLDER = _writable_cache_folder()
