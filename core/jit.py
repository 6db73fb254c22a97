"""How kernels are compiled, and where the compiled code is kept."""

from __future__ import annotations

import hashlib
import os
import sys
from pathlib import Path
from typing import Any, Callable, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, to run without the GIL.

    With no allocation Numba can drop reference counting (`_nrt`), whose atomic updates
    on shared arrays would otherwise make threads wait for each other.
    """
    # Numba reads this global when it decorates, and other plugins rely on it afterwards.
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE_FOLDER or "")
    try:
        return cast(Function, numba.njit(cache=bool(CACHE_FOLDER), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual_folder


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call. It compiles faster, and is cached within them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _user_cache_folder() -> Path:
    variables = ("NUMBA_CACHE_DIR", "LOCALAPPDATA", "XDG_CACHE_HOME")
    for folder in filter(None, map(os.environ.get, variables)):
        return Path(folder)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def _build_name() -> str:
    """A digest of what Numba's own cache overlooks: callees, module names, bounds checks."""
    core = Path(__file__).parent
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
