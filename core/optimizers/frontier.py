"""The best layout known for each cost. A count, a budget, a coverage and the front all read it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Callable

from ..domain.options import Effort
from ..domain.problem import Problem
from ..search.context import SearchContext
from ..search.exact_scoring import Score, exact_score
from ..search.layout import NO_POSES, Layout, cost_of, count_of
from ..search.ranking import estimate_gains
from ..search.sampling import Sampler
from .cost_grid import CostGrid
from .optimizer import Optimizer
from .pruning import without_spare_relays

# With soft edges, what more effort could add to this would not show in any figure.
_ALL_BUT_PERCENT = 99.999


class Trial:
    """A layout with its size on the cost grid. It is scored when that is first asked for."""

    def __init__(self, layout: Layout, size: int, score: Callable[[], Score]) -> None:
        self.layout, self.size, self._score = layout, size, score

    @cached_property
    def score(self) -> Score:
        return self._score()


class Frontier:
    """Each search starts from the nearest layout so far, and uses the last one's lines of sight."""

    def __init__(
        self, problem: Problem, sampler: Sampler, optimizer: Optimizer, context: SearchContext
    ) -> None:
        self.problem, self.sampler, self.optimizer = problem, sampler, optimizer
        self.grid = CostGrid(problem)
        self.trials: list[Trial] = []
        self._aside = context.part(0, 0, quiet=True).with_clock(context.clock)

    def efforts(self, chosen: Effort) -> list[Effort]:
        """Each builds on the one before, so that more effort is never worse."""
        return list(Effort)[: chosen + 1] if self.optimizer.takes_start else [Effort(chosen)]

    def add(self, layout: Layout) -> Trial:
        known = (each for each in self.trials if each.layout.tobytes() == layout.tobytes())
        if trial := next(known, None):
            return trial
        self.trials.append(Trial(layout, self.grid.size_of(layout), lambda: self._score(layout)))
        return self.trials[-1]

    def search(self, size: int | None, context: SearchContext) -> Trial:
        """For the most coverage at that size, or else within the problem's own limits."""
        problem = self.problem if size is None else self.grid.problem_of(size)
        context = replace(context, start=self._start_for(size))
        layout = self.optimizer.place(problem, self.sampler, context)
        return self.add(without_spare_relays(problem, layout))

    def best(self) -> Trial:
        """Of equals, the cheapest. A number of sensors is owed in full."""
        goal = self.problem.goal
        if len(self.trials) == 1:
            return self.trials[0]
        is_owed = goal.budget is None and goal.target_percent is None
        return max(
            self.trials,
            key=lambda each: (
                is_owed and count_of(self.problem, each.layout),
                each.score,
                -cost_of(self.problem, each.layout),
            ),
        )

    def cheapest(self, wanted: Score) -> Trial | None:
        """Of those that reach a score. Of equals, the best."""
        enough = [each for each in self.trials if each.score.reaches(wanted)]
        return min(enough, key=lambda each: (each.size, -each.score.percent), default=None)

    def undominated(self) -> list[Trial]:
        """Each is dearer than the one before, and better."""
        kept: list[Trial] = []
        for trial in sorted(self.trials, key=lambda each: (each.size, *(-x for x in each.score))):
            if not kept or trial.score > kept[-1].score:
                kept.append(trial)
        return kept

    def covers_all(self, trial: Trial) -> bool:
        return trial.score.reaches(Score(0, 100 if self.problem.model.crisp else _ALL_BUT_PERCENT))

    def _start_for(self, size: int | None) -> Layout:
        if not self.trials:
            return NO_POSES
        if size is None:
            return self.best().layout
        # Of two that are as near, the larger: to remove sensors is easier than to insert them.
        return min(self.undominated(), key=lambda each: abs(each.size - size - 0.1)).layout

    def _score(self, layout: Layout) -> Score:
        """Exact, but where a signal's maps would take longer than the search, and need not be."""
        problem, goal = self.problem, self.problem.goal
        is_ranked = goal.target_percent is None and not problem.targets.has_required
        if problem.model.signal is None or not is_ranked:
            return exact_score(problem, layout, self._aside)
        gain = estimate_gains(problem, self.sampler, [layout], self._aside)[0, 1]
        return Score(0, self._aside.stats.existing_percent + 100 * float(gain))
