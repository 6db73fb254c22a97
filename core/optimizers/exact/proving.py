"""Says how far a layout is from the best, and closes the gap, where that takes little work."""

from __future__ import annotations

import functools
import math
from contextlib import contextmanager
from dataclasses import replace
from typing import Iterator

from ...bounds.candidates import CandidateList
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
from ...search.exact_scoring import Score, exact_percent, exact_score
from ...search.layout import NO_POSES, Layout
from ..cost_grid import CostGrid
from ..pruning import without_spares
from .method import CLOSED_GAP, ExactSearch, can_close, places_on
from .set_cover import is_set_cover, least_cover
from .warm_up import warm_up_of_tree

# The most that a proof may take, which few need. The Automatic search does about half of it.
WORK = {Effort.QUICK: 1e9, Effort.STANDARD: 1e10, Effort.THOROUGH: 8e10}
_REACHABLE_SHARE = 0.5
# The published methods take less time themselves.
_PUBLISHED_SHARE = 0.1
# Under a coverage by more than a bound is rounded, in points.
_JUST_UNDER = 1e-4
# In points: too small to show in a reported figure.
_UNSEEN_GAP = 0.005


class Proof:
    """What is known of a job's layouts. With `may_improve`, it finds better or cheaper ones."""

    def __init__(self, problem: Problem, may_improve: bool) -> None:
        self.problem, self._may_improve = problem, may_improve
        self._layout = NO_POSES
        self.reachable: Reachable | None = None
        self._reachable_work = 0.0
        self._percent, self._bound, self._fits = 0.0, math.inf, False
        # Whether no plan does as well for less, where that is asked.
        self.is_cheapest = problem.goal.target_percent is None and not (
            problem.goal.budget is not None and problem.model.crisp
        )

    @property
    def upper_bound_percent(self) -> float | None:
        """That nothing passes 100% goes without saying, unless the layout gets there."""
        bound = min(max(self._bound, self._percent), self._ceiling_percent)
        return bound if bound < 100 or self._percent > 100 - CLOSED_GAP else None

    def find_reachable(self, context: SearchContext) -> Reachable | None:
        """None where that takes more than the effort allows."""
        work = _REACHABLE_SHARE * WORK[Effort(context.options.effort)]
        if self.reachable is None and work > self._reachable_work:
            with self._within_time(context) as timed:
                self.reachable = reachable_cells(self.problem, timed.workers, timed.monitor, work)
                self._reachable_work = work
        return self.reachable

    def least_cover(self, context: SearchContext) -> Layout | None:
        """Where all that can be seen is wanted, and that is a set cover of a fit size."""
        problem, reachable = self.problem, self.reachable
        is_all = reachable and (problem.goal.target_percent or 0) >= reachable.percent - _JUST_UNDER
        if self._may_improve and is_all and is_set_cover(problem):
            with self._within_time(context) as timed:
                if workloads := workloads_within(problem, WORK[Effort.STANDARD]):
                    cover = least_cover(self._candidates(workloads, timed), timed.monitor)
                    if cover is not None and len(cover.layout):
                        self.is_cheapest = cover.is_proved
                        if cover.is_proved:
                            context.monitor.log("No cheaper plan covers all that can be seen.")
                        return cover.layout
        return None

    def may_settle_early(self) -> bool:
        """Whether a proof after a lesser effort could make the greater ones needless."""
        problem = self.problem
        is_apt = self._may_improve and problem.model.redundancy == 1 and can_close(problem)
        return is_apt and bool(workloads_within(problem, WORK[Effort.QUICK]))

    def settles(self, context: SearchContext) -> bool:
        """Whether the context's effort has nothing left to find. If so, it says so."""
        goal, bound = self.problem.goal, self.upper_bound_percent
        if goal.target_percent is not None:
            return self.is_cheapest
        # The search for a budget is slow, so standard effort spares it for the last hundredths.
        is_lenient = goal.budget is not None and context.options.effort == Effort.STANDARD
        points = CLOSED_GAP if is_lenient else _UNSEEN_GAP
        is_whole = len(self._layout) >= (goal.sensor_count or 0 if goal.budget is None else 1)
        is_settled = bound is not None and bound - self._percent < points
        if is_settled and is_whole and self.is_cheapest:
            context.monitor.log(f"The layout is proved to be within {points:g} point of the best.")
            return True
        return False

    def work_out(self, layout: Layout, context: SearchContext) -> Layout:
        """Returns that layout or a better one. Keeps what it has when the time is up."""
        self._layout = layout
        self.find_reachable(context.part(0, 0.1).with_clock(context.clock))
        work = WORK[Effort(context.options.effort)] * (1 if self._may_improve else _PUBLISHED_SHARE)
        with self._within_time(context) as timed:
            if workloads := workloads_within(self.problem, work):
                self._close_gap(workloads, work, timed.part(0.1, 1))
        return self._layout

    @property
    def _ceiling_percent(self) -> float:
        return 100.0 if self.reachable is None else self.reachable.ceiling_percent

    @contextmanager
    def _within_time(self, context: SearchContext) -> Iterator[SearchContext]:
        """What is done in it is broken off when the time is up."""
        try:
            yield replace(context, monitor=_Deadline(context.monitor, context.clock), clock=Clock())
        except CancelledError:
            if context.monitor.is_cancelled():
                raise
            context.stats.was_hurried |= self._may_improve and self._fits

    def _candidates(self, workloads: list[Workload], context: SearchContext) -> CandidateList:
        problem, aside = self.problem, context.part(0, 0, quiet=True).monitor
        demand_points, places = DemandPoints(problem, aside), functools.partial(places_on, problem)
        listing = context.part(0, 0.4).monitor
        return CandidateList(demand_points, workloads, places, context.workers, listing)

    def _close_gap(self, workloads: list[Workload], work: float, context: SearchContext) -> None:
        problem, goal, aside = self.problem, self.problem.goal, context.part(0, 0, quiet=True)
        self._percent = exact_percent(problem, self._layout, aside)
        has_reached = goal.is_reached_by(self._percent)
        wants_more = not has_reached and self._percent < self._ceiling_percent - CLOSED_GAP
        may_save = has_reached or (goal.budget is not None and problem.model.crisp)
        if not (wants_more or (may_save and self._may_improve and len(self._layout))):
            return

        self._fits = True
        context.monitor.log("Comparing the layout with every site, type and aim.")
        compile_by([warm_up_of_tree(problem)], aside.monitor)
        candidates = self._candidates(workloads, context)
        work_limit = WorkLimit(work - sum(s.work for s in workloads), context.part(0.4, 1).monitor)
        if wants_more:
            self._cover_more(candidates, work_limit, aside)
        if self._may_improve and (may_save or goal.is_reached_by(self._percent)):
            self.is_cheapest = self._spend_less(candidates, work_limit, aside)
            if self.is_cheapest and goal.is_reached_by(self._percent):
                context.monitor.log("No smaller or cheaper plan can reach the target coverage.")

    def _cover_more(
        self, candidates: CandidateList, work_limit: WorkLimit, context: SearchContext
    ) -> None:
        search = ExactSearch(candidates, self.problem.goal, self._layout, self._percent, context)
        try:
            search.run(work_limit)
        finally:
            self._bound = min(self._bound, search.bound)
            if search.layout is not None and self._may_improve:
                self._keep(search.layout, search.percent, context)

    def _spend_less(
        self, candidates: CandidateList, work_limit: WorkLimit, context: SearchContext
    ) -> bool:
        """Lower the size while the coverage will do. Returns whether the least is proved."""
        problem, scale = self.problem, CostGrid(self.problem)
        enough = min(problem.goal.target_percent or 100.0, self._percent)
        least = Score(exact_score(problem, self._layout, context).passing, enough)
        while enough > 0 and not work_limit.is_spent():
            layout = without_spares(problem, self._layout, least, context)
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
