"""Places sensors."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

from .bounds.reachable import reachable_cells
from .domain.options import Method, Options
from .domain.problem import Problem
from .domain.results import Placement
from .optimizers.cost_grid import require_affordable
from .optimizers.exact.proving import Proof
from .optimizers.exact.shortcut import quick_attempt
from .optimizers.front import front_of, smaller_layouts, unbeaten
from .optimizers.goals import meet_goal
from .optimizers.optimizer import Place
from .optimizers.registry import placer_for
from .optimizers.warm_ups import warm_ups_for
from .runtime.compilation import compile_by
from .runtime.errors import CancelledError
from .runtime.monitor import Monitor, RisingMonitor, SilentMonitor
from .runtime.workers import workers_on
from .search.context import Clock, SearchContext
from .search.exact_scoring import exact_percent
from .search.layout import NO_POSES, Layout, cost_of, sensors_of
from .search.ranking import most_useful_first
from .search.sampling import Sampler
from .visibility import warn_of_slow_rule

# Of the progress bar and the time, for the chosen plan where a front follows it.
_BEFORE_FRONT = 0.35
# Of that plan's share.
_SHORTCUT = 0.1
_SEARCH_AND_PROOF = (0.0, 0.85), (0.85, 1.0)


def optimize(
    problem: Problem,
    method: Method = Method.AUTOMATIC,
    options: Options = Options(),
    *,
    target_percent: float | None = None,
    of_reachable: bool = False,
    front: bool = False,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Placement:
    """The most coverage for the problem's count or budget, or the least cost for `target_percent`.

    With `of_reachable`, that is a share of what the sites can see at all. With `front`, about ten
    smaller plans come too. Without a time limit, the result depends on the seed and not on the
    executor. A `CancelledError` carries the best sensors so far as `best`.
    """
    monitor = RisingMonitor(monitor or SilentMonitor())
    problem = problem.with_goal(replace(problem.goal, target_percent=target_percent))
    place = placer_for(method, problem)
    require_affordable(problem)
    range_m = max(map(problem.targets.longest_range_m, problem.catalogue.sensor_kinds))
    warn_of_slow_rule(problem.model, range_m, problem.terrain, problem.targets.window, monitor)
    compile_by(warm_ups_for(problem), monitor)

    with workers_on(executor) as workers:
        context = SearchContext(options, workers, monitor, Clock.from_now(options.time_limit_s))
        try:
            if of_reachable:
                problem = _with_target_of_reachable(problem, context.part(0, 0))
            placement = _placement(problem, method, place, front, context)
        except CancelledError as error:
            error.best = sensors_of(problem, context.stats.best)
            raise
    if context.stats.was_hurried:
        monitor.warn(
            f"To keep within the time limit of {options.time_limit_s:g} s, the search was cut "
            "short. This is the best layout that it found; a second run may give another."
        )
    monitor.report(1.0)
    return placement


def _placement(
    problem: Problem, method: Method, place: Place, front: bool, context: SearchContext
) -> Placement:
    context.stats.existing_percent = exact_percent(problem, NO_POSES, context.part(0, 0.01))
    sampler, end = Sampler(problem), _BEFORE_FRONT if front else 0.98
    layout, proof = _best_plan(problem, method, place, sampler, context.part(0.01, end))
    smaller = []
    if front:
        context.stats.keep(layout)
        smaller = smaller_layouts(problem, sampler, place, layout, context.part(end, 0.98))
        layout = unbeaten(problem, layout, smaller, context.part(0.98, 0.98))
    context.stats.keep(layout)
    if len(layout) > 1:
        layout = most_useful_first(problem, sampler, layout, context.part(0.98, 1))
    plans = front_of(problem, sampler, [*smaller, layout], context.part(0.99, 1)) if front else []
    mask, reachable_percent, _ = proof.reachable or (None, None, None)
    return Placement(
        sensors_of(problem, layout),
        context.stats.evaluations,
        cost_of(problem, layout),
        plans,
        reachable_percent,
        proof.upper_bound_percent,
        mask,
    )


def _best_plan(
    problem: Problem, method: Method, place: Place, sampler: Sampler, context: SearchContext
) -> tuple[Layout, Proof]:
    is_automatic, rival = method == Method.AUTOMATIC, NO_POSES
    if is_automatic:
        rival, proof = quick_attempt(problem, sampler, place, context.part(0, _SHORTCUT))
        if proof is not None:
            return rival, proof
    # A proof only gets the time that the search leaves.
    search, after = (context.part(*part).with_clock(context.clock) for part in _SEARCH_AND_PROOF)
    proof = Proof(problem, is_automatic, after, rival)
    return meet_goal(problem, sampler, place, proof.work_out, search), proof


def _with_target_of_reachable(problem: Problem, context: SearchContext) -> Problem:
    """Where that cannot be worked out in good time, all is taken to be reachable."""
    reachable = reachable_cells(problem, context.workers, context.monitor)
    share = problem.goal.target_percent
    if share is None or reachable is None or reachable.percent == 0:
        return problem
    target_percent = share * reachable.percent / 100
    context.monitor.log(
        f"The allowed sites can see {reachable.percent:.2f}% at most. "
        f"The plan is to cover {share:g}% of that, which is {target_percent:.2f}%."
    )
    return problem.with_goal(replace(problem.goal, target_percent=target_percent))
