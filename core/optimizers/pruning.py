"""Takes out the sensors and relays that a plan does not need, by the exact model."""

from __future__ import annotations

import numpy as np

from ..domain.problem import Problem
from ..search.constraints.registry import is_allowed
from ..search.context import SearchContext
from ..search.exact_scoring import Score, exact_figures, exact_score
from ..search.layout import Layout, is_relay

# Each sensor's part is summed in single precision, so it only picks out what is worth a try.
_ROUNDING_POINTS = 1e-4


def without_spares(
    problem: Problem, layout: Layout, least: Score, context: SearchContext
) -> Layout:
    """No sensor of the result can go without the score falling under the `least`."""
    prices = np.array([offer.cost for offer in problem.catalogue])
    while len(layout) and not context.is_out_of_time():
        figures = exact_figures(problem, layout, context, per_sensor=True)
        losses = figures.unique_percent[-len(layout) :]
        order = np.lexsort((losses, -prices[layout["type"]]))
        order = order[figures.percent - losses[order] >= least.percent - _ROUNDING_POINTS]
        for rest in (np.delete(layout, spare) for spare in order):
            if is_allowed(problem, rest) and exact_score(problem, rest, context).reaches(least):
                layout = rest
                break
        else:
            break
    return layout


def without_idle(
    problem: Problem, layout: Layout, least_gain: float, context: SearchContext
) -> Layout:
    """Each sensor of the result adds that share of the weight, unless it is needed otherwise."""
    while least_gain:
        passing, percent = exact_score(problem, layout, context)
        least = percent - 100 * least_gain
        if problem.goal.is_reached_by(percent):
            least = max(least, problem.goal.target_percent or 0.0)
        fewer = without_spares(problem, layout, Score(passing, least), context)
        if len(fewer) == len(layout):
            break
        layout = fewer
    return layout


def without_spare_relays(problem: Problem, layout: Layout) -> Layout:
    for index in np.flatnonzero(is_relay(problem, layout))[::-1]:
        if is_allowed(problem, np.delete(layout, index)):
            layout = np.delete(layout, index)
    return layout
