"""Finds the fewest sensors that reach a target coverage."""

from __future__ import annotations

import math
from dataclasses import replace

from ..domain.goal import Goal
from ..domain.options import Effort, Method
from ..domain.problem import Problem
from ..search.constraints.packing import feasible_sites, infeasible_error
from ..search.context import SearchContext
from ..search.layout import NO_POSES, Layout
from ..search.sampling import Sampler
from .registry import PLACERS, exact_percent

# Each trial's share of the progress bar and of the time, out of what is left.
_QUICK_SHARE, _FULL_SHARE, _TIME_SHARE = 0.1, 0.4, 0.5


def place_fewest(
    problem: Problem,
    sampler: Sampler,
    method: Method,
    target_percent: float,
    context: SearchContext,
) -> Layout:
    """Quick searches bracket the number; searches at the chosen effort then lower it."""
    if _reaches(context.journal.existing_percent, target_percent):
        context.monitor.log(f"The existing sensors already reach {target_percent:g}%.")
        return NO_POSES
    most = len(feasible_sites(problem, context.monitor))
    if most == 0:
        raise infeasible_error(problem, most)

    trials = _Trials(problem, sampler, method, target_percent, context)
    too_few, count = 0, 1
    while not trials.reach(count, Effort.QUICK) and count < most and not context.is_out_of_time():
        too_few, count = count, min(trials.next_guess(count), most)
    while trials.fewest - too_few > 1 and trials.has_reached and not context.is_out_of_time():
        count = (too_few + trials.fewest) // 2
        too_few = too_few if trials.reach(count, Effort.QUICK) else count

    if context.options.effort != Effort.QUICK:
        # Strides double while they succeed, and are then halved back.
        too_few, stride = 0, 1
        while min(trials.fewest, most + 1) - too_few > 1 and not context.is_out_of_time():
            count = max(min(trials.fewest, most + 1) - stride, (too_few + trials.fewest) // 2)
            count = min(count, most)
            too_few = too_few if trials.reach(count, context.options.effort) else count
            stride *= 2

    if not trials.has_reached:
        if context.clock.is_up():
            limit = "in the time allowed. Raise the time limit"
        elif most < problem.sensor_count:
            limit = f"with the {most:,} new sensors that the sites have room for. Allow more sites"
        else:
            limit = f"with at most {most:,} new sensors. Allow more sensors"
        context.monitor.warn(
            f"The target coverage of {target_percent:g}% was not reached {limit}, "
            f"or lower the target. The best layout found covers {trials.percent:.2f}%."
        )
    return trials.layout


def _reaches(percent: float, target_percent: float) -> bool:
    return percent >= target_percent - 1e-9


class _Trials:
    """Keeps the smallest layout that reaches the target, or until then the one that is nearest."""

    def __init__(
        self,
        problem: Problem,
        sampler: Sampler,
        method: Method,
        target_percent: float,
        context: SearchContext,
    ) -> None:
        self._problem, self._sampler, self._method = problem, sampler, method
        self._target_percent, self._context, self._progress = target_percent, context, 0.0
        self.layout, self.percent = NO_POSES, -math.inf

    @property
    def has_reached(self) -> bool:
        return _reaches(self.percent, self._target_percent)

    @property
    def fewest(self) -> int:
        """One more than is allowed, until the target is reached."""
        return len(self.layout) if self.has_reached else self._problem.sensor_count + 1

    def reach(self, count: int, effort: Effort) -> bool:
        share = _QUICK_SHARE if effort == Effort.QUICK else _FULL_SHARE
        start, self._progress = self._progress, self._progress + share * (1 - self._progress)
        context = self._context.part(start, self._progress, quiet=True)
        context = context.with_clock(self._context.clock.share(_TIME_SHARE))
        context = replace(context, options=replace(context.options, effort=effort))
        problem = self._problem.with_goal(Goal(count))
        layout = PLACERS[self._method](problem, self._sampler, context.part(0, 0.95))
        percent = exact_percent(problem, layout, context.part(0.95, 1))
        self._context.monitor.log(f"New sensors: {count:,}. Coverage: {percent:.2f}%")
        reached = _reaches(percent, self._target_percent)
        if reached or (not self.has_reached and percent > self.percent):
            self.layout, self.percent = layout, percent
        return reached

    def next_guess(self, count: int) -> int:
        """In proportion to what is missing, but at least half as many again."""
        existing_percent = self._context.journal.existing_percent
        growth = (self._target_percent - existing_percent) / max(
            self.percent - existing_percent, 1e-9
        )
        return math.ceil(count * min(max(growth, 1.5), 8))
