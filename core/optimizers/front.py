"""The trade-off between cost and coverage: plans of rising size, each optimized for its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..domain.options import Effort
from ..domain.problem import Problem
from ..domain.results import Plan
from ..network.routing import network_of
from ..search.context import SearchContext
from ..search.exact_scoring import exact_figures
from ..search.layout import Layout, cost_of, sensors_of
from ..search.ranking import most_useful_first
from ..sensing.extras import SeenTwice
from .frontier import Frontier, Trial

_PLANS = 10
# Up to this many sizes, every one gets a plan.
_MOST_PLANS = 12
# Of the work of the next lesser effort, for each plan. It adapts the one above, on the same sites.
_WORK_SHARE = 0.5


def fill_front(frontier: Frontier, chosen: Layout, context: SearchContext) -> list[Trial]:
    """Plans in even steps, from the least that can be of use up to `chosen`, which is last."""
    problem, grid, top = frontier.problem, frontier.grid, frontier.add(chosen)
    lacking = max(problem.model.redundancy - len(problem.existing_on_terrain), 1)
    least = grid.least * lacking
    count = top.size - least + 1 if top.size - least < _MOST_PLANS else _PLANS
    sizes = np.linspace(least, top.size, max(count, 0)).round().astype(int)[-2::-1].tolist()
    effort = Effort(max(context.options.effort - 1, Effort.QUICK))
    for done, size in enumerate(sizes):
        if context.is_out_of_time():
            break
        part = context.at(effort).part(done / len(sizes), (done + 1) / len(sizes), quiet=True)
        frontier.search(size, replace(part, work_share=_WORK_SHARE, adapts=True))
    known = frontier.undominated()
    within = ([each for each in known if each.size <= size][-1:] for size in sizes[::-1])
    return [*dict.fromkeys(each for found in within for each in found), top]


def unbeaten(problem: Problem, trials: list[Trial]) -> list[Trial]:
    """Up to the last, unless a smaller plan meets the goal as well."""
    goal, wanted = problem.goal, max(each.score for each in trials)
    if goal.budget is None and goal.target_percent is None:
        return trials
    wanted = wanted._replace(percent=min(wanted.percent, goal.target_percent or 100))
    return trials[: 1 + [each.score.reaches(wanted) for each in trials].index(True)]


def front_of(frontier: Frontier, layouts: list[Layout], context: SearchContext) -> list[Plan]:
    """Cheapest first. The last of `layouts` is the chosen one, and keeps its order."""
    problem, front, best_percent = frontier.problem, [], context.stats.existing_percent
    for layout in filter(len, layouts):
        if layout is not layouts[-1]:
            layout = most_useful_first(problem, frontier.sampler, layout, context)
        plan = _plan_of(problem, layout, context)
        if plan.percent > best_percent:
            front.append(plan)
            best_percent = plan.percent
    return front


def _plan_of(problem: Problem, layout: Layout, context: SearchContext) -> Plan:
    figures = exact_figures(problem, layout, context, extras=[SeenTwice])
    sensors, max_load = sensors_of(problem, layout), None
    if problem.links is not None:
        nodes, links = problem.existing_on_terrain + sensors, problem.links
        max_load = network_of(
            problem.terrain, nodes, links, problem.model, context.workers, context.monitor
        ).max_load
    twice_percent = figures.twice_percent or 0.0
    return Plan(sensors, cost_of(problem, layout), figures.percent, twice_percent, max_load)
