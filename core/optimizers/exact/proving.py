"""Says how far a layout is from the best, and closes the gap, where that takes little work."""

from __future__ import annotations

import functools
import math
from dataclasses import replace

from ...bounds.candidates import Candidates
from ...bounds.demand_points import DemandPoints
from ...bounds.reachable import Reachable, reachable_cells
from ...bounds.work_limit import WorkLimit
from ...bounds.workload import Workload, workloads_within
from ...domain.options import Effort
from ...domain.problem import Problem
from ...runtime.compilation import compile_by
from ...runtime.errors import CancelledError
from ...runtime.monitor import Monitor, PartMonitor
from ...search.context import Clock, SearchContext
from ...search.exact_scoring import exact_percent
from ...search.layout import NO_POSES, Layout
from ..cost_grid import CostGrid
from ..pruning import without_spares
from .method import CLOSED_GAP, ExactSearch, places_on
from .warm_up import warm_up_of_tree

# The most that a proof may take, which few need. The Automatic search does about half of it.
WORK = {Effort.QUICK: 1e9, Effort.STANDARD: 1e10, Effort.THOROUGH: 8e10}
_REACHABLE_SHARE = 0.5
# The published methods take less time themselves.
_PUBLISHED_SHARE = 0.1
# Under a coverage by more than a bound is rounded, in points.
_JUST_UNDER = 1e-4


class Proof:
    """What is known of a layout.

    With `may_improve`, a better or a cheaper one may replace it, such as a `rival` found before.
    """

    def __init__(
        self, problem: Problem, may_improve: bool, context: SearchContext, rival: Layout = NO_POSES
    ) -> None:
        self._problem, self._may_improve, self._context = problem, may_improve, context
        self._layout = rival
        self.reachable: Reachable | None = None
        self._percent, self._bound, self._fits = 0.0, math.inf, False
        self._is_cheapest = not (problem.goal.budget is not None and problem.model.crisp)

    @property
    def upper_bound_percent(self) -> float | None:
        """That nothing passes 100% goes without saying, unless the layout gets there."""
        reachable = 100.0 if self.reachable is None else self.reachable.percent
        bound = min(max(self._bound, self._percent), reachable)
        return bound if bound < 100 or self._percent > 100 - CLOSED_GAP else None

    def is_within(self, points: float) -> bool:
        """No layout covers that much more, and for a budget none covers as much for less."""
        bound = self.upper_bound_percent
        return bound is not None and bound - self._percent < points and self._is_cheapest

    def work_out(self, layout: Layout) -> Layout:
        """Returns that layout or a better one. Keeps what it has when the time is up."""
        context = self._context
        if len(self._layout):
            percent_of = functools.partial(exact_percent, self._problem, context=context.part(0, 0))
            layout = max(layout, self._layout, key=percent_of)
        self._layout = layout
        context.stats.keep(layout)
        work = WORK[Effort(context.options.effort)]
        problem, deadline = self._problem, _Deadline(context.monitor, context.clock)
        timed = replace(context, monitor=deadline, clock=Clock())
        try:
            part = timed.part(0, 0.1).monitor
            self.reachable = reachable_cells(problem, timed.workers, part, _REACHABLE_SHARE * work)
            work *= 1.0 if self._may_improve else _PUBLISHED_SHARE
            workloads = workloads_within(problem, work)
            if workloads:
                self._close_gap(workloads, work, timed.part(0.1, 1))
        except CancelledError:
            if context.monitor.is_cancelled():
                raise
            context.stats.was_hurried |= self._may_improve and self._fits
        return self._layout

    def _close_gap(self, workloads: list[Workload], work: float, context: SearchContext) -> None:
        problem, goal, aside = self._problem, self._problem.goal, context.part(0, 0, quiet=True)
        self._percent = exact_percent(problem, self._layout, aside)
        ceiling = 100.0 if self.reachable is None else self.reachable.percent
        has_reached = goal.is_reached_by(self._percent)
        wants_more = not has_reached and self._percent < ceiling - CLOSED_GAP
        may_save = has_reached or (goal.budget is not None and problem.model.crisp)
        if not (wants_more or (may_save and self._may_improve and len(self._layout))):
            return

        self._fits = True
        context.monitor.log("Comparing the layout with every site, type and aim.")
        compile_by([warm_up_of_tree(problem)], aside.monitor)
        demand_points, places = (
            DemandPoints(problem, aside.monitor),
            functools.partial(places_on, problem),
        )
        listing = context.part(0, 0.4).monitor
        candidates = Candidates(demand_points, workloads, places, context.workers, listing)
        work_limit = WorkLimit(work - sum(s.work for s in workloads), context.part(0.4, 1).monitor)
        if wants_more:
            self._cover_more(candidates, work_limit, aside)
        if self._may_improve and (may_save or goal.is_reached_by(self._percent)):
            self._is_cheapest = self._spend_less(candidates, work_limit, aside)
            if self._is_cheapest and goal.is_reached_by(self._percent):
                context.monitor.log("No smaller or cheaper plan can reach the target coverage.")

    def _cover_more(
        self, candidates: Candidates, work_limit: WorkLimit, context: SearchContext
    ) -> None:
        search = ExactSearch(candidates, self._problem.goal, self._layout, self._percent, context)
        try:
            search.run(work_limit)
        finally:
            self._bound = search.bound
            if search.layout is not None and self._may_improve:
                self._keep(search.layout, search.percent, context)

    def _spend_less(
        self, candidates: Candidates, work_limit: WorkLimit, context: SearchContext
    ) -> bool:
        """Lower the size while the coverage will do. Returns whether the least is proved."""
        problem, scale = self._problem, CostGrid(self._problem)
        enough = min(problem.goal.target_percent or 100.0, self._percent)
        while enough > 0 and not work_limit.is_spent():
            layout = without_spares(problem, self._layout, enough, context)
            self._keep(layout, exact_percent(problem, layout, context), context)
            size = scale.size_of(layout) - 1
            if size < scale.least:
                return True
            goal = replace(scale.problem_of(size).goal, target_percent=enough)
            search = ExactSearch(candidates, goal, layout, enough - _JUST_UNDER, context)
            search.run(work_limit, until_target=True)
            if search.layout is None or not goal.is_reached_by(search.percent):
                return not goal.is_reached_by(search.bound)
            self._keep(search.layout, search.percent, context)
        return False

    def _keep(self, layout: Layout, percent: float, context: SearchContext) -> None:
        self._layout, self._percent = layout, percent
        context.stats.keep(layout)


class _Deadline(PartMonitor):
    """Cancels when the time is up too."""

    def __init__(self, monitor: Monitor, clock: Clock) -> None:
        super().__init__(monitor, 0, 1)
        self._clock = clock

    def is_cancelled(self) -> bool:
        return super().is_cancelled() or self._clock.is_up()
