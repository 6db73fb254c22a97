"""The exact method: branch and price over every site, type and aim, from a search's layout."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...bounds.branching import Tree
from ...bounds.candidates import CandidateList, ProgramColumn
from ...bounds.limits import limits_of
from ...bounds.work_limit import WorkLimit
from ...domain.goal import MAX_SENSORS, Goal
from ...domain.problem import Problem
from ...search.constraints import spacing
from ...search.constraints.registry import is_allowed
from ...search.constraints.scope import Scope
from ...search.context import SearchContext
from ...search.exact_scoring import exact_score
from ...search.layout import NO_POSES, Layout, new_layout, sensors_of
from ...search.sampling import Sampler
from ..automatic.polish import polish
from ..cost_grid import CostGrid
from ..pruning import without_idle
from .diving import dive

# In points: a gap that is not worth any work, one that is worth all of it, and one that is
# hopeless unless the bound can close it.
CLOSED_GAP, _WIDE_GAP, _HOPELESS_GAP = 0.05, 0.35, 2.0
# Shares of the work limit: for a wide gap since the last progress, and for any other in all.
_IDLE_SHARE, _NARROW_SHARE = 0.15, 0.1
_PROGRESS, _IDLE_BRANCHES = 0.9, 6
_DIVING_SHARE = 0.3  # of the work so far
_NOTHING_POINTS = 1e-9


class ExactSearch:
    """Raises `percent` with a better `layout`, and lowers `bound`, until they meet.

    All three hold at any moment, so the search may be broken off. Only layouts that pass the
    given `percent` are of interest; until one is found, `layout` is None.
    """

    def __init__(
        self,
        candidates: CandidateList,
        goal: Goal,
        start: Layout,
        percent: float,
        context: SearchContext,
    ) -> None:
        self._candidates, self._start, self._context = candidates, start, context
        problem = candidates.demand_points.problem.with_goal(goal)
        self._problem = problem.with_goal(replace(goal, budget=CostGrid(problem).spendable))
        self.layout: Layout | None = None
        self.percent, self.bound, self._diving_work = percent, math.inf, 0.0
        # The bound knows nothing of required features, so a layout may not pass fewer.
        self._passing = (
            exact_score(problem, start, context).passing if problem.targets.has_required else 0
        )

    def run(self, work_limit: WorkLimit, until_target: bool = False) -> None:
        """`until_target`, it settles only whether the goal's target coverage can be reached."""
        problem, start = self._problem, self._start
        columns = self._candidates.columns_of(start["site"], sensors_of(problem, start))
        tree = Tree(self._candidates, limits_of(problem), columns, self.percent, work_limit)
        self.bound, branches = tree.bound, 0
        patience = _Patience(can_close(problem), work_limit)
        while self.bound > self.percent + (0.0 if until_target else CLOSED_GAP):
            if until_target and problem.goal.is_reached_by(self.percent):
                return
            # Dives grow rarer, as the first ones nearly always find what there is.
            is_due = branches & (branches - 1) == 0
            has_dived = is_due and self._diving_work <= _DIVING_SHARE * work_limit.spent
            if has_dived and self._dive(tree, work_limit):
                continue
            # Branching rules out fractions, and cannot mend a bound that is loose otherwise.
            is_loose = branches == 0 and tree.top.covered < (self.percent + self.bound) / 2
            if is_loose or not patience.lasts(self.bound - self.percent):
                return
            if not tree.branch():
                if not has_dived:
                    self._dive(tree, work_limit)
                return
            self.bound, branches = tree.bound, branches + 1

    def _dive(self, tree: Tree, work_limit: WorkLimit) -> bool:
        """Whether it gave a better layout."""
        spent_before = work_limit.spent
        columns = dive(self._candidates, tree.top, tree.to_beat, work_limit)
        self._diving_work += work_limit.spent - spent_before
        if columns is None:
            return False
        layout = self._filled(self._layout_of(columns))
        if layout is None or not is_allowed(self._problem, layout):
            return False
        layout = polish(self._problem, layout, self._context)
        if self._problem.goal.budget is not None or self._problem.goal.target_percent is not None:
            least_gain = Sampler(self._problem).least_gain
            layout = without_idle(self._problem, layout, least_gain, self._context)
        passing, percent = exact_score(self._problem, layout, self._context)
        if percent <= self.percent + _NOTHING_POINTS or passing < self._passing:
            return False
        tree.percent = percent
        self.layout, self.percent, self.bound = layout, percent, tree.bound
        return True

    def _layout_of(self, columns: list[ProgramColumn]) -> Layout:
        if not columns:
            return NO_POSES
        chosen, azimuths_deg, tilts_deg = zip(*(column.pose for column in columns))
        records = self._candidates.records[list(chosen)]
        return new_layout(records["key"], np.mod(azimuths_deg, 360), tilts_deg, records["type"])

    def _filled(self, layout: Layout) -> Layout | None:
        """A number of sensors is owed in full, even if fewer see all that can be seen."""
        goal = self._problem.goal
        if goal.budget is not None or goal.target_percent is not None:
            return layout
        for pose in self._start:
            longer = np.append(layout, pose)
            if len(layout) < len(self._start) and is_allowed(self._problem, longer):
                layout = longer
        return layout if len(layout) >= len(self._start) else None


def can_close(problem: Problem) -> bool:
    """The bound adds soft edges up, splits a fee among all aims on a site, and ignores the rest."""
    splits_fees = (
        problem.goal.budget is not None and problem.has_site_costs and problem.catalogue.has_aims
    )
    has_other_rules = problem.links or problem.filming or problem.model.min_crossing_deg
    return problem.model.crisp and not (splits_fees or has_other_rules)


class _Patience:
    """Branching goes on while it narrows the gap."""

    def __init__(self, may_close: bool, work_limit: WorkLimit) -> None:
        self._may_close, self._allowance = may_close, work_limit
        self._spent_at_first = self._spent_at_progress = work_limit.spent
        self._gap, self._idle_branches = math.inf, 0

    def lasts(self, gap: float) -> bool:
        """Ask before each branch."""
        work, spent = self._allowance.work, self._allowance.spent
        self._idle_branches += 1
        if gap < _PROGRESS * self._gap:
            self._gap, self._idle_branches, self._spent_at_progress = gap, 0, spent
        if self._may_close and gap > _WIDE_GAP:
            return spent < min(work, self._spent_at_progress + _IDLE_SHARE * work)
        if gap > _HOPELESS_GAP:
            return False
        has_share_left = spent < min(work, self._spent_at_first + _NARROW_SHARE * work)
        return has_share_left and self._idle_branches < _IDLE_BRANCHES


def places_on(problem: Problem, sites: NDArray) -> NDArray[np.int64]:
    """How many new sensors each of the `SITE` records could hold."""
    places: NDArray = np.empty(len(sites), np.int64)
    spacing.count_places(spacing.state_for(Scope(problem, sites)), sites, places)
    goal, least_cost = problem.goal, min(offer.cost for offer in problem.catalogue.sensor_offers)
    most = goal.sensor_count or MAX_SENSORS
    if goal.budget is not None and least_cost > 0:
        most = int(min(most, goal.budget / least_cost + 1e-6))
    return places.clip(0, most)
