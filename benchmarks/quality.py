"""The Automatic method against reference layouts."""

from __future__ import annotations

import os
import statistics
import tempfile
from unittest import mock

from sensor_placement.core import Effort, LineOfSight, Options

from .maps import SENSOR_COUNTS, TOWN, named_problem
from .measure import in_new_process, print_header, print_row, solve, warm_up

# Per cent, of reference layouts from long runs, which an independent scorer checked.
_REFERENCE = {
    LineOfSight.INTERPOLATED: dict(
        zip([*SENSOR_COUNTS, TOWN], (98.11, 99.14, 99.35, 99.67, 99.88, 80.34))
    ),
    LineOfSight.WHOLE_CELLS: dict(zip(SENSOR_COUNTS, (97.65, 97.93, 98.50, 99.47, 99.84))),
}


def standard() -> None:
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        first_s, later_s = in_new_process(warm_up), in_new_process(warm_up)
    print(f"Compiling takes {first_s:.1f} s once. Loading the result takes {later_s:.1f} s.\n")
    _print_table(Effort.STANDARD, 5, list(_REFERENCE))


def thorough() -> None:
    _print_table(Effort.THOROUGH, 1, [LineOfSight.INTERPOLATED])


def _print_table(effort: Effort, seeds: int, rules: list[LineOfSight]) -> None:
    print(f"Runs on each map: {seeds}.\n")
    print_header("Map", "Line of sight", "Median %", "Worst %", "Reference %", "Seconds", "Peak MB")
    for rule in rules:
        for name, reference in _REFERENCE[rule].items():
            problem = named_problem(name, rule)
            runs = [in_new_process(solve, problem, Options(effort, s + 1)) for s in range(seeds)]
            percents = [run.percent for run in runs]
            print_row(
                name,
                rule.name.lower().replace("_", " "),
                f"{statistics.median(percents):.2f}",
                f"{min(percents):.2f}",
                f"{reference:.2f}",
                f"{statistics.median(run.wall_s for run in runs):.1f}",
                f"{max(run.peak_mb for run in runs):.0f}",
            )
