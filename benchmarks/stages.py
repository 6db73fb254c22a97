"""Where the CPU time of the two main jobs goes."""

from __future__ import annotations

import cProfile
import pstats
import time
from concurrent.futures import Executor, Future
from typing import Any, Callable

from sensor_placement.core import Problem, compute_coverage, optimize

from .maps import named_problem, tower_problem
from .measure import compile_for, print_header, print_row

# Each stage, by the module and the function that do it.
_STAGES = {
    "Sampling targets": ("sampling", "targets"),
    "Choosing sites": ("site_selection", "sites_in"),
    "Screening sites": ("shortlist", "screened_gains"),
    "Lines of sight from sites": ("matrix_builder", "matrix"),
    "Trying moves": ("cooling", "cool"),
    "Polishing on the exact model": ("polish", "polish"),
    "Final coverage": ("coverage", "compute_coverage"),
}


class _ThisThread(Executor):
    """The profiler sees only the thread that it runs in."""

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future:
        future: Future = Future()
        future.set_result(task(*arguments, **keywords))
        return future


def main() -> None:
    jobs = {"NC-E, 72 sensors": named_problem("NC-E"), "Mackay, 8 towers": tower_problem()}
    shares = [_shares(problem) for problem in jobs.values()]
    print_header("Stage", *jobs)
    for stage, *of_jobs in zip([*_STAGES, "The rest"], *shares):
        print_row(stage, *(f"{share:.0%}" for share in of_jobs))


def _shares(problem: Problem) -> list[float]:
    compile_for(problem)
    with cProfile.Profile(time.thread_time) as profile:
        sensors = optimize(problem, executor=_ThisThread()).sensors
        compute_coverage(problem.terrain, sensors, problem.model, executor=_ThisThread())
    stats: Any = pstats.Stats(profile).strip_dirs()
    spent_s = {(file[:-3], name): times[3] for (file, _, name), times in stats.stats.items()}
    shares = [spent_s.get(place, 0) / stats.total_tt for place in _STAGES.values()]
    return [*shares, 1 - sum(shares)]
