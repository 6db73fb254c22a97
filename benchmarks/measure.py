"""Time and memory of a job, and tables of the results."""

from __future__ import annotations

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Callable, NamedTuple, Sequence, TypeVar

import numpy as np

from sensor_placement.core import (
    Options,
    Problem,
    Sensor,
    SilentMonitor,
    Terrain,
    compute_coverage,
    optimize,
)
from sensor_placement.core.optimizers.warm_ups import warm_ups_for
from sensor_placement.core.runtime.compilation import compile_by

Result = TypeVar("Result")
_SPAWN = multiprocessing.get_context("spawn")


class Stopwatch:
    """The CPU time is that of all this process's threads."""

    def __enter__(self) -> Stopwatch:
        self.wall_s, self.cpu_s = -time.perf_counter(), -time.process_time()
        return self

    def __exit__(self, *_: object) -> None:
        self.wall_s += time.perf_counter()
        self.cpu_s += time.process_time()


class Solved(NamedTuple):
    percent: float
    wall_s: float
    cpu_s: float
    peak_mb: float


def warm_up() -> float:
    """Compile the kernels, or load them, and return the seconds that it took."""
    with Stopwatch() as watch:
        optimize(Problem(Terrain(np.zeros((2, 2))), 1), options=Options(time_limit_s=0.01))
    return watch.wall_s


def compile_for(problem: Problem) -> None:
    compile_by(warm_ups_for(problem), SilentMonitor())


def solve(problem: Problem, options: Options) -> Solved:
    """The Automatic method and the final coverage, as the plugin runs them."""
    compile_for(problem)
    with Stopwatch() as watch:
        percent = percent_of(problem, optimize(problem, options=options).sensors)
    return Solved(percent, watch.wall_s, watch.cpu_s, peak_mb())


def percent_of(problem: Problem, sensors: Sequence[Sensor]) -> float:
    terrain, model, weights = problem.terrain, problem.model, problem.weights
    return compute_coverage(terrain, sensors, model, weights, per_sensor=False).percent


def peak_mb() -> float:
    """Linux's own figure, as `getrusage` would include the peak of this process's parent."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def warm_processes() -> ProcessPoolExecutor:
    """One for each core, with the kernels loaded."""
    return ProcessPoolExecutor(mp_context=_SPAWN, initializer=warm_up)


def in_new_process(function: Callable[..., Result], *arguments: Any) -> Result:
    """So that the peak of memory is that job's alone."""
    with ProcessPoolExecutor(1, _SPAWN) as process:
        return process.submit(function, *arguments).result()


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
