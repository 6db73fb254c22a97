"""Changes what a plan is made of, where one sensor at a time cannot: ruin and recreate.

A step removes some sensors and buys others, such as one dear camera for several cheap ones, or
a chain of relays with a sensor at its end. A short cooling then lets the rest make room.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...search.layout import Layout
from .annealer import Annealer
from .backbone import Backbone
from .cooling import PARTIAL_CREDIT, Cooling, Outcome, charging, cool
from .metropolis import Conditions

# Buying starts at the best gain for cost and lowers its demands by this factor, so many times.
_PRICE_STEP, _PRICE_STEPS = 0.7, 12
_MOST_REMOVED = 3
# A plan that is too large loses one in so many sensors before the rest are weighed again.
_REMOVED_AT_ONCE = 20
# So many sensors nearest to a step make room. Removing and inserting is the work of so many more.
_SETTLED, _OVERHEAD = 7, 2
# A step is kept if it loses less than about this share of the mean gain of a sensor.
_BEARABLE_LOSS = 0.03
# How often a step in a network reaches out, and how often one elsewhere removes a whole type.
_REACHING_OUT, _REMOVING_A_TYPE = 0.6, 0.2
# How often reaching out removes everything first. In a large plan that would never pay.
_STARTING_OVER = 0.4
# Among so few sites, settling mends little. The best of so many tries at reaching out is settled.
_FEW_SITES, _TRIES = 100, 4


def insert_greedily(annealer: Annealer, poses: Layout, type_ids: NDArray[np.int64]) -> Layout:
    """Add sensors of those types while they can be had, the best gain for cost first."""
    credit, ledger = PARTIAL_CREDIT * (annealer.redundancy > 1), annealer.space.ledger
    best_gains = annealer.last_gains[type_ids].max(axis=1)
    best_price = (best_gains / (ledger.prices[type_ids] + ledger.fees.min() + 1)).max()
    steps = _PRICE_STEPS if annealer.space.has_budget else 0
    for price in [*(best_price * _PRICE_STEP ** np.arange(1, steps + 1)), 0.0]:
        poses = _fill(annealer, poses, type_ids, price, credit)
    return poses


def fitted(annealer: Annealer, poses: Layout) -> Layout:
    """Without the sensors that add least for their cost, until all is allowed. Then filled up."""
    annealer.restart(poses)
    while len(poses) and not annealer.is_allowed():
        ledger = annealer.ledger
        costs = ledger.costs[poses["site"], poses["type"]].clip(0) + 1
        costs += ledger.fees[poses["site"]] * (ledger.tenants[poses["site"]] == 1)
        merits = annealer.marginal_gains() / (costs if annealer.space.has_budget else 1)
        order = np.argsort(merits * annealer.generator.uniform(1, 1.5, len(poses)), kind="stable")
        # A few at a time, as each that goes makes its neighbours worth more.
        poses = _without(annealer, poses, order, len(poses) // _REMOVED_AT_ONCE + 1)
        annealer.restart(poses)
    return (
        _fill(annealer, poses, annealer.moves.new_types, 0.0)
        if not annealer.space.has_budget
        else poses
    )


def _without(annealer: Annealer, poses: Layout, order: NDArray[np.intp], most: int) -> Layout:
    """Up to so many go in that order, until all is allowed. None goes that others link through."""
    is_kept, orphans = np.ones(len(poses), bool), annealer.orphan_count()
    for sensor in order:
        is_kept[sensor] = False
        annealer.hold(poses[is_kept])
        is_kept[sensor] = annealer.orphan_count() > orphans
        if not is_kept[sensor] and (np.count_nonzero(~is_kept) >= most or annealer.is_allowed()):
            break
    return poses[is_kept] if not is_kept.all() else poses[:-1]


def ruin_and_recreate(
    annealer: Annealer, best: Outcome, count: int, settling: Cooling, backbone: Backbone | None
) -> Outcome:
    """The best of `best` and its steps, each made on the last that was kept.

    The work is that of settling all sensors `count` times. Most steps settle only a few.
    """
    current, generator, since = best, annealer.generator, annealer.progress
    count = round(count * max(len(best.poses) / (_SETTLED + _OVERHEAD), 1))
    for done in range(count):
        if annealer.clock.is_up():
            return best._replace(was_hurried=True)
        if backbone is not None and generator.random() < _REACHING_OUT:
            tries = _TRIES if len(annealer.moves.sites) <= _FEW_SITES else 1
            offered = (_reach_out(annealer, current.poses, backbone) for _ in range(tries))
            poses = max((p for p in offered if p is not None), key=annealer.restart, default=None)
        else:
            poses = _swap_types(annealer, current.poses)
        if poses is None:
            continue
        poses, pinned = _untouched_first(annealer, current.poses, poses)
        outcome = cool(annealer, poses, settling, since + (1 - since) * (done + 1) / count, pinned)
        mean_gain = annealer.mean_gain(annealer.rescore())
        if outcome.gain >= current.gain - _BEARABLE_LOSS * mean_gain * generator.exponential():
            current = outcome
        best = outcome if outcome.beats(best) else best
    return best


def _untouched_first(annealer: Annealer, before: Layout, after: Layout) -> tuple[Layout, int]:
    """`after`, and how many at its start are too far from any change to need settling."""
    changed = np.setxor1d(*(poses["site"] + 1j * poses["type"] for poses in (before, after)))
    if len(changed) == 0 or len(after) <= _SETTLED:
        return after, 0
    places = annealer.moves.sites["south_m"] + 1j * annealer.moves.sites["east_m"]
    apart_m = abs(places[after["site"], None] - places[changed.real.astype(int)]).min(axis=1)
    settled = max(_SETTLED, 2 * np.count_nonzero(apart_m == 0))
    return after[np.argsort(-apart_m, kind="stable")], max(len(after) - settled, 0)


def _fill(
    annealer: Annealer,
    poses: Layout,
    type_ids: NDArray[np.int64],
    price: float,
    credit: float = 0.0,
) -> Layout:
    """Buy while something is worth its price. Sensors that are there may jump meanwhile."""
    jumps = annealer.moves.jumps_only(type_ids)
    while True:
        mean_gain = annealer.mean_gain(annealer.restart(poses, credit))
        ledger = annealer.ledger
        if ledger.sensors_left <= 0 or ledger.money_left < ledger.prices[type_ids].min():
            return poses
        annealer.sweep(1, charging(Conditions(0.0), annealer, mean_gain, price), jumps)
        if len(annealer.poses) == len(poses):
            return annealer.poses
        poses = annealer.poses


def _swap_types(annealer: Annealer, poses: Layout) -> Layout | None:
    generator, type_ids = annealer.generator, annealer.moves.new_types
    wanted = generator.choice(type_ids, 1)
    if len(poses) and generator.random() < _REMOVING_A_TYPE:
        order = np.flatnonzero(poses["type"] == generator.choice(poses["type"]))
        order = generator.permutation(order)[: generator.integers(1, len(order) + 1)]
        kept = _remove(annealer, poses, order, len(order))
    else:
        order = _neighbours_or_strangers(annealer, poses)
        needed = annealer.ledger.prices[wanted[0]]
        kept = _remove(annealer, poses, order, generator.integers(1, _MOST_REMOVED + 1), needed)
    if kept is None:
        return None
    credit = PARTIAL_CREDIT * (annealer.redundancy > 1)
    return _fill(annealer, _fill(annealer, kept, wanted, 0.0, credit), type_ids, 0.0, credit)


def _reach_out(annealer: Annealer, poses: Layout, backbone: Backbone) -> Layout | None:
    """Put a sensor on a promising site, with what it takes to connect it."""
    generator = annealer.generator
    kept: Layout | None = poses[:0]
    if len(poses) > 2 * _SETTLED or generator.random() > _STARTING_OVER:
        order, removed = (
            _neighbours_or_strangers(annealer, poses),
            generator.integers(_MOST_REMOVED),
        )
        kept = _without_spare_relays(annealer, _remove(annealer, poses, order, removed))
    if kept is None:
        return None
    annealer.restart(kept)
    branch = backbone.branch(annealer, generator)
    if branch is None:
        return None
    poses = np.concatenate([kept, branch])
    annealer.restart(poses)
    # Two branches may pay together, through a relay that they share, where neither does alone.
    if annealer.is_allowed() and (branch := backbone.branch(annealer, generator)) is not None:
        annealer.hold(np.concatenate([poses, branch]))
        poses = annealer.poses if annealer.is_allowed() else poses
        annealer.restart(poses)
    gains = annealer.marginal_gains()
    weakest = np.argsort(gains[: len(kept)] * generator.uniform(1, 2, len(kept)), kind="stable")
    affordable = _without_spare_relays(annealer, _remove(annealer, poses, weakest, 0))
    return (
        None if affordable is None else _fill(annealer, affordable, annealer.moves.new_types, 0.0)
    )


def _without_spare_relays(annealer: Annealer, poses: Layout | None) -> Layout | None:
    """A chain of relays is removed from its far end, which was bought last."""
    if poses is None:
        return None
    relays = np.flatnonzero(~annealer.ledger.is_sensor[poses["type"]])[::-1]
    return _remove(annealer, poses, relays, len(relays))


def _neighbours_or_strangers(annealer: Annealer, poses: Layout) -> NDArray[np.intp]:
    """The sensors in random order, or else by their distance from the first of those."""
    order = annealer.generator.permutation(len(poses))
    if len(poses) == 0 or annealer.generator.random() < 0.5:
        return order
    sites = annealer.moves.sites[poses["site"][order]]
    distance_m = np.hypot(*(sites[axis] - sites[axis][0] for axis in ("south_m", "east_m")))
    return order[np.argsort(distance_m, kind="stable")]


def _remove(
    annealer: Annealer, poses: Layout, order: NDArray[np.intp], count: int, needed: int = 0
) -> Layout | None:
    """Remove `count` in that order, and on until the money `needed` is free and all is allowed.

    A sensor that others need for their link home is passed over. None if it cannot be done.
    """
    is_kept, removed = np.ones(len(poses), bool), 0
    annealer.hold(poses)
    for sensor in order:
        if removed >= count and annealer.ledger.money_left >= needed and annealer.is_allowed():
            break
        is_kept[sensor] = False
        annealer.hold(poses[is_kept])
        if annealer.orphan_count() == 0:
            removed += 1
        else:
            is_kept[sensor] = True
            annealer.hold(poses[is_kept])
    return poses[is_kept] if annealer.is_allowed() else None
