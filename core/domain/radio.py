"""The radio settings of a job: signal in place of sight, and the links that carry data home."""

from __future__ import annotations

import functools
import math
from dataclasses import astuple, dataclass, replace
from enum import IntEnum
from typing import NamedTuple, Sequence

from ..runtime.errors import InputError, require_between, require_positive, require_whole
from .window import LONGEST_M, Window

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
# The standard deviation of the loss from place to place.
_BARE_SPREAD_DB, _CLUTTERED_SPREAD_DB = 5.5, 8.0
_BUDGET_SUM = (
    "Give the greatest path loss that works, in dB: power + both antenna gains - cable loss - "
    "sensitivity - fade margin. For 14 dBm, a sensitivity of -130 dBm and a margin of 10 dB, "
    "that is 134."
)


class Surroundings(IntEnum):
    """What stands round a low antenna. The values are the dialog's choices."""

    NONE = 0
    OPEN = 1
    SUBURBAN = 2
    TOWN_OR_FOREST = 3
    DENSE_CITY = 4


class Routing(IntEnum):
    """How a node chooses its way to a gateway. The values are the dialog's choices."""

    FEWEST_HOPS = 0
    BEST_MARGIN = 1


@dataclass(frozen=True)
class Propagation:
    """What a path loses besides its terrain, and how much that varies from place to place.

    `offset_db` is added to every loss, as a survey may find. Without a `spread_db`, the usual
    one holds for the surroundings.
    """

    surroundings: Surroundings = Surroundings.NONE
    offset_db: float = 0.0
    spread_db: float | None = None

    def __post_init__(self) -> None:
        require_whole("The surroundings", self.surroundings, 0, max(Surroundings))
        require_between("The offset of the loss", self.offset_db, -100, 100)
        if self.spread_db is not None:
            require_positive("The spread of the loss", self.spread_db, 100)

    def spread_in_force_db(self, has_land_cover: bool) -> float:
        has_clutter = has_land_cover or self.surroundings != Surroundings.NONE
        return self.spread_db or (_CLUTTERED_SPREAD_DB if has_clutter else _BARE_SPREAD_DB)


@dataclass(frozen=True)
class Transceiver:
    """A device's radio. The gain is less the cable's loss. None is as the job's standard radio."""

    power_dbm: float | None = None
    gain_dbi: float | None = None
    sensitivity_dbm: float | None = None

    def __post_init__(self) -> None:
        for name, value, least, most in (
            ("The power in dBm", self.power_dbm, -30, 70),
            ("The antenna's gain in dBi", self.gain_dbi, -30, 50),
            ("The sensitivity in dBm", self.sensitivity_dbm, -170, -30),
        ):
            if value is not None:
                require_between(name, value, least, most)

    def lead_db(self, standard: Transceiver) -> tuple[float, float]:
        """How much better than the standard radio it sends, and how much better it hears."""
        pairs = list(zip(astuple(self), astuple(standard)))
        if any(own is not None and usual is None for own, usual in pairs):
            raise InputError(
                "A device states its power, gain or sensitivity, but the budget is only a number "
                "of dB, with no radio to compare it with. Give the standard radio, or drop those."
            )
        power, gain, sensitivity = (0.0 if own is None else own - usual for own, usual in pairs)
        return float(power + gain), float(gain - sensitivity)


@dataclass(frozen=True)
class Signal:
    """A target is detected where the path loss to it is within the budget.

    The budget is that between two `standard` radios. The target's is one of those.
    """

    mhz: float
    budget_db: float
    standard: Transceiver = Transceiver()

    def __post_init__(self) -> None:
        _require_frequency("The signal's frequency", self.mhz, HIGHEST_MHZ)
        _require_budget("The signal's budget", self.budget_db)

    def budget_for_db(self, radio: Transceiver) -> float:
        """The weaker of the two directions."""
        return self.budget_db + min(radio.lead_db(self.standard))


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
    zone or, given `budget_db` too, a path loss within that. It is the budget between two
    `standard` radios, and `gateway_radios` are the gateways' own, if they differ.
    """

    gateways: Sequence[Node]
    range_m: float | None = None
    mhz: float | None = None
    budget_db: float | None = None
    max_hops: int | None = None
    routing: Routing = Routing.FEWEST_HOPS
    standard: Transceiver = Transceiver()
    gateway_radios: Sequence[Transceiver] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "gateways", tuple(_checked(*node) for node in self.gateways))
        if not self.gateways:
            raise InputError("The links have no gateway to lead to. Give at least one.")
        radios = tuple(self.gateway_radios) or (Transceiver(),) * len(self.gateways)
        object.__setattr__(self, "gateway_radios", radios)
        if len(radios) != len(self.gateways):
            raise InputError("The gateways need one radio each, or none at all.")
        require_whole("The routing", self.routing, 0, max(Routing))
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

    def lead_db(self, radio: Transceiver) -> tuple[float, float]:
        """As `Transceiver.lead_db`. Only links that have a budget depend on it."""
        return (0.0, 0.0) if self.budget_db is None else radio.lead_db(self.standard)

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
