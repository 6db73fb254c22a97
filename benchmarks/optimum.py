"""The Automatic method against the optimum that an integer program proves."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from sensor_placement.core import (
    Model,
    Options,
    Problem,
    SensorType,
    SitePoints,
    compute_coverage,
)
from sensor_placement.core.domain.window import Window

from .maps import read_terrain
from .measure import Stopwatch, print_header, print_row, solve

_SITES = 300
# The raster, the cells a side of its top left corner, the sensors, their range and their height.
_CASES = (
    ("nc_e", 100, 8, 14, 1),
    ("gothenburg_dsm", 120, 12, 30, 3),
    ("tujunga_30m", 100, 8, 1200, 10),
    ("mackay_30m", 100, 12, 420, 10),
)
_MILP_LIMIT_S = 300


def main() -> None:
    print(f"All-round crisp sensors on {_SITES} random sites.\n")
    print_header("Terrain", "Sensors", "Automatic %", "Seconds", "Optimum %", "Seconds", "Gap")
    for name, side, count, range_m, height_m in _CASES:
        terrain = read_terrain(name).crop(Window(0, 0, side, side))
        sites = SitePoints(*np.random.default_rng(1).random((2, _SITES)) * np.c_[terrain.shape].T)
        kind = SensorType(range_m, hfov_deg=360, vfov_deg=180, height_m=height_m)
        problem = Problem(terrain, count, kind, Model(crisp=True), sites=sites)
        ours = solve(problem, Options())
        with Stopwatch() as watch:
            best_percent, is_proved = _optimum_percent(problem)
        print_row(
            name,
            count,
            f"{ours.percent:.2f}",
            f"{ours.wall_s:.1f}",
            f"{best_percent:.2f}" if is_proved else f"at most {best_percent:.2f}",
            f"{watch.wall_s:.1f}",
            f"{max(1 - ours.percent / best_percent, 0):.2%}",
        )


def _optimum_percent(problem: Problem) -> tuple[float, bool]:
    """The maximal covering location problem (Church and ReVelle 1974).

    Maximise Σ w·y, with each y at most the number of chosen sites that see its cells. Cells that
    the same sites see share one y. Returns an upper bound, and whether it is reached.
    """
    sensors = [problem.sensor_on(key, 0, 0) for key in range(_SITES)]
    rasters = [compute_coverage(problem.terrain, [s], problem.model).probability for s in sensors]
    seen_by, cells = np.unique(np.reshape(rasters, (_SITES, -1)).T > 0, axis=0, return_counts=True)
    is_site = np.r_[np.ones(_SITES), np.zeros(len(cells))]
    covers = sparse.hstack([-sparse.csr_matrix(seen_by, dtype=float), sparse.eye(len(cells))])
    solution = milp(
        np.r_[np.zeros(_SITES), -cells],
        constraints=[
            LinearConstraint(covers, ub=0),
            LinearConstraint(is_site, ub=problem.sensor_count),
        ],
        integrality=is_site,
        bounds=Bounds(0, 1),
        options={"time_limit": _MILP_LIMIT_S},
    )
    return -100 * solution.mip_dual_bound / cells.sum(), bool(solution.success)
