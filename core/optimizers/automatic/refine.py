"""Improves good layouts by a cool search of the sites round each sensor."""

from __future__ import annotations

import functools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.sites import Keys
from ...domain.window import Window
from ...runtime.monitor import Monitor
from ...runtime.workers import Workers
from ...search.context import SearchContext, Statistics
from ...search.filming import private_matrix
from ...search.groups import Group, cut_into_groups, in_waves, window_of
from ...search.layout import Layout, cost_of
from ...search.sampling import Sampler
from ...search.site_selection import sites_in
from ...search.subproblem import Subproblem
from .annealer import MOVES_PER_VISIT, Annealer, SearchSpace
from .climb import climb
from .cooling import Cooling, cool
from .moves import Moves
from .shortlist import is_worth_screening

# Of one group's visibility matrix: 120 MB.
_GROUP_ENTRIES = 12e6
# A group that climbs keeps each sensor's footprint, and each step passes over all of its cells.
_CLIMBING_SENSORS, _CLIMBING_CELLS = 8, 4e6


class Round(NamedTuple):
    """Sites are taken every `site_stride` cells, up to `radius` strides from each sensor."""

    number: int
    site_stride: int
    radius: int
    target_stride: int
    cooling: Cooling


class _Task(NamedTuple):
    layout_number: int
    layout: Layout
    group: Group
    reserved: float  # of the budget, for the groups that are searched at the same time


def refine(
    problem: Problem, sampler: Sampler, layouts: list[Layout], plan: Round, context: SearchContext
) -> list[Layout]:
    """Groups that cannot affect each other are searched at the same time."""
    layouts = [layout.copy() for layout in layouts]
    waves = [_waves(problem, sampler, layout, plan, context) for layout in layouts]
    wave_count = max(map(len, waves))
    for wave in range(wave_count):
        if context.is_out_of_time():
            break
        part = context.part(wave / wave_count, (wave + 1) / wave_count)
        tasks = [
            _Task(number, layout.copy(), group, _unspent(problem, layout) * (1 - 1 / len(groups)))
            for number, layout in enumerate(layouts)
            for groups in waves[number][wave : wave + 1]
            for group in groups
        ]
        # A lone group has the workers to itself, for its matrix.
        outer, inner = (
            (Workers(), context.workers) if len(tasks) == 1 else (context.workers, Workers())
        )
        own_context = replace(part.detached(), workers=inner)
        search = functools.partial(_search_group, problem, sampler, plan, own_context)
        results = outer.map(search, tasks, len(tasks), part.monitor)
        for task, (moved, stats) in zip(tasks, results):
            layouts[task.layout_number][task.group] = moved
            context.stats.count(stats.evaluations, stats.was_hurried)
    return layouts


def _unspent(problem: Problem, layout: Layout) -> float:
    budget = problem.goal.budget
    return 0.0 if budget is None else max(budget - cost_of(problem, layout), 0.0)


def _waves(
    problem: Problem, sampler: Sampler, layout: Layout, plan: Round, context: SearchContext
) -> list[list[Group]]:
    sites = problem.site_records(layout["site"])
    sites_per_sensor = (2 * plan.radius + 1) ** 2 * min(plan.site_stride, 2)
    entries = sites_per_sensor * 1.5 * sampler.cells_per_view / plan.target_stride**2
    angle = context.generator(plan.number).uniform(0, math.pi / 2)
    most = math.ceil(_GROUP_ENTRIES / entries), math.inf
    if is_worth_screening(problem, sampler):
        most = _CLIMBING_SENSORS, _CLIMBING_CELLS
    groups = cut_into_groups(problem, sites, *most, angle)
    if problem.links is not None:
        # Moves anywhere can together cut a route.
        return [[group] for group in groups]
    influences = [_influence(problem, _roaming(window_of(sites[g]), plan)) for g in groups]
    return [[groups[index] for index in wave] for wave in in_waves(influences)]


def _roaming(window: Window, plan: Round) -> Window:
    """Where sensors that stand in `window` may go."""
    cells = plan.radius * plan.site_stride + plan.site_stride // 2
    return window.padded(cells, cells)


def _influence(problem: Problem, window: Window) -> Window:
    """What sensors in `window` can see, or keep other sensors out of."""
    reach_m = max(problem.longest_reach_m, problem.min_spacing_m)
    return window.padded(*problem.reach_cells(reach_m)).padded(1, 1)


def _search_group(
    problem: Problem,
    sampler: Sampler,
    plan: Round,
    context: SearchContext,
    task: _Task,
    monitor: Monitor,
) -> tuple[Layout, Statistics]:
    free = task.layout[task.group]
    if context.clock.is_up():
        return free, Statistics(was_hurried=True)
    context = replace(context, monitor=monitor, stats=Statistics())
    if is_worth_screening(problem, sampler):
        climbed = climb(problem, task.layout, task.group, plan.site_stride, context)
        return climbed[task.group], context.stats
    sites = problem.site_records(task.layout["site"])
    own = sites[task.group]
    around = _influence(problem, _influence(problem, _roaming(window_of(own), plan)))
    is_fixed = around.holds_each(sites["row"], sites["col"])
    is_fixed[task.group] = False
    fixed = task.layout[is_fixed]

    patches = [_nearby_sites(problem, site, plan) for site in own]

    def wanted(keys: Keys) -> NDArray[np.bool_]:
        """A sensor keeps its type here, so only that type needs rows round it."""
        marks = np.zeros((len(keys), len(problem.catalogue)), bool)
        for type_id, patch in zip(free["type"], patches):
            marks[:, type_id] |= np.isin(keys, patch)
        return marks

    part, nearby = context.part(0, 0.85), np.concatenate(patches)
    subproblem = Subproblem(
        problem, sampler, plan.target_stride, part, own["key"], nearby, fixed, wanted
    )
    longest_cells = plan.radius * plan.site_stride
    moves = Moves.on(subproblem.sites, problem, plan.site_stride, longest_cells, roams=False)
    others = np.delete(task.layout, task.group)
    private = private_matrix(problem, subproblem, context.part(0.85, 0.85))
    space = SearchSpace.of(problem, subproblem, moves, others, task.reserved, private)
    generator = context.generator(plan.number, task.layout_number, int(task.group[0]))
    rest = context.part(0.85, 1)
    annealer = Annealer(space, generator, rest.clock, rest.monitor)
    outcome = cool(annealer, subproblem.poses_of(free), plan.cooling)
    context.stats.count(annealer.visits * MOVES_PER_VISIT, outcome.was_hurried)
    return subproblem.layout_of(outcome.poses), context.stats


def _nearby_sites(problem: Problem, site: np.void, plan: Round) -> Keys:
    """With the site itself."""
    patch = _roaming(Window.of_cell(int(site["row"]), int(site["col"])), plan)
    return np.append(sites_in(problem, patch, plan.site_stride), site["key"])
