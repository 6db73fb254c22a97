"""Ruin and recreate, thousands of times, where a table holds the gain of every candidate.

Each step removes a few sensors, spends the money greedily but with some blinking, and is kept or
undone by Metropolis's rule.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_bool, as_int, inner_kernel, kernel
from ...search.constraints.purchase import can_buy, marginal_cost
from ...search.constraints.registry import Constraints, lift, put, violation
from ...search.constraints.spacing import apart_m2
from ...search.layout import VACANT, Layout, Pose
from ...search.scoring import toggle
from .annealer import Annealer
from .cooling import Outcome, charging
from .gain_table import Columns, GainTable, refill, toggle_in_table
from .metropolis import Conditions, State, charges

# Temperatures, as shares of the mean gain of a sensor.
_HOT, _COLD = 0.06, 0.006
_MOST_REMOVED, _MOST_INSERTED = 4, 8
# How often the sensors removed are neighbours, and how often the first one bought has a set type.
_NEIGHBOURS, _SET_TYPE = 0.5, 0.4
# Each step overlooks up to this share of the candidates.
_MOST_BLINKING = 0.6
# Money is priced at up to this many times the gain for cost of what was removed.
_HIGHEST_PRICE = 1.3
# A step's work, in about nanoseconds: for each candidate, entry of a row, and cell of its bands.
_CANDIDATE_WORK, _ENTRY_WORK, _BAND_WORK = 20, 80, 0.45
_WORK_PER_CALL = 2e7
_REMOVED, _NEAR, _PRICE, _TYPE, _BLINKING, _ACCEPTANCE, _SEED = range(7)


class _Books(NamedTuple):
    """Scratch for one step, and the best poses so far."""

    gains_before: NDArray[np.float32]
    poses_before: Layout
    best: Layout


def recreate_by_table(annealer: Annealer, best: Outcome, columns: Columns, work: float) -> Outcome:
    """The best of `best` and of what so much work makes of it."""
    matrix, start, since = annealer.state.matrix, best.poses, annealer.progress
    if len(start) == 0:
        return best
    table, mean_gain = GainTable.over(columns, matrix), annealer.mean_gain(annealer.restart(start))
    row_size = matrix.row_sizes[start["site"], start["type"]].mean()
    step_work = _CANDIDATE_WORK * len(table.gains)
    step_work += row_size * (_ENTRY_WORK + _BAND_WORK * columns.mean_band)
    calls, current = max(round(work / _WORK_PER_CALL), 2), start
    for call in range(calls):
        if annealer.clock.is_up():
            return best._replace(was_hurried=True)
        annealer.report(since + (1 - since) * call / calls)
        warmth = _HOT * (_COLD / _HOT) ** max(call / (calls - 1), annealer.clock.fraction())
        annealer.hold(current, vacant=_MOST_INSERTED)
        annealer.rescore()
        conditions = charging(Conditions(warmth * mean_gain), annealer, mean_gain, 0.0)
        poses = annealer.state.poses
        books = _Books(table.gains.copy(), poses.copy(), poses.copy())
        draws = annealer.generator.random((math.ceil(work / calls / step_work), _SEED + 1))
        _ruin_and_recreate(
            annealer.state,
            annealer.constraints,
            annealer.moves.sites,
            table,
            conditions,
            books,
            draws,
        )
        annealer.visits += len(draws)
        current, found = annealer.poses, books.best[books.best["type"] != VACANT]
        outcome = Outcome(found, annealer.restart(found), annealer.spent)
        best = outcome if outcome.beats(best) else best
    return best


@kernel
def _ruin_and_recreate(
    state: State,
    constraints: Constraints,
    sites: NDArray,
    table: GainTable,
    conditions: Conditions,
    books: _Books,
    draws: NDArray[np.float64],
) -> None:
    poses, lead, best_lead = state.poses, 0.0, 0.0
    refill(table, state.coverage)
    for step in range(len(draws)):
        own = draws[step]
        _copy(table.gains, books.gains_before)
        _copy(poses, books.poses_before)
        random = np.uint64(own[_SEED] * 2.0**53)
        lost, saved, random = _remove(state, constraints, sites, table, conditions, own, random)
        price = max(own[_PRICE] - 0.25, 0.0) / 0.75 * _HIGHEST_PRICE * lost / max(saved, 1)
        change = (
            _insert(state, constraints, sites, table, conditions, price, books, own, random) - lost
        )
        if change >= conditions.temperature * math.log(1.0 - own[_ACCEPTANCE]):
            lead += change
            if lead > best_lead:
                best_lead = lead
                _copy(poses, books.best)
        else:
            _undo(state, constraints, sites, books.poses_before)
            _copy(books.gains_before, table.gains)


@inner_kernel
def _remove(
    state: State,
    constraints: Constraints,
    sites: NDArray,
    table: GainTable,
    conditions: Conditions,
    draws: NDArray[np.float64],
    random: np.uint64,
) -> tuple[float, int, np.uint64]:
    """Returns what the sensors removed were worth, and the money that is freed."""
    poses, lost, saved, first_site = state.poses, 0.0, 0, -1
    for _ in range(1 + int(draws[_REMOVED] * _MOST_REMOVED)):
        chosen, least = -1, math.inf
        for sensor in range(len(poses)):
            if poses[sensor]["type"] != VACANT:
                random, rank = _next(random)
                if first_site >= 0 and draws[_NEAR] < _NEIGHBOURS:
                    rank = (1 + 3 * rank) * apart_m2(
                        sites[first_site], sites[poses[sensor]["site"]]
                    )
                chosen, least = (sensor, rank) if rank < least else (chosen, least)
        if chosen < 0:
            break
        site, type_id = poses[chosen]["site"], poses[chosen]["type"]
        first_site = site if first_site < 0 else first_site
        lift(constraints, sites, poses, chosen)
        lost += toggle_in_table(table, state.matrix, state.coverage, poses, chosen, as_bool(False))
        lost -= charges(state.ledger, conditions, site, type_id)
        saved += marginal_cost(state.ledger, site, type_id)
        poses[chosen]["type"] = VACANT
    return lost, saved, random


@inner_kernel
def _insert(
    state: State,
    constraints: Constraints,
    sites: NDArray,
    table: GainTable,
    conditions: Conditions,
    price: float,
    books: _Books,
    draws: NDArray[np.float64],
    random: np.uint64,
) -> float:
    """Fill the vacant slots while something is worth its price, then while anything helps."""
    poses, ledger, columns = state.poses, state.ledger, table.columns
    only = (
        int(draws[_TYPE] / _SET_TYPE * len(ledger.prices)) if draws[_TYPE] < _SET_TYPE else VACANT
    )
    gained, slot, is_first = 0.0, 0, True
    while slot < len(poses):
        if poses[slot]["type"] != VACANT:
            slot += 1
            continue
        chosen, best = -1, 0.0 if only == VACANT else -math.inf
        for candidate in range(len(table.gains)):
            if table.gains[candidate] - min(conditions.sensor_charge, 0.0) <= best:
                continue
            site, type_id = columns.sites[candidate], columns.types[candidate]
            if (only != VACANT and type_id != only) or not can_buy(ledger, site, type_id):
                continue
            score = table.gains[candidate] - charges(ledger, conditions, site, type_id)
            score -= price * marginal_cost(ledger, site, type_id)
            if score <= best or (is_first and _was_held(books.poses_before, site, type_id)):
                continue
            random, blink = _next(random)
            is_seen = blink >= _MOST_BLINKING * draws[_BLINKING] ** 2
            if (
                is_seen
                and violation(constraints, sites, poses, slot, Pose(site, 0.0, 0.0, type_id)) == 0
            ):
                chosen, best = candidate, score
        if chosen < 0 and price == 0 and only == VACANT:
            break
        if chosen >= 0:
            site, type_id = columns.sites[chosen], columns.types[chosen]
            poses[slot]["site"], poses[slot]["type"], is_first = site, type_id, False
            gained += toggle_in_table(
                table, state.matrix, state.coverage, poses, slot, as_bool(True)
            )
            gained -= charges(ledger, conditions, site, type_id)
            put(constraints, sites, poses, slot)
        elif only == VACANT:
            price = 0.0
        only = VACANT
    return gained


@inner_kernel
def _undo(state: State, constraints: Constraints, sites: NDArray, before: Layout) -> None:
    poses = state.poses
    for slot in range(len(poses)):
        pose, old = poses[slot], before[slot]
        if pose["site"] != old["site"] or pose["type"] != old["type"]:
            lift(constraints, sites, poses, slot)
            toggle(state.matrix, state.coverage, poses, slot, as_bool(False))
            poses[slot] = old
            toggle(state.matrix, state.coverage, poses, slot, as_bool(True))
            put(constraints, sites, poses, slot)


@inner_kernel
def _was_held(poses: Layout, site: int, type_id: int) -> bool:
    count = as_int(0)
    for pose in poses:
        count += pose["site"] == site and pose["type"] == type_id
    return count > 0


@inner_kernel
def _copy(source: NDArray, target: NDArray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inner_kernel
def _next(random: np.uint64) -> tuple[np.uint64, float]:
    """Knuth's linear congruential generator, and a uniform number from its high bits."""
    random = random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return random, float(random >> np.uint64(11)) * 2.0**-53
