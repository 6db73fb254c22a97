"""How kernels are compiled: through Numba's private API, or its public one where that fails."""

from __future__ import annotations

import functools
from typing import Any, Callable, TypeVar, cast

import numba
import numpy as np

from .fingerprint import fingerprint_of_sources
from .kernel_cache import KernelCache, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
# Numba compiles a kernel anew for each width of integer and each constant that it is given.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)
as_float = cast(Callable[[Any], float], np.float64)
_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
_OPTIONS = {**_PUBLIC_OPTIONS, "_nrt": False, "no_cfunc_wrapper": True}
# NumPy's bits for those two flags.
_CONTIGUOUS_AND_WRITABLE = 0x1 | 0x400


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, to run without the GIL.

    With no allocation Numba can drop reference counting (`_nrt`), whose atomic updates
    on shared arrays would otherwise make threads wait for each other.
    """
    return cast(Function, (_Kernel if private_api_works() else _public_kernel)(function))


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call. It compiles faster, and is cached within them."""
    compiler = _inlined if private_api_works() else numba.njit(**_PUBLIC_OPTIONS)
    return cast(Function, compiler(function))


@functools.lru_cache(maxsize=None)
def private_api_works() -> bool:
    """Any release of Numba may change it, so a tiny kernel tries every part that is used."""
    try:
        misses = KernelCache.misses
        is_right = _trial()
        if KernelCache.misses > misses and cache_folder():
            # What has just been stored must load too.
            misses = KernelCache.misses
            is_right = is_right and _trial() and KernelCache.misses == misses
    except Exception:  # What a later Numba raises cannot be known.
        return False
    return is_right


def _trial() -> bool:
    first = _inlined(lambda values: values[0])

    @_Kernel
    def trial_callee(values: Any) -> float:
        return 2 * first(values)

    @_Kernel
    def trial_caller(values: Any) -> float:
        return trial_callee(values) + 1

    return bool(trial_caller(np.ones(1)) == 3)


def _inlined(function: Callable[..., Any]) -> Any:
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def _public_kernel(function: Callable[..., Any]) -> Any:
    """Gives the same results, more slowly."""
    # Numba's own cache misses a change to a callee in another file, but it goes by this name.
    function.__qualname__ += f"_{fingerprint_of_sources()[:12]}_{numba.config.BOUNDSCHECK}"
    try:
        return numba.njit(cache=True, **_PUBLIC_OPTIONS)(function)
    except RuntimeError:  # It has no folder to write to.
        return numba.njit(**_PUBLIC_OPTIONS)(function)


class _Kernel:
    """Finds the compiled code for its arguments' types.

    Numba 0.56 does so by a fingerprint whose first 40 bytes it loses if it grows longer, as
    that of a named tuple does. Most calls would then be slow, and each would leak memory.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        dispatcher = numba.njit(**_OPTIONS)(function)
        # Setting an attribute that Numba no longer reads would fail in silence.
        del dispatcher._cache
        dispatcher._cache = KernelCache(dispatcher)
        self.__wrapped__ = dispatcher
        self._compiled: dict[object, Callable[..., Any]] = {}
        self._numba_type_ = numba.typeof(dispatcher)  # lets other kernels call this one

    def __call__(self, *arguments: Any) -> Any:
        key = _type_key(arguments)
        if key not in self._compiled:
            self._compiled[key] = self.__wrapped__.compile(tuple(map(numba.typeof, arguments)))
        return self._compiled[key](*arguments)


def _type_key(values: tuple) -> object:
    keys: list[object] = [type(values)]
    for value in values:
        if isinstance(value, np.ndarray):
            keys += value.dtype, value.ndim, value.flags.num & _CONTIGUOUS_AND_WRITABLE
        else:
            keys.append(_type_key(value) if isinstance(value, tuple) else type(value))
    return tuple(keys)
