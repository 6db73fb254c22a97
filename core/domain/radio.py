"""The radio settings of a job: signal in place of sight, and the links that carry data home."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Sequence

from ..runtime.errors import InputError, require_between, require_positive, require_whole
from .sensor import LONGEST_M
from .window import Window

# Where the path loss of ITU-R P.1812 holds.
LOWEST_MHZ, HIGHEST_MHZ = 30.0, 6000.0
SHORTEST_PATH_M = 250.0
# A Fresnel zone is geometry, and holds for microwave links too.
_HIGHEST_FRESNEL_MHZ = 100_000.0
# The share of the first Fresnel zone's radius that a link without a budget keeps clear.
CLEAR_SHARE = 0.6
# Free space takes more over the model's shortest path, and a transmitter's dBm are seldom more.
_LEAST_BUDGET_DB = 50.0
# No land radio has more.
GREATEST_LIKELY_BUDGET_DB = 200.0
_BUDGET_SUM = (
    "Give the greatest path loss that works, in dB: power + both antenna gains - cable loss - "
    "sensitivity - fade margin. For 14 dBm, a sensitivity of -130 dBm and a margin of 10 dB, "
    "that is 134."
)


@dataclass(frozen=True)
class Signal:
    """A target is detected where the path loss to it is within the budget."""

    mhz: float
    budget_db: float

    def __post_init__(self) -> None:
        _require_frequency("The signal's frequency", self.mhz, HIGHEST_MHZ)
        _require_budget("The signal's budget", self.budget_db)


class Node(NamedTuple):
    """An antenna over the centre of a cell."""

    row: int
    col: int
    height_m: float

    def shifted(self, rows: int, cols: int) -> Node:
        return Node(self.row + rows, self.col + cols, self.height_m)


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

    def __post_init__(self) -> None:
        object.__setattr__(self, "gateways", tuple(_checked(*node) for node in self.gateways))
        if not self.gateways:
            raise InputError("The links have no gateway to lead to. Give at least one.")
        if self.range_m is not None:
            require_positive("The link range", self.range_m)
        if self.max_hops is not None:
            require_whole("The greatest number of hops", self.max_hops, 1)
            object.__setattr__(self, "max_hops", int(self.max_hops))
        if self.mhz is not None:
            highest_mhz = _HIGHEST_FRESNEL_MHZ if self.budget_db is None else HIGHEST_MHZ
            _require_frequency("The links' frequency", self.mhz, highest_mhz)
        if self.budget_db is not None:
            _require_budget("The links' budget", self.budget_db)
            if self.mhz is None:
                raise InputError(
                    "The links have a budget but no frequency, on which their loss depends. "
                    "Give the frequency too, or leave the budget out to link by sight."
                )

    @property
    def window(self) -> Window:
        """The smallest that holds the gateways."""
        return functools.reduce(Window.union, (Window.of_cell(*node[:2]) for node in self.gateways))

    def shifted(self, rows: int, cols: int) -> Links:
        return replace(self, gateways=[node.shifted(rows, cols) for node in self.gateways])


def _checked(row: int, col: int, height_m: float) -> Node:
    require_whole("The gateway's row", row, -LONGEST_M, LONGEST_M)
    require_whole("The gateway's column", col, -LONGEST_M, LONGEST_M)
    require_between("The gateway's height", height_m, 0, LONGEST_M)
    return Node(int(row), int(col), float(height_m))


def _require_frequency(name: str, mhz: float, highest_mhz: float) -> None:
    if LOWEST_MHZ <= mhz <= highest_mhz:
        return
    remedy = "Give a frequency in that range, in MHz."
    for unit, unit_mhz in ("GHz", 1e3), ("kHz", 1e-3), ("Hz", 1e-6):
        # Microwaves are more likely meant as they are typed than as kHz.
        if LOWEST_MHZ <= mhz * unit_mhz <= highest_mhz and not 1e4 < mhz < _HIGHEST_FRESNEL_MHZ:
            remedy += f" For {mhz:,.10g} {unit}, give {mhz * unit_mhz:g}."
            break
    raise InputError(
        f"{name} is {mhz:,.10g} MHz, and the radio model holds from {LOWEST_MHZ:g} to "
        f"{highest_mhz:,g} MHz. {remedy}"
    )


def _require_budget(name: str, budget_db: float) -> None:
    if not math.isfinite(budget_db):
        fault = "which is not a loss"
    elif budget_db < 0:
        fault = "but a budget is positive: this looks like a receiver's sensitivity in dBm"
    elif budget_db < _LEAST_BUDGET_DB:
        fault = (
            f"and under {_LEAST_BUDGET_DB:g} dB a signal gets almost nowhere: this looks like a "
            "transmitter's power in dBm"
        )
    else:
        return
    raise InputError(f"{name} is {budget_db:g} dB, {fault}. {_BUDGET_SUM}")
