"""The ways in which a job ends early."""

from __future__ import annotations

import math
from typing import Any, Sequence


class InputError(ValueError):
    """The job cannot be done as asked. The message gives the cause and the remedy."""


class NothingToWatchError(InputError):
    """No cell has both a weight and a height."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "There is nothing to watch: every cell has weight 0 or no height. "
            "Give a weight above 0 to the cells that matter, inside the DEM."
        )


class CancelledError(Exception):
    """The monitor asked for the work to stop. A search leaves its best sensors so far in `best`."""

    best: Sequence[Any] = ()


def require_between(name: str, value: float, low: float, high: float = math.inf) -> None:
    """Refuse a value that is not a finite number from `low` to `high`."""
    if not (math.isfinite(value) and low <= value <= high):
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {value:g}. Give a number {allowed}.")


def require_positive(name: str, value: float, high: float = math.inf) -> None:
    """Refuse a value that is not a finite number above 0 and at most `high`."""
    if not (math.isfinite(value) and 0 < value <= high):
        limit = "" if high == math.inf else f" and at most {high:g}"
        raise InputError(f"{name} is {value:g}. Give a number above 0{limit}.")


def require_whole(name: str, value: float, low: float, high: float = math.inf) -> None:
    """Refuse a value that is not a whole number from `low` to `high`."""
    require_between(name, value, low, high)
    if value != int(value):
        raise InputError(f"{name} is {value:g}. Give a whole number.")
