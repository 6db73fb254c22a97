"""The schedule of one annealing run: its temperatures, penalties and prices."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...search.layout import Layout
from .annealer import MOVES_PER_VISIT, Annealer
from .metropolis import FORBIDDEN, Conditions

# With more, the steps in temperature are already too small to matter.
_MOST_LEVELS = 40
# What a detection short of the redundancy counts at first. It fades out by half time.
PARTIAL_CREDIT = 0.5
# What a violation costs at the start and at the end, as shares of the mean gain of a sensor.
_FIRST_PENALTY, _LAST_PENALTY = 0.2, 15.0
# Money is priced at about the gain for cost of the weaker sensors, so that selling one of them
# costs nothing. The price swings, to sell and buy in turn, and fades so that all is spent.
_WEAKER_PERCENTILE = 25
_PRICE_SWING = 0.5, 1.3
_PRICED_UNTIL = 0.7
# As a share of the mean gain of a sensor: what is less is not worth buying.
_LEAST_GAIN = 1e-4
# Gains that differ by less than this share of the weight differ by rounding alone.
SAME_GAIN = 1e-7


class Cooling(NamedTuple):
    """Temperatures are shares of the mean gain of a sensor, so they suit any scale."""

    moves_per_sensor: int
    hottest: float
    coldest: float
    from_scratch: bool = False  # or from a layout that is good already
    # Kept all the way, a tight spacing or a sparse network would lock the sensors in place.
    relaxes: bool = False


class Outcome(NamedTuple):
    """`spent` is in the units of the annealer's ledger."""

    poses: Layout
    gain: float
    spent: int = 0
    was_hurried: bool = False

    def beats(self, other: Outcome) -> bool:
        if self.spent != other.spent and abs(self.gain - other.gain) < SAME_GAIN:
            return self.spent < other.spent
        return self.gain > other.gain


def cool(
    annealer: Annealer, start: Layout, cooling: Cooling, until: float = 1.0, pinned: int = 0
) -> Outcome:
    """The best allowed layout met on the way. If time is short, the run cools faster.

    `start` must be allowed, and its first `pinned` stay. The progress rises to `until`.
    """
    best = Outcome(start, annealer.restart(start), annealer.spent)
    rounds = math.ceil(cooling.moves_per_sensor / MOVES_PER_VISIT)
    levels = min(max(rounds // 4, 2), _MOST_LEVELS)
    credit = PARTIAL_CREDIT if cooling.from_scratch and annealer.redundancy > 1 else 0.0
    if cooling.from_scratch and not annealer.moves.buys:
        annealer.rescore(credit)
        annealer.sweep(2, Conditions(0.0), annealer.moves.jumps_only())
    mean_gain = annealer.mean_gain(annealer.rescore(credit))

    level, levels_done, since = -1, 0, annealer.progress
    while True:
        annealer.keep_room()
        reached = Outcome(annealer.poses, annealer.rescore(), annealer.spent)
        if reached.beats(best) and (not cooling.relaxes or annealer.is_allowed()):
            best = reached
        if level == levels - 1 or annealer.clock.is_up():
            return best._replace(was_hurried=levels_done < levels or annealer.clock.is_up())
        level = min(max(level + 1, int(annealer.clock.fraction() * levels / until)), levels - 1)
        progress, levels_done = level / (levels - 1), levels_done + 1
        annealer.progress = since + (until - since) * level / levels
        if credit > 0 and progress < 0.5:
            annealer.rescore(credit * (1 - 2 * progress))
        warmth = cooling.hottest * (cooling.coldest / cooling.hottest) ** progress
        penalty = _FIRST_PENALTY * (_LAST_PENALTY / _FIRST_PENALTY) ** progress * mean_gain
        conditions = Conditions(warmth * mean_gain, penalty if cooling.relaxes else FORBIDDEN)
        if annealer.moves.buys:
            price = _going_price(annealer) if progress < _PRICED_UNTIL else 0.0
            conditions = charging(conditions, annealer, mean_gain, price)
        annealer.sweep(rounds // levels or 1, conditions, pinned=pinned)


def charging(
    conditions: Conditions, annealer: Annealer, mean_gain: float, price: float
) -> Conditions:
    """With a budget a sensor must earn its place. With only a count, every place is filled."""
    least_gain = _LEAST_GAIN * max(mean_gain, SAME_GAIN)
    ledger, space = annealer.ledger, annealer.space
    # Of equal poses, the cheaper is the better.
    tie_break = least_gain / 2 / max(ledger.costs.max(initial=0) + ledger.fees.max(), 1)
    return conditions._replace(
        price=float(price + tie_break),
        sensor_charge=max(least_gain, space.least_gain) if space.has_budget else -least_gain,
        relay_charge=least_gain,
    )


def _going_price(annealer: Annealer) -> float:
    if not annealer.space.has_budget:
        return 0.0
    poses, ledger = annealer.poses, annealer.ledger
    fees = ledger.fees[poses["site"]] * (ledger.tenants[poses["site"]] == 1)
    gains, costs = annealer.marginal_gains(), ledger.costs[poses["site"], poses["type"]] + fees
    counts = (costs > 0) & ledger.is_sensor[poses["type"]]
    if not counts.any():
        return 0.0
    ratios = np.sort(gains[counts] / costs[counts])
    return float(
        ratios[len(ratios) * _WEAKER_PERCENTILE // 100] * annealer.generator.uniform(*_PRICE_SWING)
    )
