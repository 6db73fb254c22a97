"""Independent annealing runs over the whole area."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from ...domain.problem import Problem
from ...runtime.monitor import Monitor
from ...search.context import SearchContext
from ...search.layout import NO_POSES, Layout
from ...search.network_sites import network_sites
from ...search.sampling import Sampler
from ...search.site_selection import spread_sites
from ...search.subproblem import Subproblem
from .annealer import MOVES_PER_VISIT, Annealer, Landscape
from .backbone import Backbone
from .cooling import Cooling, Outcome, cool
from .crossover import cross
from .exchanges import exchange
from .gain_table import Columns
from .moves import Moves
from .shortlist import KEPT_SHARE, best_of_area, is_worth_screening
from .trades import buy_greedily, trade
from .work_budget import WorkBudget

# Temperatures, as shares of the mean gain of a sensor. At the first, sensors roam but still
# hold good sites; at the last, they only tune their aim.
_HOT, _COLD = 0.04, 5e-4
# Where there is a choice of what to buy, this share of the moves goes to trades.
_TRADING = 0.7
# Stacks of sensors stay together at this temperature, unless it pays to part.
_UNSTACKING = 0.012
# What a draft spends on trades.
_LEAST_WORK = 2e7
# After a trade: warm enough for neighbours to make room, and no more.
_SETTLING = Cooling(moves_per_sensor=400, hottest=0.015, coldest=1e-3)


class _Run(NamedTuple):
    """What all restarts start from."""

    landscape: Landscape
    start: Layout
    is_start_stacked: bool
    moves_per_sensor: int
    may_relax: bool
    backbone: Backbone | None
    columns: Columns | None
    work: float
    context: SearchContext


def explore(
    problem: Problem,
    sampler: Sampler,
    start: Layout,
    sensor_count: int,
    budget: WorkBudget,
    context: SearchContext,
    is_stacked: bool = False,
) -> tuple[list[Layout], int]:
    """The layouts of all restarts, best first, and the stride of the sites.

    If `start` is a good layout of stacked sensors, half of the runs keep close to it.
    """
    target_stride, site_count = budget.sampling(problem, sampler, sensor_count)
    keys, site_stride = spread_sites(problem, sampler, site_count)
    if is_worth_screening(problem, sampler) and len(keys) and not context.clock.is_up():
        keys = best_of_area(problem, sampler, keys, context.workers, context.part(0, 0.15).monitor)
        site_count = max(len(keys), round(KEPT_SHARE * site_count))
    needed = np.concatenate([start["site"], network_sites(problem, site_count, context.monitor)])
    if not problem.has_fixed_count:
        needed = np.append(needed, keys[:1] if len(keys) else problem.any_site)
    subproblem = Subproblem(problem, sampler, target_stride, context.part(0.15, 0.3), needed, keys)
    context.monitor.log(f"Searching {subproblem.describe()}.")

    restarts, moves_per_sensor = budget.runs(problem, sampler, subproblem, start, sensor_count)
    moves = Moves.on(subproblem.sites, problem, site_stride, sampler.range_cells / 2, roams=True)
    context, links = context.part(0.3, 1), problem.links
    run = _Run(
        Landscape.of(problem, subproblem, moves),
        subproblem.poses_of(start),
        is_stacked,
        moves_per_sensor,
        may_relax=problem.min_spacing_m > 0 or links is not None,
        backbone=Backbone(problem, subproblem.sites, context.monitor) if links else None,
        columns=Columns.of(problem, subproblem) if moves.buys else None,
        work=max(budget.search_work, _LEAST_WORK) / restarts,
        context=context.detached(),
    )
    restart, outcomes = functools.partial(_restart, run), []
    for outcome, visits in context.workers.map(
        restart, range(restarts), restarts, context.monitor, subproblem.run_bytes
    ):
        context.stats.count(visits * MOVES_PER_VISIT, outcome.was_hurried)
        outcomes.append(outcome)
    outcomes.sort(key=lambda outcome: (-outcome.gain, outcome.spent))
    donors = [outcome.poses for outcome in outcomes[1:]] + [run.start]
    outcomes[0] = cross(problem, run.landscape, outcomes[0], donors, context.part(1, 1))
    return [subproblem.layout_of(outcome.poses) for outcome in outcomes], site_stride


def _restart(run: _Run, number: int, monitor: Monitor) -> tuple[Outcome, int]:
    """With the number of visits that it made."""
    generator = run.context.generator(run.moves_per_sensor, number)
    annealer = Annealer(run.landscape, generator, run.context.clock.share(1), monitor)
    # A run that relaxes the constraints does better, but may fail to meet them again.
    relaxes = run.may_relax and number % 2 == 0
    cooling = Cooling(run.moves_per_sensor, _HOT, _COLD, from_scratch=True, relaxes=relaxes)
    if not annealer.moves.buys:
        if run.is_start_stacked and number % 2:
            cooling = Cooling(run.moves_per_sensor, _UNSTACKING, _COLD)
        return cool(annealer, run.start, cooling), annealer.visits

    type_ids = annealer.moves.new_types
    # Some runs start from one type alone, so that no mix is taken for granted.
    first_types = type_ids[[number // 3 % len(type_ids)]] if number % 3 == 2 else type_ids
    kept = run.start if number % 3 == 1 else NO_POSES
    start = buy_greedily(annealer, buy_greedily(annealer, kept, first_types), type_ids)
    cooling = cooling._replace(moves_per_sensor=round((1 - _TRADING) * run.moves_per_sensor))
    best = cool(annealer, start, cooling, until=1 - _TRADING)
    if run.columns is not None:
        return exchange(annealer, best, run.columns, _TRADING * run.work), annealer.visits
    trades = round(_TRADING * run.moves_per_sensor / _SETTLING.moves_per_sensor)
    return trade(annealer, best, trades, _SETTLING, run.backbone), annealer.visits
