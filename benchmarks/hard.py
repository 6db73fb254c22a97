"""Standard effort on hard jobs, against the best layout known and the bound."""

from __future__ import annotations

import statistics
from typing import NamedTuple

from sensor_placement.core import Effort, Options, Problem, optimize

from .hard_jobs import JOBS
from .measure import Stopwatch, percent_of, print_header, print_row, warm_up

_SEEDS = 5
# A long run is not needed where the best seed is this close to a bound, in points.
_PROVED = 0.05


class _Run(NamedTuple):
    percent: float
    bound_percent: float
    cpu_s: float


def main() -> None:
    warm_up()
    print(f"Runs of each job: {_SEEDS}.\n")
    print_header("Job", "Median %", "Worst %", "Best known %", "Behind", "Bound %", "CPU s")
    for name, make in JOBS.items():
        problem = make()
        runs = [_run(problem, Options(seed=seed + 1)) for seed in range(_SEEDS)]
        percents, bounds, seconds = zip(*runs)
        best = max(percents)
        if best < min(bounds) - _PROVED:
            best = max(best, _run(problem, Options(Effort.THOROUGH, _SEEDS + 1)).percent)
        print_row(
            name,
            *(f"{percent:.2f}" for percent in (statistics.median(percents), min(percents), best)),
            f"{best - min(percents):.2f}",
            f"{max(bounds):.2f}" if max(bounds) < 100 else "none",
            f"{statistics.median(seconds):.1f}",
        )


def _run(problem: Problem, options: Options) -> _Run:
    with Stopwatch() as watch:
        placement = optimize(problem, options=options)
    bound_percent = placement.upper_bound_percent or 100.0
    return _Run(percent_of(problem, placement.sensors), bound_percent, watch.cpu_s)
