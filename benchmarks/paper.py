"""Table VII of Akbarzadeh et al. (2013), by its own protocol, with Automatic beside it."""

from __future__ import annotations

import math
import statistics

from sensor_placement.core import Method, compare
from sensor_placement.core.domain.results import Comparison

from .maps import SENSOR_COUNTS, named_problem
from .measure import print_header, print_row, warm_processes

_RUNS = (30, 30, 30, 5, 5)
# For each map: mean coverage, its standard deviation, and CPU seconds on a 2.8 GHz i7.
_PUBLISHED = {
    Method.CMA_ES: (
        "96.39 ± 0.8, 34",
        "94.69 ± 1.9, 181",
        "97.55 ± 0.6, 572",
        "97.90 ± 0.3, 9,730",
        "97.88 ± 0.6, 38,988",
    ),
    Method.ANNEALING: (
        "95.69 ± 0.3, 16",
        "94.80 ± 0.7, 171",
        "97.10 ± 0.6, 569",
        "96.11 ± 0.2, 9,203",
        "96.20 ± 0.3, 36,392",
    ),
    Method.L_BFGS: (
        "91.65 ± 4.7, 46",
        "86.12 ± 5.2, 266",
        "96.10 ± 0.7, 3,180",
        "96.05 ± 0.4, 41,456",
        "96.02 ± 0.6, 67,566",
    ),
    Method.LATTICE: ("94.4", "76.73", "70.98", "79.29", "64.09"),
}


def main() -> None:
    # Processes, as threads that run much Python would add to each other's CPU time.
    with warm_processes() as executor:
        comparisons = [
            compare(named_problem(name), Method, runs, executor=executor)
            for name, runs in zip(SENSOR_COUNTS, _RUNS)
        ]
    print("Mean coverage in per cent ± standard deviation, CPU seconds.\n")
    print_header("Method", *(f"{name}, {runs} runs" for name, runs in zip(SENSOR_COUNTS, _RUNS)))
    for method in Method:
        print_row(method.label, *(_figures(comparison, method) for comparison in comparisons))
        if method in _PUBLISHED:
            print_row("*published*", *(f"*{figures}*" for figures in _PUBLISHED[method]))

    print("\nThe CPU time in which Automatic passes the mean of CMA-ES.\n")
    print_header("Map", "Median s", "Slowest s", "CMA-ES s", "Ratio to the median")
    for name, comparison in zip(SENSOR_COUNTS, comparisons):
        peer = next(each for each in comparison.summaries if each.method == Method.CMA_ES)
        times_s = [
            next((cpu_s for cpu_s, percent in run.trace if percent >= peer.mean_percent), math.inf)
            for run in comparison.runs
            if run.method == Method.AUTOMATIC
        ]
        median_s = statistics.median(times_s)
        ratio = f"{peer.mean_cpu_s / median_s:.0f}"
        print_row(name, f"{median_s:.2f}", f"{max(times_s):.2f}", f"{peer.mean_cpu_s:.1f}", ratio)


def _figures(comparison: Comparison, method: Method) -> str:
    own = next(each for each in comparison.summaries if each.method == method)
    if method == Method.LATTICE:
        return f"{own.mean_percent:.2f}"
    return f"{own.mean_percent:.2f} ± {own.stdev_percent:.1f}, {own.mean_cpu_s:.1f}"
