"""The Automatic method: simulated annealing with incremental scoring, from coarse to fine.

1. A draft on few sites gives a usable answer at once.
2. Independent runs explore many sites, against sampled targets.
3. The best of them are refined on the sites round each sensor, against finer targets.
4. Azimuths and tilts are polished on the exact model.
"""

from __future__ import annotations

import statistics
from dataclasses import replace

import numpy as np

from ...domain.goal import Goal
from ...domain.options import Effort, Method
from ...domain.problem import Problem
from ...search.constraints.packing import feasible_sites, infeasible_error
from ...search.constraints.registry import is_allowed
from ...search.context import SearchContext, Statistics
from ...search.exact_scoring import exact_percent
from ...search.layout import NO_POSES, Layout, cost_of, new_layout
from ...search.ranking import estimate_gain, fine_stride
from ...search.sampling import Sampler, describe_stride
from ..optimizer import Feature, Optimizer
from .cooling import Cooling
from .explore import explore
from .moves import shares_masts
from .polish import polish
from .refine import Round, refine
from .work_budget import BY_EFFORT, DRAFT, WorkBudget

# Temperatures for refining, as shares of the mean gain of a sensor: too low to undo a layout.
_WARM, _FROZEN = 0.003, 2e-5
# So many times the finalists are judged on fine targets, as the coarse ones rank only roughly.
_SHORTLIST = 3
# Of the progress bar: the draft's share, and that of each effort beside the next.
_DRAFT_SHARE, _STEP_SHARE = 0.03, 0.12
# With soft edges, what further effort could add to this would not show in any figure.
_ALL_BUT_PERCENT = 99.999
# Past this, refining would take its full time for the third decimal.
_SATURATED_PERCENT = 99.995
# Of an effort's share, for the layout that is stacked.
_STACKS_SHARE = 0.25
# A first guess at a plan's size covers the area at most this many times over.
_MOST_OVERLAP = 10


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    """Each effort starts from the result of the one below it, and so never does worse."""
    start, count = _start(problem, sampler, context)
    # The draft is all that there is if time runs out, so it may use all of it.
    drafting = context.part(0, _DRAFT_SHARE, quiet=True).with_clock(context.clock)
    best = explore(problem, sampler, start, count, DRAFT, drafting)[0][0]
    if context.is_out_of_time():
        return best
    best = _best_first(problem, sampler, [best], context.part(_DRAFT_SHARE, _DRAFT_SHARE))[0][0]

    efforts = list(Effort)[: context.options.effort + 1]
    efforts = efforts if context.work_share == 1 else efforts[-1:]
    ends = np.geomspace(_STEP_SHARE ** (len(efforts) - 1), 1, len(efforts))
    ends, best_merit = _DRAFT_SHARE + (1 - _DRAFT_SHARE) * ends, (-1.0, 0.0)
    for effort, since, until in zip(efforts, [_DRAFT_SHARE, *ends], ends):
        if context.is_out_of_time() or covers_all(problem, best_merit[0]):
            break
        budget = BY_EFFORT[effort].part(context.work_share)
        # A lesser effort takes the time that it would take alone.
        part = context.part(since, until).with_clock(context.clock.share(1))
        found = _layouts_at(problem, sampler, best, effort == efforts[0], count, budget, part)
        if len(efforts) == len(found) == 1:
            return found[0]
        for layout in found:
            merit = _percent(problem, sampler, layout, part.part(1, 1)), -cost_of(problem, layout)
            best, best_merit = (layout, merit) if merit > best_merit else (best, best_merit)
    return best


OPTIMIZER = Optimizer(Method.AUTOMATIC, place, supports=frozenset(Feature))


def _layouts_at(
    problem: Problem,
    sampler: Sampler,
    start: Layout,
    is_draft: bool,
    count: int,
    budget: WorkBudget,
    context: SearchContext,
) -> list[Layout]:
    """For a redundancy K, also a good layout of a K-th of the sensors, taken K times."""
    redundancy, count = problem.model.redundancy, len(start) or count
    # A start that is refined already would pass better layouts that are not yet.
    rivals = [start] * is_draft
    if 1 < redundancy <= count and problem.has_fixed_count and shares_masts(problem):
        singly = problem.with_goal(Goal(count // redundancy), replace(problem.model, redundancy=1))
        part, context = context.part(0, _STACKS_SHARE, quiet=True), context.part(_STACKS_SHARE, 1)
        part = replace(part, stats=Statistics())
        few = start[: singly.sensor_count]
        stacks = np.resize(_search(singly, sampler, few, [], len(few), budget, part), count)
        context.stats.count(part.stats.evaluations, part.stats.was_hurried)
        if is_allowed(problem, stacks):
            return [_search(problem, sampler, stacks, rivals, count, budget, context, True), stacks]
    return [_search(problem, sampler, start, rivals, count, budget, context)]


def _search(
    problem: Problem,
    sampler: Sampler,
    start: Layout,
    rivals: list[Layout],
    count: int,
    budget: WorkBudget,
    context: SearchContext,
    is_stacked: bool = False,
) -> Layout:
    exploring = context.part(0, 0.61)
    layouts, site_stride = explore(problem, sampler, start, count, budget, exploring, is_stacked)
    finalists = budget.finalists(problem, sampler, count)
    layouts = layouts[: _SHORTLIST * finalists] + rivals
    layouts, percent = _best_first(problem, sampler, layouts, context.part(0.61, 0.63))
    if len(layouts[0]) == 0:
        return NO_POSES
    rounds = (
        []
        if _is_saturated(problem, percent)
        else budget.rounds(problem, sampler, site_stride, count)
    )
    best = _refine(problem, sampler, layouts[:finalists], rounds, budget, context.part(0.63, 0.95))
    return polish(problem, best, context.part(0.95, 1))


def _percent(problem: Problem, sampler: Sampler, layout: Layout, context: SearchContext) -> float:
    """Exact, but for a signal, whose exact maps would take longer than the search."""
    if problem.model.signal is None:
        return exact_percent(problem, layout, context)
    return context.stats.existing_percent + 100 * estimate_gain(problem, sampler, layout, context)


def covers_all(problem: Problem, percent: float) -> bool:
    return Goal(1, target_percent=100 if problem.model.crisp else _ALL_BUT_PERCENT).is_reached_by(
        percent
    )


def _is_saturated(problem: Problem, estimated_percent: float) -> bool:
    """With crisp edges, a cell that the sample misses may still be won."""
    return not problem.model.crisp and estimated_percent >= _SATURATED_PERCENT


def _start(problem: Problem, sampler: Sampler, context: SearchContext) -> tuple[Layout, int]:
    """An allowed layout, and about how many sensors the plan will have."""
    if problem.has_fixed_count:
        keys = feasible_sites(problem, context.monitor)
        if len(keys) < problem.sensor_count:
            raise infeasible_error(problem, len(keys))
        return new_layout(keys), len(keys)
    goal, offers = problem.goal, problem.catalogue.sensor_offers
    view_cells = statistics.mean(
        sampler.cells_within(sampler.range_cells_of(o.kind)) * o.kind.hfov_deg / 360 for o in offers
    )
    count = _MOST_OVERLAP * problem.model.redundancy * sampler.watched_cells / view_cells
    mean_cost = statistics.mean(offer.cost for offer in offers)
    if goal.budget is not None and mean_cost > 0:
        count = min(count, round(goal.budget / mean_cost, 6))
    return NO_POSES, max(int(min(count, goal.sensor_count or count)), 1)


def _refine(
    problem: Problem,
    sampler: Sampler,
    finalists: list[Layout],
    rounds: list[tuple[int, int]],
    budget: WorkBudget,
    context: SearchContext,
) -> Layout:
    """Each round looks at sites closer together, and drops the worst of the finalists."""
    cooling = Cooling(budget.refining_moves_per_sensor, _WARM, _FROZEN)
    finalists = [layout for layout in finalists if len(layout)]
    if rounds:
        context.monitor.log(
            f"Refining on closer sites, with {describe_stride(fine_stride(sampler))}."
        )
    for number, (stride, radius) in enumerate(rounds):
        if context.is_out_of_time():
            break
        part = context.part(number / len(rounds), (number + 1) / len(rounds))
        plan = Round(number, stride, radius, fine_stride(sampler), cooling)
        refined = refine(problem, sampler, finalists, plan, part.part(0, 0.95))
        if stride == 1 and all(map(np.array_equal, refined, finalists)):
            break
        refined, percent = _best_first(problem, sampler, refined, part.part(0.95, 1))
        finalists = refined[: max(len(finalists) * 2 // 3, 1)]
        if _is_saturated(problem, percent):
            break
    return finalists[0]


def _best_first(
    problem: Problem, sampler: Sampler, layouts: list[Layout], context: SearchContext
) -> tuple[list[Layout], float]:
    """With the best's coverage. Judged on fine targets, as a search flatters itself on its own."""
    layouts = list({layout.tobytes(): layout for layout in layouts}.values())
    parts = (context.part(i / len(layouts), (i + 1) / len(layouts)) for i in range(len(layouts)))
    gains = np.array([estimate_gain(problem, sampler, *each) for each in zip(layouts, parts)])
    costs = [cost_of(problem, layout) for layout in layouts]
    order = np.lexsort((costs, -(gains if problem.has_fixed_count else gains.round(6))))
    context.found(layouts[order[0]], gains[order[0]], milestone=True)
    percent = context.stats.existing_percent + 100 * gains[order[0]]
    return [layouts[index] for index in order], percent
