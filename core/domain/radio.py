"""The radio settings of a job: signal in place of sight, and the links that carry data home."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Sequence


@dataclass(frozen=True)
class Signal:
    """A target is detected where the path loss to it is within the budget."""

    mhz: float
    budget_db: float


class Node(NamedTuple):
    """An antenna over the centre of a cell."""

    row: int
    col: int
    height_m: float


@dataclass(frozen=True)
class Links:
    """Every new sensor must reach one of the `gateways`, through other sensors if need be.

    Without `mhz`, nodes that see each other are linked. With it they need a clear Fresnel
    zone or, given `budget_db` too, a path loss within that.
    """

    gateways: Sequence[Node]
    range_m: float | None = None
    mhz: float | None = None
    budget_db: float | None = None
    max_hops: int | None = None
