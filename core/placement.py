"""Places sensors."""

from __future__ import annotations

from concurrent.futures import Executor

from .domain.options import Method, Options
from .domain.problem import Problem
from .domain.results import Placement
from .optimizers.fewest import place_fewest
from .optimizers.registry import PLACERS, REHEARSALS, exact_percent, require_able
from .runtime.compilation import compile_by
from .runtime.errors import require_positive, require_whole
from .runtime.monitor import Monitor, SilentMonitor
from .runtime.workers import workers_on
from .search.context import Clock, SearchContext
from .search.layout import NO_POSES, sensors_of
from .search.ranking import most_useful_first
from .search.sampling import Sampler
from .visibility import warn_of_slow_rule


def optimize(
    problem: Problem,
    method: Method = Method.AUTOMATIC,
    options: Options = Options(),
    *,
    target_percent: float | None = None,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Placement:
    """The problem's number of sensors or, given `target_percent`, the fewest that reach it.

    Without a time limit, the result depends on the seed and not on the executor.
    """
    monitor = monitor or SilentMonitor()
    require_whole("The method", method, 0, max(Method))
    method = Method(method)
    require_able(method, problem)
    if target_percent is not None:
        require_positive("The target coverage", target_percent, 100)
    warn_of_slow_rule(
        problem.model, problem.kind.range_m, problem.terrain, problem.targets.window, monitor
    )
    compile_by(REHEARSALS, monitor)

    with workers_on(executor) as workers:
        context = SearchContext(options, workers, monitor, Clock.from_now(options.time_limit_s))
        context.journal.existing_percent = exact_percent(problem, NO_POSES, context.part(0, 0.01))
        sampler, search = Sampler(problem), context.part(0.01, 0.98)
        if target_percent is None:
            layout = PLACERS[method](problem, sampler, search)
        else:
            layout = place_fewest(problem, sampler, method, target_percent, search)
        if len(layout) > 1:
            layout = most_useful_first(problem, sampler, layout, context.part(0.98, 1))
    if context.journal.was_hurried:
        monitor.warn(
            f"To keep within the time limit of {options.time_limit_s:g} s, the search was cut "
            "short. This is the best layout that it found; a second run may give another."
        )
    monitor.report(1.0)
    return Placement(sensors_of(problem, layout), context.journal.evaluations)
