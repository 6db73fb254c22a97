"""Takes the large arrays out of a task for another process, so that each travels only once."""

from __future__ import annotations

import copy
import functools
import hashlib
import weakref
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Smaller arrays travel with each task.
_LARGE_BYTES = 2**18
_PACKAGE = __name__.partition(".")[0]


@dataclass(frozen=True)
class _Gap:
    """Where an array was, and which of the parcel's it is."""

    place: int
    dtype: np.dtype
    shape: tuple[int, ...]


class SharedArrays(NamedTuple):
    """`run(*arrays.values())` does the task. The arrays are bytes, named by their contents."""

    run: Callable[..., Any]
    arrays: dict[str, NDArray[np.uint8]]


class Packer:
    """Reads each array once, so none may change while one packer is in use."""

    def __init__(self) -> None:
        self._names: dict[tuple[int, int], tuple[weakref.ref, str]] = {}

    def pack(self, task: Callable[[], object]) -> SharedArrays:
        arrays: dict[str, NDArray[np.uint8]] = {}

        def take_out(array: NDArray) -> object:
            if array.nbytes < _LARGE_BYTES or array.dtype.hasobject or not array.flags.c_contiguous:
                return array
            raw = array.reshape(-1).view(np.uint8)
            name = self._name_of(raw)
            arrays[name] = raw
            return _Gap(list(arrays).index(name), array.dtype, array.shape)

        return SharedArrays(
            functools.partial(_run, _replaced(task, np.ndarray, take_out, {})), arrays
        )

    def _name_of(self, raw: NDArray[np.uint8]) -> str:
        owner, place = owner_of(raw), (raw.ctypes.data, raw.nbytes)
        if place not in self._names or self._names[place][0]() is not owner:
            self._names[place] = weakref.ref(owner), hashlib.sha256(raw.data).hexdigest()
        return self._names[place][1]


def owner_of(array: NDArray) -> NDArray:
    """The array that keeps this one's memory alive."""
    return owner_of(array.base) if isinstance(array.base, np.ndarray) else array


def _run(task: Callable[[], object], *arrays: NDArray[np.uint8]) -> object:
    def put_back(gap: _Gap) -> NDArray:
        array = arrays[gap.place].view(gap.dtype).reshape(gap.shape)
        # The kind of array that the kernels are compiled for.
        return np.require(array, requirements=["W", "A", "E"])

    return _replaced(task, _Gap, put_back, {})()


def _replaced(value: Any, kind: type, swap: Callable[[Any], object], done: dict[int, Any]) -> Any:
    """`value` with each `kind` in it swapped. What changes is copied, each thing once."""
    if id(value) in done:
        return done[id(value)]
    done[id(value)] = value
    if isinstance(value, kind):
        done[id(value)] = swap(value)
        return done[id(value)]
    parts, rebuild = _taken_apart(value)
    new = [_replaced(part, kind, swap, done) for part in parts]
    if any(part is not old for part, old in zip(new, parts)):
        done[id(value)] = rebuild(new)
    return done[id(value)]


def _taken_apart(value: Any) -> tuple[list, Callable[[list], object]]:
    """The parts of a container or of an object of ours, and how to make another from parts."""
    if isinstance(value, functools.partial):
        parts = [value.func, value.args, value.keywords]
        return parts, lambda new: functools.partial(new[0], *new[1], **new[2])
    if isinstance(value, (tuple, list)):
        return list(value), getattr(value, "_make", type(value))
    if isinstance(value, dict):
        return list(value.values()), lambda new: dict(zip(value, new))
    if type(value).__module__.partition(".")[0] != _PACKAGE or not hasattr(value, "__dict__"):
        return [], list

    def rebuild(new: list) -> object:
        other = copy.copy(value)
        vars(other).update(new[0])
        return other

    return [vars(value)], rebuild
