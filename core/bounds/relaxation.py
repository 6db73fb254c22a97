"""The linear relaxation over every candidate and aim, by column generation.

For any prices λ between 0 and the targets' values, new sensors add no more than

    Σ (value - λ) + the most that sensors within the limits collect at those prices.

A small program gives the prices. Columns that would profit at them then join it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .candidates import CandidateList, ProgramColumn
from .limits import Limit, best_selection, charges_of
from .primal_dual import Solution, solve
from .program import UNSEEN, Program, program_of
from .work_limit import WorkLimit

_NEW_COLUMNS = 30
_SPARE_COLUMNS = 80
_IN_USE = 1e-3
_GAP_SHARE, _IDLE_ROUNDS = 0.15, 6
_SHORTLIST_STRIDE, _LEAST_SHORTLIST, _SHORTLIST_ROUNDS = 31, 500, 8
_COLUMN_WORK = 50_000
_LEAST_PROFIT = 1e-3  # in points
_ROUND_WORK, _TARGET_WORK, _CANDIDATE_WORK, _ENTRY_WORK = 4e6, 100, 150, 40


class Relaxation(NamedTuple):
    """The layouts within some limits. None that beats the one in hand covers more than `bound`."""

    limits: list[Limit]
    active: NDArray[np.int64]  # the candidates that such a layout could hold
    shortlist: NDArray[np.int64]  # those of them that are priced in every round
    bound: float
    columns: list[ProgramColumn]
    amounts: NDArray[np.float64]  # by column
    covered: float  # by those amounts, roughly
    price_shares: NDArray[np.float32]  # of each target's value
    limit_prices: NDArray[np.float64]
    fresh_count: int = 0  # of the columns, those that no program has had yet

    @classmethod
    def around(
        cls, candidates: CandidateList, limits: list[Limit], layout: list[ProgramColumn]
    ) -> Relaxation:
        """With no work done yet."""
        columns = list({column.effect: column for column in layout}.values())
        active, amounts = np.arange(len(candidates.records)), np.ones(len(columns))
        shortlist = _shortlist(active, np.zeros(len(active)), columns)
        prices = np.full(len(candidates.demand_points), 0.5, np.float32), np.zeros(len(limits))
        return cls(limits, active, shortlist, math.inf, columns, amounts, 0.0, *prices)

    def within(self, limit: Limit) -> Relaxation:
        return self._replace(limits=[*self.limits, limit], limit_prices=np.r_[self.limit_prices, 0])

    @property
    def in_use(self) -> list[tuple[ProgramColumn, float]]:
        return [pair for pair in zip(self.columns, self.amounts) if pair[1] > _IN_USE]


class Stop(NamedTuple):
    """Rounds end early with a bound under `to_beat`, or close to what is covered."""

    to_beat: float
    least_tolerance: float
    rounds: int
    drops_candidates: bool = True  # those that cannot help to pass `to_beat`

    def tolerance(self, covered: float) -> float:
        """While fractions are far ahead of the layout, it matters little by just how much."""
        return max(self.least_tolerance, _GAP_SHARE * (covered - self.to_beat))


def tighten(
    candidates: CandidateList, relaxation: Relaxation, stop: Stop, work_limit: WorkLimit
) -> Relaxation:
    """Most columns are found on the shortlist. Only a round on all candidates gives a bound."""
    idle_rounds = 0
    for _ in range(stop.rounds):
        if len(relaxation.shortlist) < len(relaxation.active):
            short = relaxation._replace(active=relaxation.shortlist, bound=math.inf)
            brief = stop._replace(
                rounds=min(stop.rounds, _SHORTLIST_ROUNDS), drops_candidates=False
            )
            short = tighten(candidates, short, brief, work_limit)
            relaxation = short._replace(active=relaxation.active, bound=relaxation.bound)
        before = relaxation
        relaxation = _round(candidates, relaxation, stop, work_limit)
        tolerance = stop.tolerance(relaxation.covered)
        is_settled = relaxation.bound < max(stop.to_beat, relaxation.covered + tolerance)
        has_fallen = relaxation.bound < before.bound - tolerance / 2
        has_risen = relaxation.covered > before.covered + tolerance / 2
        idle_rounds = 0 if has_fallen or has_risen else idle_rounds + 1
        has_stalled = idle_rounds >= (_IDLE_ROUNDS if relaxation.fresh_count else 1)
        if is_settled or has_stalled or len(relaxation.active) == 0 or work_limit.is_spent():
            break
    return relaxation


def _round(
    candidates: CandidateList, relaxation: Relaxation, stop: Stop, work_limit: WorkLimit
) -> Relaxation:
    program = program_of(candidates, relaxation.columns, relaxation.limits)
    entries = sum(len(column.footprint.cells) for column in relaxation.columns)
    sizes = len(candidates.demand_points), len(relaxation.active), entries
    work_limit.spend(_ROUND_WORK + np.dot(sizes, (_TARGET_WORK, _CANDIDATE_WORK, _ENTRY_WORK)))
    start = _warm_start(candidates, program, relaxation)
    solution, gain = solve(program, start, stop.tolerance(relaxation.covered) / 2, work_limit)
    relaxation = relaxation._replace(covered=candidates.demand_points.percent + gain)
    return _priced(candidates, program, solution, relaxation, stop, work_limit)


def _warm_start(candidates: CandidateList, program: Program, relaxation: Relaxation) -> Solution:
    is_seen, limit_prices = program.row_of_target != UNSEEN, relaxation.limit_prices
    target_prices = (candidates.demand_points.values * relaxation.price_shares)[is_seen]
    row_prices = np.bincount(program.row_of_target[is_seen], target_prices, len(program.values))
    prices = np.r_[row_prices, limit_prices, np.zeros(len(program.caps) - len(limit_prices))]
    amounts = np.r_[relaxation.amounts, np.zeros(len(program.site_keys))]
    on_sites = (program.rules @ amounts)[len(limit_prices) :][: len(program.site_keys)]
    return Solution(np.r_[relaxation.amounts, on_sites.clip(max=1)], prices)


def _priced(
    candidates: CandidateList,
    program: Program,
    solution: Solution,
    relaxation: Relaxation,
    stop: Stop,
    work_limit: WorkLimit,
) -> Relaxation:
    """With the bound at the solution's prices, and the columns for the next program."""
    demand_points, limits, active = candidates.demand_points, relaxation.limits, relaxation.active
    row_prices, limit_prices, site_prices, _ = np.split(
        solution.prices, np.cumsum([len(program.values), len(limits), len(program.site_keys)])
    )
    # The last entry is that of UNSEEN.
    shares = np.r_[row_prices / program.values, 1.0].clip(0, 1)[program.row_of_target]
    records = candidates.records[active]
    charges, rents = charges_of(limits, limit_prices, records)
    rents /= records["places"]
    has_rule = np.isin(records["key"], program.site_keys)
    rents[has_rule] = site_prices[program.site_keys.searchsorted(records["key"][has_rule])]
    prices = demand_points.values * shares / demand_points.demands
    quotes = candidates.quote(active, prices, charges + rents, work_limit)

    selection = best_selection(limits, limit_prices, records, quotes["most"])
    bound = float(
        demand_points.percent + (demand_points.values * (1 - shares)).sum() + selection.most
    )
    could_win = (bound - selection.losses >= stop.to_beat) | (not stop.drops_candidates)
    profits = np.where(could_win, quotes["found"] - charges - rents, 0)
    hopes = np.where(profits > 0, profits, np.minimum(quotes["most"] - charges - rents, 0))
    columns, amounts = _kept_columns(program, solution, relaxation.columns, active[could_win])
    fresh = _new_columns(candidates, active, quotes, profits, columns)
    work_limit.spend(selection.work + _COLUMN_WORK * (len(columns) + len(fresh)))
    shortlist = active[could_win]
    if stop.drops_candidates:
        shortlist = _shortlist(shortlist, hopes[could_win], columns + fresh)
    return relaxation._replace(
        active=active[could_win],
        shortlist=shortlist,
        bound=min(bound, relaxation.bound),
        columns=columns + fresh,
        amounts=np.r_[amounts, np.zeros(len(fresh))],
        price_shares=shares.astype(np.float32),
        limit_prices=limit_prices,
        fresh_count=len(fresh),
    )


def _shortlist(
    active: NDArray[np.int64], profits: NDArray, columns: list[ProgramColumn]
) -> NDArray[np.int64]:
    """The most profitable, an even sample of the rest, and the candidates of the columns."""
    count = max(len(active) // _SHORTLIST_STRIDE, _LEAST_SHORTLIST)
    if len(active) < 4 * count:
        return active
    is_listed = np.isin(active, [column.candidate for column in columns])
    is_listed[np.argsort(-profits, kind="stable")[:count]] = True
    is_listed[:: len(active) // count] = True
    return active[is_listed]


def _kept_columns(
    program: Program, solution: Solution, columns: list[ProgramColumn], active: NDArray[np.int64]
) -> tuple[list[ProgramColumn], NDArray[np.float64]]:
    """Those in use, and those that are nearest to it."""
    losses = -solution.profits(program)[: len(columns)]
    amounts = solution.amounts[: len(columns)]
    is_kept = amounts > 0
    idle = np.flatnonzero(~is_kept)
    is_kept[idle[np.argsort(losses[idle], kind="stable")[:_SPARE_COLUMNS]]] = True
    is_kept &= np.isin([column.candidate for column in columns], active)
    return [column for column, kept in zip(columns, is_kept) if kept], amounts[is_kept]


def _new_columns(
    candidates: CandidateList,
    active: NDArray[np.int64],
    quotes: NDArray,
    profits: NDArray,
    columns: list[ProgramColumn],
) -> list[ProgramColumn]:
    """The most profitable of each block, as neighbours see much the same."""
    order = np.flatnonzero(profits > _LEAST_PROFIT)
    order = order[np.argsort(-profits[order], kind="stable")]
    # A column in use may show a profit too, and must not hide the others of its block.
    is_known = np.isin(active[order], [column.candidate for column in columns])
    blocks = np.where(is_known, -1 - order, candidates.records["block"][active[order]])
    known, fresh = {column.effect for column in columns}, []
    for index in order[np.sort(np.unique(blocks, return_index=True)[1])]:
        aim = quotes["azimuth_deg"][index], quotes["tilt_deg"][index]
        column = candidates.column(active[index], *aim)
        if column.effect not in known:
            fresh.append(column)
        if len(fresh) >= max(_NEW_COLUMNS, len(columns) // 4):
            break
    return fresh
