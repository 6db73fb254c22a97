"""Where a quick layout can be proved the best, more effort has nothing to find."""

from __future__ import annotations

from dataclasses import replace

from ...bounds.workload import workloads_within
from ...domain.options import Effort
from ...domain.problem import Problem
from ...search.context import SearchContext, Statistics
from ...search.layout import NO_POSES, Layout
from ...search.sampling import Sampler
from ..optimizer import Place
from .method import CLOSED_GAP, can_close
from .proving import WORK, Proof

# In points: too small to show in a reported figure.
_UNSEEN_GAP = 0.005


def quick_attempt(
    problem: Problem, sampler: Sampler, place: Place, context: SearchContext
) -> tuple[Layout, Proof | None]:
    """A layout, which is empty where no proof is in reach, and its proof if that settles it."""
    is_apt = (
        context.options.effort != Effort.QUICK
        and problem.goal.target_percent is None
        and problem.model.redundancy == 1
        and can_close(problem)
    )
    if not (is_apt and workloads_within(problem, WORK[Effort.QUICK])):
        return NO_POSES, None
    stats = Statistics(context.stats.existing_percent)
    quick = replace(context.at(Effort.QUICK).part(0, 1, quiet=True), stats=stats)
    proof = Proof(problem, True, quick.part(0.5, 1).with_clock(quick.clock))
    try:
        layout = proof.work_out(place(problem, sampler, quick.part(0, 0.5)))
    finally:
        context.stats.best = stats.best
    context.stats.count(stats.evaluations)
    # A plan that falls short of its count, or buys nothing, is owed a warning.
    is_whole = len(layout) >= (problem.sensor_count if problem.goal.budget is None else 1)
    # The search for a budget is slow, so standard effort does not start it for the last hundredths.
    is_lenient = problem.goal.budget is not None and context.options.effort == Effort.STANDARD
    points = CLOSED_GAP if is_lenient else _UNSEEN_GAP
    if not (is_whole and proof.is_within(points)):
        return layout, None
    context.monitor.log(f"A quick search is proved to be within {points:g} point of the best.")
    return layout, proof
