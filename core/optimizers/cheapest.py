"""Finds the fewest sensors, or the cheapest plan, that reaches a target coverage."""

from __future__ import annotations

import math
from dataclasses import replace

from ..domain.options import Effort
from ..domain.problem import Problem
from ..search.constraints.packing import feasible_sites, infeasible_error
from ..search.context import SearchContext
from ..search.exact_scoring import exact_percent
from ..search.layout import NO_POSES, Layout, cost_of, count_of
from ..search.sampling import Sampler
from .automatic.work_budget import FEW_SITES
from .cost_grid import CostGrid
from .optimizer import Finish, Place
from .pruning import without_spare_relays, without_spares
from .shortfall import Shortfall, explain

# Each trial's share of the progress bar and of the time, out of what is left.
_QUICK_SHARE, _FULL_SHARE, _TIME_SHARE = 0.1, 0.4, 0.5
# Until the target is reached, each trial is larger than the last by a factor within these.
_GROWTH = 1.5, 8
# Growth has stalled once it adds under this share both of what is covered and of what is missing.
_STALLED = 0.02
# A stalled plan is made smaller while it loses no more than this. Soft edges never quite stall.
_SOFT_SLACK_POINTS = 0.05
# Quick searches cannot tell sizes apart that differ by less than this share.
_QUICK_RESOLUTION = 0.02
# Where there are this many sizes to a sensor, the last steps down are each a sensor's worth.
_FINE_SCALE = 4
# A search among several types and many sites is slow, and several are needed. Each gets this share.
_DEAR_WORK_SHARE = 0.5


def place_cheapest(
    problem: Problem, sampler: Sampler, place: Place, finish: Finish, context: SearchContext
) -> Layout:
    """Quick searches bracket the size; searches at the chosen effort then lower it."""
    target_percent = problem.goal.target_percent or 0.0
    if problem.goal.is_reached_by(context.stats.existing_percent):
        context.monitor.log(f"The existing sensors already reach {target_percent:g}%.")
        return finish(NO_POSES)
    trials = Trials(problem, sampler, place, context)
    most = trials.scale.most
    if problem.has_fixed_count and not trials.scale.is_money:
        most = len(feasible_sites(problem, context.monitor))
        if most == 0:
            raise infeasible_error(problem, most)

    too_small, has_stalled = trials.grow(most)
    if not trials.has_reached and context.options.effort != Effort.QUICK:
        trials.reach(trials.last_size, context.options.effort)
    if has_stalled and not trials.has_reached:
        trials.aim_at(trials.percent - (0 if problem.model.crisp else _SOFT_SLACK_POINTS))
        too_small = trials.scale.least - 1
    trials.shrink(too_small)

    layout = finish(trials.pruned())
    percent = exact_percent(problem, layout, trials.last_part())
    if not problem.goal.is_reached_by(percent):
        room = most if most < trials.scale.most else None
        shortfall = Shortfall(percent, count_of(problem, layout), room, has_stalled)
        context.monitor.warn(explain(problem, shortfall, trials.last_part()))
    return layout


class Trials:
    """Keeps the smallest layout that reaches the target, or until then the one that is nearest."""

    def __init__(
        self, problem: Problem, sampler: Sampler, place: Place, context: SearchContext
    ) -> None:
        self._problem, self._sampler, self._place = problem, sampler, place
        self._goal, self._context, self._progress = problem.goal, context, 0.0
        self.scale, self.last_size = CostGrid(problem), 0
        self.layout, self.percent = NO_POSES, -math.inf
        self._is_dear = len(problem.catalogue.sensor_offers) > 1 and len(problem.sites) > FEW_SITES

    @property
    def has_reached(self) -> bool:
        return self._goal.is_reached_by(self.percent)

    def aim_at(self, percent: float) -> None:
        if percent > 0:
            self._goal = replace(self._goal, target_percent=min(percent, 100))

    def last_part(self) -> SearchContext:
        return self._context.part(self._progress, self._progress).with_clock(self._context.clock)

    def pruned(self) -> Layout:
        least_percent = min(self.percent, self._goal.target_percent or 0.0)
        return without_spares(self._problem, self.layout, least_percent, self.last_part())

    def grow(self, most: int) -> tuple[int, bool]:
        """Returns the largest size that fell short, and whether more has ceased to help."""
        existing_percent = self._context.stats.existing_percent
        target_percent = self._goal.target_percent or 0.0
        too_small, size = self.scale.least - 1, min(self.scale.least, most)
        while True:
            before = max(self.percent, existing_percent)
            if self.reach(size, Effort.QUICK) or self._context.is_out_of_time():
                return too_small, False
            added = self.percent - existing_percent
            has_stalled = self.percent - before <= _STALLED * min(added, target_percent - before)
            # With a redundancy, or a gateway far away, the first few sensors add nothing.
            if has_stalled and (added > 0 or size >= self._size_for_something()):
                return too_small, True
            if size >= most:
                return size, False
            growth = (target_percent - existing_percent) / max(added, 1e-9)
            too_small = size
            size = min(max(math.ceil(size * min(max(growth, _GROWTH[0]), _GROWTH[1])), 1), most)

    def shrink(self, too_small: int) -> None:
        """Bisect with quick searches, then step down at each effort up to the chosen one."""
        while self._may_shrink(too_small + int(_QUICK_RESOLUTION * too_small)):
            size = (too_small + self._size) // 2
            too_small = too_small if self.reach(size, Effort.QUICK) else size
        for effort in list(Effort)[: self._context.options.effort + 1]:
            if effort != Effort.QUICK or self._size - too_small > 1:
                self._step_down(effort)

    def _step_down(self, effort: Effort) -> None:
        """Strides double while they succeed, and are then halved back."""
        too_small, stride = self.scale.least - 1, 1
        while self._may_shrink(too_small):
            size = max(self._size - stride, (too_small + self._size) // 2)
            if self.reach(size, effort):
                stride *= 2
            else:
                too_small = size
                stride = 1 if self.scale.least >= _FINE_SCALE else stride * 2

    def reach(self, size: int, effort: Effort) -> bool:
        share = _QUICK_SHARE if effort == Effort.QUICK else _FULL_SHARE
        start, self._progress = self._progress, self._progress + share * (1 - self._progress)
        context = self._context.part(start, self._progress, quiet=True)
        context = context.with_clock(self._context.clock.share(_TIME_SHARE)).at(effort)
        if effort != Effort.QUICK and self._is_dear:
            context = replace(context, work_share=_DEAR_WORK_SHARE * context.work_share)
        problem, self.last_size = self.scale.problem_of(size), size
        layout = self._place(problem, self._sampler, context.part(0, 0.95))
        layout = without_spare_relays(problem, layout)
        percent = exact_percent(problem, layout, context.part(0.95, 1))
        cost = f" Cost: {cost_of(problem, layout):,.12g}." if self.scale.is_money else ""
        self._context.monitor.log(
            f"New sensors: {count_of(problem, layout):,}.{cost} Coverage: {percent:.2f}%"
        )
        reached = self._goal.is_reached_by(percent)
        if reached or (not self.has_reached and percent > self.percent):
            self.layout, self.percent = layout, percent
        self._context.stats.keep(self.layout)
        return reached

    @property
    def _size(self) -> int:
        return self.scale.size_of(self.layout)

    def _may_shrink(self, too_small: int) -> bool:
        can = self.has_reached and self._size - too_small > 1
        return can and not self._context.is_out_of_time()

    def _size_for_something(self) -> int:
        """A plan of this size that covers nothing would not do better if it were larger."""
        problem = self._problem
        nodes = problem.model.redundancy * (1 if problem.links is None else _GROWTH[1] ** 2)
        return int(nodes * max(self.scale.dearest, 1))
