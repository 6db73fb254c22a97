"""Compares placement methods over seeded runs, by the protocol of Akbarzadeh et al. (2013)."""

from __future__ import annotations

import functools
import statistics
import time
from collections import Counter
from concurrent.futures import Executor
from dataclasses import replace
from typing import Iterable, Sequence

from scipy.stats import ttest_ind_from_stats

from .domain.options import Method, Options
from .domain.problem import Problem
from .domain.results import Comparison, Run, Summary, TTest
from .optimizers.frontier import Frontier
from .optimizers.goals import meet_goal
from .optimizers.registry import optimizer_for
from .optimizers.warm_ups import warm_ups_for
from .runtime.compilation import compile_by
from .runtime.errors import InputError, require_whole
from .runtime.monitor import Monitor, SilentMonitor
from .runtime.workers import workers_on
from .search.context import Clock, SearchContext
from .search.exact_scoring import exact_percent
from .search.layout import sensors_of
from .search.ranking import most_useful_first
from .search.sampling import Sampler
from .search.subproblem import MATRIX_BYTES

MAX_RUNS = 1000
# Coverages that differ by less than this are the same, but for rounding.
_NO_SPREAD_PERCENT = 1e-9


def compare(
    problem: Problem,
    methods: Iterable[Method],
    runs: int,
    options: Options = Options(),
    *,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Comparison:
    """Run each method with the seeds from `options.seed` up. A time limit is for each run."""
    monitor = monitor or SilentMonitor()
    methods = list(dict.fromkeys(map(Method, methods)))
    if not methods:
        raise InputError("No method is chosen. Choose at least one to compare.")
    require_whole("The number of runs", runs, 1, MAX_RUNS)
    for method in methods:
        optimizer_for(method, problem)
    compile_by(warm_ups_for(problem), monitor)

    trials = [
        (method, replace(options, seed=options.seed + run))
        for method in methods
        for run in range(int(runs))
    ]
    finished = []
    with workers_on(executor) as workers:
        task = functools.partial(_run, problem)
        for run in workers.map(task, trials, len(trials), monitor, MATRIX_BYTES):
            monitor.log(f"{run.method.label}, seed {run.seed}: {run.percent:.2f}%")
            finished.append(run)
    _warn_of_hurried_runs(finished, options, monitor)
    monitor.report(1.0)
    summaries = [_summary([run for run in finished if run.method == m]) for m in methods]
    summaries.sort(key=lambda summary: -summary.mean_percent)
    return Comparison(finished, summaries, _t_test(summaries))


def _run(problem: Problem, trial: tuple[Method, Options], monitor: Monitor) -> Run:
    """A run keeps to one thread, whose CPU time is then the run's own."""
    method, options = trial
    context = SearchContext(options, monitor=monitor, clock=Clock.from_now(options.time_limit_s))
    sampler = Sampler(problem)
    frontier = Frontier(problem, sampler, optimizer_for(method, problem), context)
    layout = meet_goal(frontier, None, context.part(0, 0.95).with_clock(context.clock))
    context.shared.clear()
    cpu_s = time.thread_time() - context.cpu_start_s

    stats = replace(context.stats)
    scoring = context.part(0.95, 0.95).with_clock(Clock())
    trace = [
        (then_s, exact_percent(problem, layout_then, scoring))
        for then_s, layout_then in [*context.stats.trace, (cpu_s, layout)]
    ]
    sensors = sensors_of(problem, most_useful_first(problem, sampler, layout, scoring))
    return Run(
        method,
        options.seed,
        sensors,
        trace[-1][1],
        cpu_s,
        stats.evaluations,
        trace,
        stats.was_hurried,
    )


def _warn_of_hurried_runs(runs: Sequence[Run], options: Options, monitor: Monitor) -> None:
    hurried = Counter(run.method.label for run in runs if run.was_hurried)
    if hurried:
        counts = ", ".join(f"{count:,} of {label}" for label, count in hurried.items())
        monitor.warn(
            f"The time limit of {options.time_limit_s:g} s cut runs short: {counts}. Their "
            "coverage shows how fast this computer is, and not how good the method is. Raise the "
            "time limit, or leave it unset."
        )


def _summary(runs: Sequence[Run]) -> Summary:
    percents = [run.percent for run in runs]
    return Summary(
        runs[0].method,
        len(runs),
        mean_percent=statistics.mean(percents),
        stdev_percent=statistics.stdev(percents) if len(runs) > 1 else 0.0,
        best_percent=max(percents),
        mean_cpu_s=statistics.fmean(run.cpu_s for run in runs),
        mean_evaluations=statistics.fmean(run.evaluations for run in runs),
    )


def _t_test(summaries: Sequence[Summary]) -> TTest | None:
    best_two = summaries[:2]
    if len(best_two) < 2 or max(s.stdev_percent for s in best_two) < _NO_SPREAD_PERCENT:
        return None
    figures = [figure for s in best_two for figure in (s.mean_percent, s.stdev_percent, s.runs)]
    statistic, p_value = ttest_ind_from_stats(*figures)
    return TTest(best_two[0].method, best_two[1].method, float(statistic), float(p_value))
