"""Binary search for kernels, where NumPy's own would take long to compile."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .jit import inner_kernel


@inner_kernel
def first_at_least(values: NDArray, start: int, stop: int, wanted: int) -> int:
    """Binary search in a rising stretch of `values`."""
    while start < stop:
        middle = (start + stop) >> 1
        below = values[np.uint64(middle)] < wanted
        start, stop = (middle + 1, stop) if below else (start, middle)
    return start
