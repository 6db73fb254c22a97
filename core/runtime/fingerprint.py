"""Describes all that a kernel's machine code depends on, and nothing else.

Numba freezes callees and global constants into the code, yet its own cache watches only the
file of the kernel itself.
"""

from __future__ import annotations

import dis
import functools
import hashlib
from enum import EnumMeta
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, Iterator

import numpy as np
from numba import types

_PACKAGE = __name__.partition(".")[0]


def fingerprint(*values: object) -> str:
    """The same in every process and folder, until a value or anything that it uses changes."""
    words = _describe(values, set())
    return hashlib.sha256("\n".join(words).encode()).hexdigest()


@functools.lru_cache(maxsize=None)
def fingerprint_of_sources() -> str:
    """A coarse one, which any edit of core changes."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(value, types.Type):
        yield str(value)
        # The name of a tuple's type leaves out its fields.
        if isinstance(value, types.BaseTuple):
            yield from _describe((getattr(value, "instance_class", None), *value), seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen and _is_ours(value.__module__):
            seen.add(value)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            used = list(_globals_used(value.__code__, value.__globals__))
            yield from _describe((value.__code__, value.__defaults__, cells, used), seen)
    elif isinstance(value, CodeType):
        yield from _describe((value.co_code, value.co_names, value.co_consts), seen)
        yield repr(value.co_varnames)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "__wrapped__"):
        yield from _describe((getattr(value, "targetoptions", None), value.__wrapped__), seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    elif isinstance(value, (tuple, list)):
        yield from _describe(type(value), seen)
        yield str(len(value))
        for each in value:
            yield from _describe(each, seen)
    elif isinstance(value, EnumMeta):
        yield repr(list(value))
    elif isinstance(value, type):
        yield repr((value, getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())))
    else:
        yield repr(value)


def _globals_used(code: CodeType, namespace: dict[str, Any]) -> Iterator[object]:
    for instruction in dis.get_instructions(code):
        if isinstance(instruction.argval, CodeType):
            yield from _globals_used(instruction.argval, namespace)
        elif instruction.opname == "LOAD_GLOBAL":
            value = namespace.get(instruction.argval)
            yield value
            if isinstance(value, ModuleType) and _is_ours(value.__name__):
                yield from (getattr(value, name, None) for name in code.co_names)


def _is_ours(module: str) -> bool:
    """Other packages are told apart by their versions."""
    return module.partition(".")[0] == _PACKAGE
