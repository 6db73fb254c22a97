"""The limit on memory, checked before anything large is allocated."""

from __future__ import annotations

import math
import mmap
import os

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .errors import InputError

LIMIT_VARIABLE = "SENSOR_PLACEMENT_MEMORY_GB"
_DEFAULT_LIMIT_GB = 8.0
_GB = 2**30
# Surface, weights as given and as checked, the mask of sites, and passing copies.
_SEARCH_BYTES_PER_CELL = 20
# One block in use while the next is read and converted.
_READ_BYTES_PER_CELL = 12
_BARE_EARTH_BYTES_PER_CELL = 4
# Smaller arrays are not worth sparing.
_SPARSE_BYTES = 2**25


def limit_bytes() -> int:
    text = os.environ.get(LIMIT_VARIABLE) or _DEFAULT_LIMIT_GB
    try:
        return int(float(text) * _GB)
    except (ValueError, OverflowError):
        raise InputError(f"{LIMIT_VARIABLE} is '{text}'. Set it to a number of GB.") from None


def require_memory(byte_count: int, what: str) -> None:
    """Refuse a step, named by `what`, that would need more memory than the limit."""
    if byte_count > limit_bytes():
        raise InputError(
            f"{what} would need about {byte_count / _GB:,.1f} GB of memory, and the limit is "
            f"{limit_bytes() / _GB:.3g} GB. Watch a smaller area or extent, shorten the range, "
            f"or use a DEM with larger cells. If the computer has more memory, raise the limit "
            f"with the environment variable {LIMIT_VARIABLE}."
        )


def sparse_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray:
    """Zeros that take memory only where they are written.

    On Linux NumPy asks for pages of 2 MB, and a slanting line would write to every one.
    """
    byte_count = math.prod(shape) * np.dtype(dtype).itemsize
    if byte_count < _SPARSE_BYTES or not hasattr(mmap, "MAP_PRIVATE"):
        return np.zeros(shape, dtype)
    return np.frombuffer(mmap.mmap(-1, byte_count, mmap.MAP_PRIVATE), dtype).reshape(shape)


def most_cells_to_optimize(has_bare_earth: bool) -> int:
    return max(limit_bytes() // _search_bytes_per_cell(has_bare_earth), 1)


def require_memory_to_optimize(shape: tuple[int, ...], has_bare_earth: bool) -> None:
    rows, cols = shape
    per_cell = _search_bytes_per_cell(has_bare_earth)
    require_memory(rows * cols * per_cell, f"Placing sensors on {cols:,} × {rows:,} cells")


def require_memory_to_read(shape: tuple[int, ...], has_bare_earth: bool) -> None:
    rows, cols = shape
    per_cell = _READ_BYTES_PER_CELL * (1 + has_bare_earth)
    require_memory(rows * cols * per_cell, f"Lines of sight across {cols:,} × {rows:,} cells")


def _search_bytes_per_cell(has_bare_earth: bool) -> int:
    return _SEARCH_BYTES_PER_CELL + _BARE_EARTH_BYTES_PER_CELL * has_bare_earth
