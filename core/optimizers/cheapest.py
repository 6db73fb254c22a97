"""Finds the fewest sensors, or the cheapest plan, that reaches a score.

Pilot runs find about the size. Each effort then lowers it, with searches that together take
little more than one would. Sizes are chosen by how the coverage that is missing falls with cost.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..domain.options import Effort
from ..search.constraints.packing import feasible_sites, infeasible_error
from ..search.context import SearchContext
from ..search.exact_scoring import Score
from ..search.layout import cost_of, count_of
from .frontier import Frontier, Trial
from .pruning import without_spares


@dataclass(frozen=True)
class Sizing:
    """How the size of the cheapest plan is sought. Work is in shares of one search's."""

    # The first search at an effort looks afresh. The later ones adapt the nearest layout.
    fresh_work: float = 0.5
    adapting_work: float = 0.2
    adapting_searches: int = 4
    # The same for pilot runs, which are at quick effort.
    pilot_work: float = 0.5
    pilot_searches: int = 6
    # Until the score is reached, each size is this many times the last: at least, and at most.
    growth: tuple[float, float] = (1.15, 8.0)
    # Growth has stalled once half as much again adds under this share of what has been added,
    # and of what is missing.
    stalled_share: float = 0.02
    # A plan that has stalled may lose this many points to get smaller, as soft edges never end.
    soft_slack_points: float = 0.05
    # More effort is expected to save at least this share, and nothing less than the second counts.
    expected_saving: float = 0.04
    least_saving: float = 0.005
    # After a failure, the least saving is tried next, unless the gap is over this share.
    wide_gap: float = 0.15
    # Keeps the logarithm of what is missing finite, in points.
    least_missing: float = 0.3


SIZING = Sizing()
# Of what is left of the progress bar and of the time, for each search.
_STEP_SHARE, _TIME_SHARE = 0.3, 0.5


class Descent:
    """`wanted` is lowered to the best score that was found, if more sensors cease to help."""

    def __init__(self, frontier: Frontier, wanted: Score, ceiling_percent: float = 100.0) -> None:
        self._frontier, self.wanted, self._ceiling_percent = frontier, wanted, ceiling_percent
        self.has_stalled, self.most = False, frontier.grid.most
        self._done = 0.0
        self._lean: Trial | None = None

    @property
    def chosen(self) -> Trial:
        return self._frontier.cheapest(self.wanted) or self._frontier.best()

    def pursue(self, context: SearchContext) -> Trial:
        """At the context's effort."""
        frontier, effort, self._done = self._frontier, context.options.effort, 0.0
        if not frontier.trials:
            too_small = self._grow(context.at(Effort.QUICK))
            self._shrink(context.at(Effort.QUICK), too_small, SIZING.pilot_searches)
            if effort == Effort.QUICK:
                return self._pruned(context)
        if frontier.cheapest(self.wanted) is None:
            self._search(self.most, context, 1.0, adapts=False)
        self._shrink(context, None, 1 + SIZING.adapting_searches)
        return self._pruned(context)

    def _grow(self, context: SearchContext) -> int:
        """Until the score is reached. Returns the largest size that fell short."""
        frontier, grid = self._frontier, self._frontier.grid
        if frontier.problem.has_fixed_count and not grid.is_money:
            self.most = len(feasible_sites(frontier.problem, context.monitor))
            if self.most == 0:
                raise infeasible_error(frontier.problem, 0)
        base, too_small = context.stats.existing_percent, grid.least - 1
        size, before = min(self._first_size(base), self.most), None
        while True:
            trial = self._search(size, context, SIZING.pilot_work, adapts=False)
            if trial.score.reaches(self.wanted) or context.is_out_of_time():
                return too_small
            if before is None or size >= 1.5 * before[0]:
                if before and self._stalls(before[1], trial.score, base, size):
                    return self._settle()
                before = size, frontier.best().score
            if size >= self.most:
                return size
            low, high = (math.ceil(factor * max(size, 1)) for factor in SIZING.growth)
            # What is not spent, or adds little, calls for a bold step and a verdict.
            is_slow = trial.size < 0.9 * size or len(frontier.trials) > 2
            wanted = max(self._size_for(trial, context), math.ceil(1.5 * size) if is_slow else low)
            too_small, size = size, min(wanted, high, self.most)

    def _stalls(self, before: Score, now: Score, base_percent: float, size: int) -> bool:
        problem, grid = self._frontier.problem, self._frontier.grid
        added, missing = now.percent - base_percent, self.wanted.percent - before.percent
        # With a redundancy, or a gateway far away, the first few sensors add nothing.
        nodes = problem.model.redundancy * (1 if problem.links is None else SIZING.growth[1] ** 2)
        if now.passing > before.passing or (added <= 0 and size < nodes * max(grid.dearest, 1)):
            return False
        return missing <= 0 or now.percent - before.percent <= SIZING.stalled_share * min(
            added, missing
        )

    def _settle(self) -> int:
        """For the best that was found. Returns a size that is surely too small for it."""
        frontier, self.has_stalled = self._frontier, True
        passing, percent = frontier.best().score
        if percent < self.wanted.percent and not frontier.problem.model.crisp:
            percent -= SIZING.soft_slack_points
        self.wanted = Score(passing, max(min(percent, self.wanted.percent), 0.0))
        return frontier.grid.least - 1

    def _shrink(self, context: SearchContext, too_small: int | None, searches: int) -> None:
        """Without a size that is known to be `too_small` at this effort, the first looks afresh."""
        frontier, grid = self._frontier, self._frontier.grid
        is_fresh, last, stride = too_small is None, frontier.trials[-1], 0
        too_small, has_failed = grid.least - 1 if too_small is None else too_small, False
        while searches > 0 and frontier.cheapest(self.wanted):
            best = self._pruned(context)
            step = max(grid.least // 4, int(SIZING.least_saving * best.size), 1)
            if best.size - too_small <= step or context.is_out_of_time():
                return
            # A score with nothing to spare tells nothing, so the strides double.
            size = best.size - max(stride, step)
            if is_fresh:
                size = best.size - max(int(SIZING.expected_saving * best.size), step)
            elif has_failed and best.size - too_small > SIZING.wide_gap * best.size:
                size = max(self._size_for(last, context), (too_small + best.size) // 2)
            elif not has_failed:
                size = min(self._size_for(last, context), size)
            size = min(max(size, too_small + 1), best.size - step)
            work = SIZING.fresh_work if is_fresh else SIZING.adapting_work
            work = SIZING.pilot_work if context.options.effort == Effort.QUICK else work
            last, is_fresh = self._search(size, context, work, adapts=not is_fresh), False
            has_failed = not last.score.reaches(self.wanted)
            if has_failed:
                too_small, stride, searches = size, 0, searches - 1
            else:
                # A large saving earns its search.
                searches -= last.size > (1 - 2 * SIZING.expected_saving) * best.size
                stride = 2 * max(stride, step)

    def _first_size(self, base_percent: float) -> int:
        """As if views of the type that is best for its price lay side by side."""
        frontier, grid = self._frontier, self._frontier.grid
        lacking = (self.wanted.percent - base_percent) / 100 * frontier.problem.model.redundancy
        sizes = [
            grid.size_of_one(offer)
            * math.ceil(lacking / frontier.sampler.share_in_view(offer.kind))
            for offer in frontier.problem.catalogue.sensor_offers
        ]
        return max(min(sizes), grid.least, 1)

    def _size_for(self, last: Trial, context: SearchContext) -> int:
        """The size at which a layout as good as `last` would reach the wanted coverage."""
        own = self._log_missing(last.score.percent)
        slope = (self._log_missing(context.stats.existing_percent) - own) / max(last.size, 1)
        # The missing part falls ever faster, so the slope to a neighbour is the truer one.
        slopes = [
            (own - self._log_missing(other.score.percent)) / (other.size - last.size)
            for other in self._frontier.undominated()
            if 0.05 * last.size < abs(other.size - last.size) < 0.5 * last.size
        ]
        slope = min(max(sum(slopes) / len(slopes), slope), 3 * slope) if slopes else 1.3 * slope
        change = (own - self._log_missing(self.wanted.percent)) / max(slope, 1e-12)
        return math.ceil(last.size + change)

    def _log_missing(self, percent: float) -> float:
        ceiling = max(self._ceiling_percent, self.wanted.percent)
        return math.log(max(ceiling - percent, 0.0) + SIZING.least_missing)

    def _search(self, size: int, context: SearchContext, work: float, adapts: bool) -> Trial:
        start, self._done = self._done, self._done + _STEP_SHARE * (1 - self._done)
        part = context.part(start, self._done, quiet=True)
        part = replace(part, clock=context.clock.share(_TIME_SHARE), work_share=work, adapts=adapts)
        # Once one plan is enough, a search may stop as soon as it is clear whether it is too.
        if self._frontier.cheapest(self.wanted):
            has_required = self._frontier.problem.targets.has_required
            part = replace(part, enough_percent=None if has_required else self.wanted.percent)
        trial, problem = self._frontier.search(size, part), self._frontier.problem
        cost = f" Cost: {cost_of(problem, trial.layout):,.12g}." * self._frontier.grid.is_money
        context.monitor.log(
            f"New sensors: {count_of(problem, trial.layout):,}.{cost} "
            f"Coverage: {trial.score.percent:.2f}%"
        )
        context.stats.keep(self.chosen.layout)
        return trial

    def _pruned(self, context: SearchContext) -> Trial:
        chosen, aside = self.chosen, context.part(1, 1).with_clock(context.clock)
        if chosen is self._lean:
            return chosen
        least = Score(chosen.score.passing, min(chosen.score.percent, self.wanted.percent))
        layout = without_spares(self._frontier.problem, chosen.layout, least, aside)
        self._lean = self._frontier.add(layout)
        return self._lean
