"""Places sensors."""

from __future__ import annotations

from concurrent.futures import Executor

from .compilation import compile_by
from .errors import require_positive, require_whole
from .fewest import place_fewest
from .monitor import Monitor, SilentMonitor
from .options import Method, Options
from .problem import Problem
from .results import Placement
from .search.job import Clock, Job
from .search.layout import NO_POSES, sensors_of
from .search.ranking import most_useful_first
from .search.targets import Sampler
from .solving import PLACERS, REHEARSALS, exact_percent, require_able
from .visibility import warn_of_slow_rule
from .workers import workers_on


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
        problem.model, problem.kind.range_m, problem.terrain, problem.watched, monitor
    )
    compile_by(REHEARSALS, monitor)

    with workers_on(executor) as workers:
        job = Job(options, workers, monitor, Clock.from_now(options.time_limit_s))
        job.journal.existing_percent = exact_percent(problem, NO_POSES, job.part(0, 0.01))
        sampler, search = Sampler(problem), job.part(0.01, 0.98)
        if target_percent is None:
            layout = PLACERS[method](problem, sampler, search)
        else:
            layout = place_fewest(problem, sampler, method, target_percent, search)
        if len(layout) > 1:
            layout = most_useful_first(problem, sampler, layout, job.part(0.98, 1))
    if job.journal.was_hurried:
        monitor.warn(
            f"To keep within the time limit of {options.time_limit_s:g} s, the search was cut "
            "short. This is the best layout that it found; a second run may give another."
        )
    monitor.report(1.0)
    return Placement(sensors_of(problem, layout), job.journal.evaluations)
