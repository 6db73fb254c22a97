"""How kernels are compiled."""

from __future__ import annotations

from typing import Any, Callable, TypeVar, cast

import numba
import numpy as np

from .kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
# Numba compiles a kernel anew for each width of integer and each constant that it is given.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)
as_float = cast(Callable[[Any], float], np.float64)
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# NumPy's bits for those two flags.
_CONTIGUOUS_AND_WRITABLE = 0x1 | 0x400


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, to run without the GIL.

    With no allocation Numba can drop reference counting (`_nrt`), whose atomic updates
    on shared arrays would otherwise make threads wait for each other.
    """
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(dispatcher)
    return cast(Function, _Kernel(dispatcher))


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
