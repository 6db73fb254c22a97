"""The trade-off between cost and coverage: plans of rising size, each optimized for its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..domain.problem import Problem
from ..domain.results import Plan
from ..network.routing import network_of
from ..search.context import SearchContext
from ..search.exact_scoring import exact_figures, exact_percent
from ..search.layout import Layout, cost_of, sensors_of
from ..search.ranking import most_useful_first
from ..search.sampling import Sampler
from ..sensing.extras import SeenTwice
from .cost_grid import CostGrid
from .optimizer import Place
from .pruning import without_spare_relays

_PLANS = 10
# Up to this many sizes, every one gets a plan.
_MOST_PLANS = 12
# Of the chosen plan's work, for each other one. They are smaller, and so need less.
_WORK_SHARE = 0.25


def smaller_layouts(
    problem: Problem, sampler: Sampler, place: Place, chosen: Layout, context: SearchContext
) -> list[Layout]:
    """For sizes in even steps, from the least that can be of use up to that of `chosen`."""
    scale = CostGrid(problem)
    lacking = max(problem.model.redundancy - len(problem.existing_on_terrain), 1)
    least, most = scale.least * lacking, scale.size_of(chosen)
    count = most - least + 1 if most - least < _MOST_PLANS else _PLANS
    sizes = np.linspace(least, most, max(count, 0)).round().astype(int)[:-1].tolist()
    layouts = []
    for done, size in enumerate(sizes):
        if context.is_out_of_time():
            break
        part = context.part(done / len(sizes), (done + 1) / len(sizes), quiet=True)
        smaller = scale.problem_of(size)
        layout = place(smaller, sampler, replace(part, work_share=_WORK_SHARE))
        layouts.append(without_spare_relays(smaller, layout))
    return layouts


def unbeaten(
    problem: Problem, chosen: Layout, smaller: list[Layout], context: SearchContext
) -> Layout:
    """`chosen`, unless one of the smaller plans meets the goal as well."""
    goal = problem.goal
    if goal.budget is None and goal.target_percent is None:
        return chosen
    layouts = [*smaller, chosen]
    percents = [exact_percent(problem, layout, context) for layout in layouts]
    enough = min(max(percents), goal.target_percent or 100)
    scale = CostGrid(problem)
    good = [
        (layout, percent) for layout, percent in zip(layouts, percents) if percent >= enough - 1e-9
    ]
    return min(good, key=lambda each: (scale.size_of(each[0]), -each[1]))[0]


def front_of(
    problem: Problem, sampler: Sampler, layouts: list[Layout], context: SearchContext
) -> list[Plan]:
    """Cheapest first. The last of `layouts` is the chosen one, and keeps its order."""
    scale, plans = CostGrid(problem), []
    for layout in filter(len, layouts):
        if layout is not layouts[-1]:
            layout = most_useful_first(problem, sampler, layout, context)
        plans.append((scale.size_of(layout), _plan_of(problem, layout, context)))
    front, best_percent = [], context.stats.existing_percent
    for _, plan in sorted(plans, key=lambda each: (each[0], -each[1].percent)):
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
