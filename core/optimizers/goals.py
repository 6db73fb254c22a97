"""Takes a method to a problem's goal: the most coverage for a limit, or the least cost."""

from __future__ import annotations

from dataclasses import replace

from ..domain.problem import Problem
from ..search.context import SearchContext
from ..search.exact_scoring import exact_percent
from ..search.layout import Layout, count_of
from ..search.sampling import Sampler
from .cheapest import Trials, place_cheapest
from .optimizer import Finish, Place
from .pruning import without_spare_relays, without_spares
from .single_types import no_worse_than_one_type

# Of the progress bar: where the search ends, and the one for single types. Saving money follows.
_SEARCH, _SINGLE_TYPES = 0.65, 0.9


def meet_goal(
    problem: Problem, sampler: Sampler, place: Place, finish: Finish, context: SearchContext
) -> Layout:
    """`finish` has the last word on the layout, before any warning of what it lacks."""
    if problem.goal.target_percent is not None:
        return place_cheapest(problem, sampler, place, finish, context)
    if problem.has_fixed_count:
        return finish(place(problem, sampler, context))
    layout = place(problem, sampler, context.part(0, _SEARCH).with_clock(context.clock))
    if problem.goal.budget is not None:
        part = context.part(_SEARCH, _SINGLE_TYPES)
        layout = no_worse_than_one_type(problem, place, layout, part)
    layout = without_spare_relays(problem, layout)
    if problem.goal.budget is not None:
        part = context.part(_SINGLE_TYPES, 1)
        layout = _cheapest_of_equals(problem, sampler, place, layout, part)
    layout = finish(layout)
    _warn_if_short(problem, layout, context)
    return layout


def _cheapest_of_equals(
    problem: Problem, sampler: Sampler, place: Place, layout: Layout, context: SearchContext
) -> Layout:
    """Once all that can be seen is seen, other plans may see as much for less."""
    percent = exact_percent(problem, layout, context.part(0, 0.05))
    if percent <= 0:
        return layout[:0]
    layout = without_spares(problem, layout, percent, context.part(0.05, 0.1))
    as_good = problem.with_goal(replace(problem.goal, target_percent=min(percent, 100)))
    trials = Trials(as_good, sampler, place, context.part(0.1, 1, quiet=True))
    scale = trials.scale
    has_change = scale.size_of(layout) + scale.least <= scale.most
    if not problem.model.crisp or not (has_change or percent >= 100 - 1e-9):
        return layout
    trials.layout, trials.percent = layout, percent
    trials.shrink(scale.least - 1)
    return trials.pruned()


def _warn_if_short(problem: Problem, layout: Layout, context: SearchContext) -> None:
    goal, count = problem.goal, count_of(problem, layout)
    if goal.budget is not None:
        if count == 0:
            context.monitor.warn(
                f"Nothing that a budget of {goal.budget:,.12g} buys adds to the coverage. "
                "Raise the budget, or allow sites nearer to what is not yet seen."
            )
        return
    if count < problem.sensor_count and not context.is_out_of_time():
        is_limit = {
            "raise a max_count": any(o.max_count is not None for o in problem.catalogue),
            "lower the minimum spacing": problem.min_spacing_m > 0,
            "allow more sensors on a site": problem.sensors_per_site is not None,
            "allow longer links or more hops": problem.links is not None,
        }
        remedies = "".join(f", or {remedy}" for remedy, applies in is_limit.items() if applies)
        context.monitor.warn(
            f"Room was found for only {count:,} of the {problem.sensor_count:,} new sensors. "
            f"Allow more sites{remedies}."
        )
