"""The Automatic method: simulated annealing with incremental scoring, from coarse to fine.

1. Independent runs explore many sites, against sampled targets.
2. The best of them are refined on the sites round each sensor, against finer targets.
3. Azimuths and tilts are polished on the exact model.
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
from ...search.exact_scoring import exact_score
from ...search.layout import NO_POSES, Layout, cost_of, new_layout
from ...search.ranking import estimate_gains, fine_stride
from ...search.sampling import Sampler, describe_stride
from ..optimizer import Feature, Optimizer
from .cooling import Cooling
from .explore import explore
from .moves import shares_masts
from .polish import polish, without_filming
from .refine import Round, refine
from .work_budget import BY_EFFORT, WorkBudget

# Temperatures for refining, as shares of the mean gain of a sensor: too low to undo a layout.
_WARM, _FROZEN = 0.003, 2e-5
# So many times the finalists are judged on fine targets, as the coarse ones rank only roughly.
_SHORTLIST = 3
# Past this, refining would take its full time for the third decimal.
_SATURATED_PERCENT = 99.995
# Refining wins at most about this share of what is missing, and an estimate is this far out.
_MOST_REFINED, _ESTIMATE_POINTS = 0.4, 0.1
# Of an effort's share, for the layout that is stacked.
_STACKS_SHARE = 0.25
# A first guess at a plan's size covers the area at most this many times over.
_MOST_OVERLAP = 10


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    """For a redundancy K, it starts from a good layout of a K-th of the sensors, taken K times."""
    (start, count), redundancy = _start(problem, sampler, context), problem.model.redundancy
    is_stacked = 1 < redundancy <= count and problem.has_fixed_count and shares_masts(problem)
    if not is_stacked or context.adapts or problem.model.min_crossing_deg is not None:
        return _search(problem, sampler, start, count, context)
    singly = problem.with_goal(Goal(count // redundancy), replace(problem.model, redundancy=1))
    part = replace(context.part(0, _STACKS_SHARE, quiet=True), stats=Statistics(), start=NO_POSES)
    few = _search(singly, sampler, start[: singly.sensor_count], singly.sensor_count, part)
    context.stats.count(part.stats.evaluations, part.stats.was_hurried)
    stacks, context = np.resize(few, count), context.part(_STACKS_SHARE, 1)
    if not is_allowed(problem, stacks):
        return _search(problem, sampler, start, count, context)
    found = _search(problem, sampler, stacks, count, replace(context, start=NO_POSES), True)
    return max(found, stacks, key=lambda layout: exact_score(problem, layout, context.part(1, 1)))


OPTIMIZER = Optimizer(Method.AUTOMATIC, place, supports=frozenset(Feature), takes_start=True)


def _search(
    problem: Problem,
    sampler: Sampler,
    start: Layout,
    count: int,
    context: SearchContext,
    is_stacked: bool = False,
) -> Layout:
    budget = BY_EFFORT[Effort(context.options.effort)].part(context.work_share)
    # The short searches for a cheapest plan could not earn back the work.
    if len(problem.catalogue.sensor_ids) > 1 and context.work_share == 1:
        budget = budget.for_mixing()
    exploring = context.part(0, 0.61)
    layouts, site_stride = explore(problem, sampler, start, count, budget, exploring, is_stacked)
    finalists = budget.finalists(problem, sampler, count)
    layouts = layouts[: _SHORTLIST * finalists]
    layouts, percent = _best_first(problem, sampler, layouts, context.part(0.61, 0.63))
    if len(layouts[0]) == 0:
        return NO_POSES
    rounds = budget.rounds(problem, sampler, site_stride, count)
    if _is_hopeless(percent, _MOST_REFINED * (100 - percent), context):
        return without_filming(problem, layouts[0])
    rounds = [] if _is_enough(problem, percent, context) else rounds
    best = _refine(
        problem, sampler, layouts[:finalists], percent, rounds, budget, context.part(0.63, 0.95)
    )
    return polish(problem, best, context.part(0.95, 1))


def _is_hopeless(estimated_percent: float, to_win_points: float, context: SearchContext) -> bool:
    """Whether refining and polishing could not make it enough."""
    most_percent = estimated_percent + to_win_points + _ESTIMATE_POINTS
    return context.enough_percent is not None and most_percent < context.enough_percent


def _is_enough(problem: Problem, estimated_percent: float, context: SearchContext) -> bool:
    """With crisp edges, a cell that the sample misses may still be won."""
    if estimated_percent >= (context.enough_percent or 100) + _ESTIMATE_POINTS:
        return True
    return not problem.model.crisp and estimated_percent >= _SATURATED_PERCENT


def _start(problem: Problem, sampler: Sampler, context: SearchContext) -> tuple[Layout, int]:
    """An allowed layout, and about how many sensors the plan will have."""
    if problem.has_fixed_count:
        keys = feasible_sites(problem, context.monitor)
        if len(keys) < problem.sensor_count:
            raise infeasible_error(problem, len(keys))
        return new_layout(keys), len(keys)
    goal, offers = problem.goal, problem.catalogue.sensor_offers
    share_in_view = statistics.mean(sampler.share_in_view(offer.kind) for offer in offers)
    count = _MOST_OVERLAP * problem.model.redundancy / share_in_view
    mean_cost = statistics.mean(offer.cost for offer in offers)
    if len(context.start) and (spent := cost_of(problem, context.start)):
        mean_cost = spent / len(context.start)
    if goal.budget is not None and mean_cost > 0:
        count = min(count, round(goal.budget / mean_cost, 6))
    return NO_POSES, max(int(min(count, goal.sensor_count or count)), 1)


def _refine(
    problem: Problem,
    sampler: Sampler,
    finalists: list[Layout],
    percent: float,
    rounds: list[tuple[int, int]],
    budget: WorkBudget,
    context: SearchContext,
) -> Layout:
    """Each round looks at sites closer together, and drops the worst of the finalists.

    The best of them covers about `percent`.
    """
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
        before_percent = percent
        refined, percent = _best_first(problem, sampler, refined, part.part(0.95, 1))
        finalists = refined[: max(len(finalists) * 2 // 3, 1)]
        # Each round wins less than the last, and all that follow about as much together.
        is_hopeless = _is_hopeless(percent, percent - before_percent, context)
        if is_hopeless or _is_enough(problem, percent, context):
            break
    return finalists[0]


def _best_first(
    problem: Problem, sampler: Sampler, layouts: list[Layout], context: SearchContext
) -> tuple[list[Layout], float]:
    """With the best's coverage. Judged on fine targets, as a search flatters itself on its own."""
    layouts = list({layout.tobytes(): layout for layout in layouts}.values())
    merits, gains = estimate_gains(problem, sampler, layouts, context).T
    costs = [cost_of(problem, layout) for layout in layouts]
    order = np.lexsort((costs, -(merits if problem.has_fixed_count else merits.round(6))))
    context.found(layouts[order[0]], gains[order[0]], milestone=True)
    percent = context.stats.existing_percent + 100 * gains[order[0]]
    return [layouts[index] for index in order], percent
