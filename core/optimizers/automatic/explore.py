"""Independent annealing runs over the whole area."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from ...domain.model import Model
from ...domain.problem import FEW_SITES, Problem
from ...domain.sites import Keys
from ...runtime.monitor import Monitor
from ...search.context import SearchContext
from ...search.filming import private_matrix
from ...search.layout import NO_POSES, Layout
from ...search.network_sites import network_sites
from ...search.sampling import Sampler
from ...search.site_selection import spread_sites
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import VisibilityMatrix
from .annealer import MOVES_PER_VISIT, Annealer, SearchSpace
from .backbone import Backbone
from .cooling import Cooling, Outcome, cool
from .crossover import cross
from .gain_table import Columns
from .moves import Moves
from .ruin_recreate import fitted, insert_greedily, ruin_and_recreate
from .shortlist import KEPT_SHARE, best_of_area, is_worth_screening
from .table_recreate import recreate_by_table
from .work_budget import WorkBudget

# Temperatures, as shares of the mean gain of a sensor. At the first, sensors roam but still
# hold good sites; at the last, they only tune their aim.
_HOT, _COLD = 0.04, 5e-4
# Where there is a choice of what to buy, this share of the moves goes to ruin and recreate.
_RECREATING = 0.7
# With a fixed count it pays only among few sites, where a gain table makes it cheap.
_FIXED_COUNT_RECREATING = 0.3
# Among the few good sites that screening leaves, this share of that is enough.
_SCREENED_WORK = 0.2
# Stacks of sensors stay together at this temperature, unless it pays to part.
_UNSTACKING = 0.012
# A search makes do with the last one's sites if those are this share of what it wants.
_NEARLY, _SHARED = 0.6, "sites"
# After recreating: warm enough for neighbours to make room, and no more.
_SETTLING = Cooling(moves_per_sensor=400, hottest=0.015, coldest=1e-3)


class _Run(NamedTuple):
    """What all restarts start from."""

    space: SearchSpace
    buying: SearchSpace  # the same, where sensors may come and go
    start: Layout
    known: Layout  # the last plan, which may not fit the goal
    adapts: bool
    is_start_stacked: bool
    moves_per_sensor: int
    may_relax: bool
    backbone: Backbone | None
    columns: Columns | None
    work: float
    context: SearchContext


class _Sites(NamedTuple):
    """A subproblem that later searches of the job may use, and what it was made for."""

    subproblem: Subproblem
    model: Model
    target_stride: int
    site_count: int
    site_stride: int
    private: VisibilityMatrix | None = None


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
    needed = np.concatenate([start["site"], context.start["site"]])
    sites = _sites_for(problem, sampler, needed, sensor_count, budget, context.part(0, 0.3))
    subproblem, context, links = sites.subproblem, context.part(0.3, 1), problem.links
    context.monitor.log(f"Searching {subproblem.describe()}.")

    typical = context.start if len(context.start) else start
    restarts, moves_per_sensor = budget.runs(problem, sampler, subproblem, typical, sensor_count)
    moves, buying = (
        Moves.on(subproblem.sites, problem, sites.site_stride, sampler.range_cells / 2, True, buys)
        for buys in (False, True)
    )
    space = SearchSpace.of(
        problem, subproblem, moves, private=sites.private, least_gain=sampler.least_gain
    )
    is_few, is_screened = len(problem.sites) < FEW_SITES, is_worth_screening(problem, sampler)
    work = budget.search_work * (_SCREENED_WORK if is_screened and not moves.buys else 1)
    run = _Run(
        space,
        space._replace(moves=buying),
        subproblem.poses_of(start),
        subproblem.poses_of(context.start),
        context.adapts,
        is_stacked,
        moves_per_sensor,
        may_relax=problem.min_spacing_m > 0 or links is not None,
        backbone=Backbone(problem, subproblem.sites, context.monitor) if links else None,
        columns=Columns.of(problem, subproblem) if moves.buys or is_few or is_screened else None,
        work=work / restarts,
        context=context.detached(),
    )
    restart, outcomes = functools.partial(_restart, run), []
    for outcome, visits in context.workers.map(
        restart, range(restarts), restarts, context.monitor, subproblem.run_bytes
    ):
        context.stats.count(visits * MOVES_PER_VISIT, outcome.was_hurried)
        outcomes.append(outcome)
    outcomes.sort(key=lambda outcome: (-outcome.gain, outcome.spent))
    donors = [outcome.poses for outcome in outcomes[1:]] + [run.known]
    outcomes[0] = cross(run.space, outcomes[0], donors, context.part(1, 1))
    return [subproblem.layout_of(outcome.poses) for outcome in outcomes], sites.site_stride


def _sites_for(
    problem: Problem,
    sampler: Sampler,
    needed: Keys,
    sensor_count: int,
    budget: WorkBudget,
    context: SearchContext,
) -> _Sites:
    """Those of the last search and the `needed` ones, unless this search wants far more."""
    target_stride, site_count = budget.sampling(problem, sampler, sensor_count)
    site_count = min(site_count, len(problem.sites))
    last: _Sites | None = context.shared.pop(_SHARED, None)
    is_apt = last and last.model == problem.model and last.target_stride <= target_stride
    if last and is_apt and _NEARLY * site_count <= last.site_count:
        sites, built = last, len(last.subproblem.sites)
        sites.subproblem.widen(problem, needed, context)
    else:
        last, built = None, 0
        keys, site_stride = spread_sites(problem, sampler, site_count)
        wanted = site_count
        if is_worth_screening(problem, sampler) and len(keys) and not context.clock.is_up():
            keys = best_of_area(
                problem, sampler, keys, context.workers, context.part(0, 0.5).monitor
            )
            wanted = max(len(keys), round(KEPT_SHARE * site_count))
        needed = np.concatenate([needed, network_sites(problem, wanted, context.monitor)])
        needed = np.append(needed, keys[:1] if len(keys) else problem.any_site)
        subproblem = Subproblem(problem, sampler, target_stride, context.part(0.5, 1), needed, keys)
        sites = _Sites(subproblem, problem.model, target_stride, site_count, site_stride)
    if len(sites.subproblem.sites) > built:
        sites = sites._replace(
            private=private_matrix(problem, sites.subproblem, context.part(1, 1))
        )
    context.shared[_SHARED] = sites
    return sites


def _restart(run: _Run, number: int, monitor: Monitor) -> tuple[Outcome, int]:
    """With the number of visits that it made."""
    generator = run.context.generator(run.moves_per_sensor, number, len(run.known))
    clock = run.context.clock.share(1)
    annealer, buyer = (Annealer(each, generator, clock, monitor) for each in run[:2])
    # A run that relaxes the constraints does better, but may fail to meet them again.
    relaxes = run.may_relax and number % 2 == 0
    cooling = Cooling(run.moves_per_sensor, _HOT, _COLD, from_scratch=True, relaxes=relaxes)
    type_ids = buyer.moves.new_types
    if not annealer.moves.buys:
        start = fitted(buyer, run.known) if len(run.known) else NO_POSES
        is_whole = len(start) == len(run.start)
        if (run.is_start_stacked and number % 2) or (run.adapts and is_whole):
            cooling = Cooling(run.moves_per_sensor, _UNSTACKING, _COLD)
        start = start if is_whole else run.start
        if run.columns is None or relaxes:
            return cool(annealer, start, cooling), annealer.visits
        moves = round((1 - _FIXED_COUNT_RECREATING) * run.moves_per_sensor)
        best = cool(
            annealer, start, cooling._replace(moves_per_sensor=moves), 1 - _FIXED_COUNT_RECREATING
        )
        best = recreate_by_table(buyer, best, run.columns, _FIXED_COUNT_RECREATING * run.work)
        return best, annealer.visits + buyer.visits

    # Some runs start from one type alone, so that no mix is taken for granted.
    if run.adapts or number % 3 == 1:
        start = fitted(buyer, run.known)
    elif number % 3 == 2:
        start = insert_greedily(buyer, NO_POSES, type_ids[[number // 3 % len(type_ids)]])
    else:
        start = NO_POSES
    start = insert_greedily(buyer, start, type_ids)
    if run.adapts:
        cooling = Cooling(run.moves_per_sensor, _UNSTACKING, _COLD)
    cooling = cooling._replace(moves_per_sensor=round((1 - _RECREATING) * run.moves_per_sensor))
    best = cool(buyer, start, cooling, until=1 - _RECREATING)
    if run.columns is not None:
        return recreate_by_table(buyer, best, run.columns, _RECREATING * run.work), buyer.visits
    steps = round(_RECREATING * run.moves_per_sensor / _SETTLING.moves_per_sensor)
    return ruin_and_recreate(buyer, best, steps, _SETTLING, run.backbone), buyer.visits
