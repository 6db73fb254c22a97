"""Places sensors."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

from .domain.options import Effort, Method, Options
from .domain.problem import Problem
from .domain.results import COVERED, Placement
from .optimizers.cost_grid import require_affordable
from .optimizers.exact.proving import Proof
from .optimizers.front import fill_front, front_of, unbeaten
from .optimizers.frontier import Frontier
from .optimizers.goals import meet_goal
from .optimizers.optimizer import Optimizer
from .optimizers.registry import optimizer_for
from .optimizers.warm_ups import warm_ups_for
from .runtime.compilation import compile_by
from .runtime.errors import CancelledError
from .runtime.monitor import Monitor, RisingMonitor, SilentMonitor
from .runtime.workers import workers_on
from .search.context import Clock, SearchContext
from .search.exact_scoring import exact_percent
from .search.layout import NO_POSES, cost_of, sensors_of
from .search.ranking import most_useful_first
from .search.sampling import Sampler
from .visibility import warn_of_slow_rule

# Of the progress bar and the time, for the chosen plan where a front follows it.
_BEFORE_FRONT = 0.65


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
    optimizer = optimizer_for(method, problem)
    require_affordable(problem)
    range_m = max(map(problem.targets.longest_range_m, problem.catalogue.sensor_kinds))
    warn_of_slow_rule(problem.model, range_m, problem.terrain, problem.targets.window, monitor)
    compile_by(warm_ups_for(problem), monitor)

    with workers_on(executor) as workers:
        context = SearchContext(options, workers, monitor, Clock.from_now(options.time_limit_s))
        try:
            proof = Proof(problem, may_improve=method == Method.AUTOMATIC)
            if of_reachable:
                problem = proof.problem = _with_target_of_reachable(proof, context.part(0, 0))
            placement = _placement(problem, optimizer, proof, front, context)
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
    problem: Problem, optimizer: Optimizer, proof: Proof, front: bool, context: SearchContext
) -> Placement:
    context.stats.existing_percent = exact_percent(problem, NO_POSES, context.part(0, 0.01))
    frontier, end = Frontier(problem, Sampler(problem), optimizer, context), 0.98
    layouts = [meet_goal(frontier, proof, context.part(0.01, _BEFORE_FRONT if front else end))]
    if front:
        trials = fill_front(frontier, layouts[0], context.part(_BEFORE_FRONT, end))
        layouts = [trial.layout for trial in unbeaten(problem, trials)]
    context.shared.clear()
    context.stats.keep(layouts[-1])
    if len(layouts[-1]) > 1:
        layouts[-1] = most_useful_first(
            problem, frontier.sampler, layouts[-1], context.part(end, 1)
        )
    placement = Placement(
        sensors_of(problem, layouts[-1]),
        context.stats.evaluations,
        cost_of(problem, layouts[-1]),
        front_of(frontier, layouts, context.part(0.99, 1)) if front else [],
        upper_bound_percent=proof.upper_bound_percent,
    )
    if (reachable := proof.reachable) is None:
        return placement
    percent = reachable.percent
    if percent < reachable.ceiling_percent:
        # Soft edges that overlap add up to more than each target's best chance.
        percent = max(percent, frontier.add(layouts[-1]).score.percent)
    return replace(
        placement,
        reachable_percent=percent,
        reachable=reachable.mask,
        unreachable_listed=problem.targets.listed["number"][reachable.listed < COVERED],
    )


def _with_target_of_reachable(proof: Proof, context: SearchContext) -> Problem:
    """Where that cannot be worked out in good time, all is taken to be reachable."""
    problem = proof.problem
    reachable = proof.find_reachable(context.at(Effort.STANDARD).with_clock(Clock()))
    share = problem.goal.target_percent
    if share is None or reachable is None or reachable.percent == 0:
        return problem
    target_percent = share * reachable.percent / 100
    context.monitor.log(
        f"The allowed sites can see {reachable.percent:.2f}% at most. "
        f"The plan is to cover {share:g}% of that, which is {target_percent:.2f}%."
    )
    return problem.with_goal(replace(problem.goal, target_percent=target_percent))
