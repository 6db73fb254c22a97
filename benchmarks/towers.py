"""Eight fire towers in mountains: the Automatic method against the usual way with GIS tools."""

from __future__ import annotations

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter

from sensor_placement.core import Options, Problem, Sensor

from .maps import tower_problem
from .measure import Stopwatch, in_new_process, percent_of, print_header, print_row, solve
from .peers import Peers

_GRID_CELLS, _SUMMIT_CELLS = 12, 11
_SEEDS = 5


def main() -> None:
    problem = tower_problem()
    with Stopwatch() as watch:
        candidates = _candidates(problem)
        chosen = _greedy_with_swaps(problem, candidates)
    print_header("Method", "Coverage %", "CPU s", "Ratio to the baseline", "Seconds")
    label = f"Baseline, on {len(candidates):,} sites"
    percent = percent_of(problem, chosen)
    print_row(label, f"{percent:.2f}", f"{watch.cpu_s:.1f}", "", f"{watch.wall_s:.1f}")
    for seed in range(1, _SEEDS + 1):
        ours = in_new_process(solve, problem, Options(seed=seed))
        print_row(
            f"Automatic, seed {seed}",
            f"{ours.percent:.2f}",
            f"{ours.cpu_s:.1f}",
            f"{ours.cpu_s / watch.cpu_s:.2f}",
            f"{ours.wall_s:.1f}",
        )


def _candidates(problem: Problem) -> list[Sensor]:
    """Local summits, and a regular grid."""
    heights_m = problem.terrain.ground_m
    is_site = heights_m == maximum_filter(heights_m, _SUMMIT_CELLS)
    is_site[_GRID_CELLS // 2 :: _GRID_CELLS, _GRID_CELLS // 2 :: _GRID_CELLS] = True
    return [Sensor(row, col, kind=problem.kind) for row, col in np.argwhere(is_site)]


def _greedy_with_swaps(problem: Problem, candidates: list[Sensor]) -> list[Sensor]:
    """On GDAL's viewsheds, a bit for each cell."""
    peers, shape = Peers("mackay_30m"), problem.terrain.shape
    views = np.zeros((len(candidates), -(-shape[0] * shape[1] // 64)), np.uint64)
    for view, (window, seen) in zip(views, map(peers.gdal_viewshed, candidates)):
        raster = np.zeros(64 * len(view), np.uint8)
        raster[: shape[0] * shape[1]].reshape(shape)[window.slices] = seen
        view[:] = np.packbits(raster).view(np.uint64)

    def gains_beside(others: list[int]) -> NDArray[np.int64]:
        return _count_bits(views, ~np.bitwise_or.reduce(views[others]))

    chosen: list[int] = []
    while len(chosen) < problem.sensor_count:
        chosen.append(int(gains_beside(chosen).argmax()))
    unchanged = 0
    while unchanged < len(chosen):
        lifted = chosen.pop(0)
        gains = gains_beside(chosen)
        is_better = gains.max() > gains[lifted]
        chosen.append(int(gains.argmax()) if is_better else lifted)
        unchanged = 0 if is_better else unchanged + 1
    return [candidates[index] for index in chosen]


@numba.njit("int64[:](uint64[:, ::1], uint64[::1])")
def _count_bits(views: NDArray[np.uint64], mask: NDArray[np.uint64]) -> NDArray[np.int64]:
    counts = np.zeros(len(views), np.int64)
    for site in range(len(views)):
        for word in range(len(mask)):
            # LLVM knows this loop, and makes it one instruction.
            bits, count = views[site, word] & mask[word], 0
            while bits:
                bits &= bits - np.uint64(1)
                count += 1
            counts[site] += count
    return counts
