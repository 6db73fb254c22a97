"""Says what kept a plan from its target coverage, and what would help."""

from __future__ import annotations

from typing import NamedTuple

from ..bounds.reachable import reachable_cells
from ..domain.problem import Problem
from ..search.context import SearchContext


class Shortfall(NamedTuple):
    percent: float
    sensor_count: int
    room: int | None  # for sensors, where the spacing leaves less than the goal allows
    has_stalled: bool


def explain(problem: Problem, shortfall: Shortfall, context: SearchContext) -> str:
    return (
        f"The target coverage of {problem.goal.target_percent:g}% was not reached"
        f"{_cause_and_remedy(problem, shortfall, context)}, or lower the target. "
        f"The best layout found covers {shortfall.percent:.2f}%."
    )


def _cause_and_remedy(problem: Problem, shortfall: Shortfall, context: SearchContext) -> str:
    goal, count = problem.goal, shortfall.sensor_count
    if context.clock.is_up():
        return " in the time allowed. Raise the time limit"
    reachable = reachable_cells(problem, context.workers, context.monitor)
    if reachable is not None and not goal.is_reached_by(reachable.percent):
        return (
            f", and cannot be: these sites see at most {reachable.percent:.2f}%, with any number "
            "of sensors. Allow more sites, mount the sensors higher, give them a longer range"
        )
    stock = [offer.max_count for offer in problem.catalogue.sensor_offers]
    if None not in stock and count >= sum(filter(None, stock)):
        return f" with all {count:,} sensors that the catalogue allows. Raise a max_count"
    if not shortfall.has_stalled:
        if goal.budget is not None and count != goal.sensor_count:
            return f" within the budget of {goal.budget:,.12g}. Raise the budget"
        if shortfall.room is not None:
            return (
                f" with the {shortfall.room:,} new sensors that the sites have room for. "
                "Allow more sites"
            )
        return f" with at most {goal.sensor_count:,} new sensors. Allow more sensors"
    is_limit = {
        "lower the minimum spacing": problem.min_spacing_m > 0,
        "allow more sensors on a site": problem.sensors_per_site is not None,
        "add a gateway, or allow longer links or more hops": problem.links is not None,
        "lower the redundancy": problem.model.redundancy > 1,
        "give the sensors a longer range or a wider view": True,
    }
    remedies = ", ".join(remedy for remedy, applies in is_limit.items() if applies)
    return f": more sensors add next to nothing. Allow more sites, {remedies}"
