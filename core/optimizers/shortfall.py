"""Says what kept a plan from its goal, and what would help."""

from __future__ import annotations

from typing import NamedTuple

from ..bounds.reachable import Reachable
from ..domain.problem import Problem


class Shortfall(NamedTuple):
    percent: float
    sensor_count: int
    room: int | None  # for sensors, where the spacing leaves less than the goal allows
    has_stalled: bool


def explain(
    problem: Problem, shortfall: Shortfall, reachable: Reachable | None, is_late: bool
) -> str:
    return (
        f"The target coverage of {problem.goal.target_percent:g}% was not reached"
        f"{_cause_and_remedy(problem, shortfall, reachable, is_late)}, or lower the target. "
        f"The best layout found covers {shortfall.percent:.2f}%."
    )


def _cause_and_remedy(
    problem: Problem, shortfall: Shortfall, reachable: Reachable | None, is_late: bool
) -> str:
    goal, count = problem.goal, shortfall.sensor_count
    if is_late:
        return " in the time allowed. Raise the time limit"
    if reachable is not None and not goal.is_reached_by(reachable.percent):
        most_percent = max(reachable.percent, shortfall.percent)
        return (
            f": these sites see at most {most_percent:.2f}%, with each place's best sensor. "
            "Allow more sites, mount the sensors higher, give them a longer range"
        )
    catalogue = problem.catalogue
    stock = [
        catalogue[first].max_count
        for first in {catalogue.stock_of[n] for n in catalogue.sensor_ids}
    ]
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
        "mask private ground in place of avoiding it": problem.filming is not None,
        "lower the redundancy": problem.model.redundancy > 1,
        "give the sensors a longer range or a wider view": True,
    }
    remedies = ", ".join(remedy for remedy, applies in is_limit.items() if applies)
    return f": more sensors add next to nothing. Allow more sites, {remedies}"


def explain_count(problem: Problem, count: int) -> str:
    """For a goal without a coverage to reach. Empty where the plan has all that it is owed."""
    goal = problem.goal
    if goal.budget is not None and count == 0:
        return (
            f"Nothing that a budget of {goal.budget:,.12g} buys adds to the coverage. "
            "Raise the budget, or allow sites nearer to what is not yet seen."
        )
    if goal.budget is not None or count >= problem.sensor_count:
        return ""
    is_limit = {
        "raise a max_count": any(o.max_count is not None for o in problem.catalogue),
        "lower the minimum spacing": problem.min_spacing_m > 0,
        "allow more sensors on a site": problem.sensors_per_site is not None,
        "allow longer links or more hops": problem.links is not None,
        "mask private ground in place of avoiding it": problem.filming is not None,
    }
    remedies = "".join(f", or {remedy}" for remedy, applies in is_limit.items() if applies)
    return (
        f"Room was found for only {count:,} of the {problem.sensor_count:,} new sensors. "
        f"Allow more sites{remedies}."
    )
