"""The Automatic method against the optimum that an integer program proves."""

from __future__ import annotations

import numpy as np

from sensor_placement.core import (
    Model,
    Options,
    Problem,
    SensorType,
    SitePoints,
)
from sensor_placement.core.domain.window import Window

from .integer_program import CoveringProgram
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


def main() -> None:
    print(f"All-round crisp sensors on {_SITES} random sites.\n")
    print_header("Terrain", "Sensors", "Automatic %", "Seconds", "Optimum %", "Seconds", "Gap")
    for name, side, count, range_m, height_m in _CASES:
        terrain = read_terrain(name).crop(Window(0, 0, side, side))
        sites = SitePoints(*np.random.default_rng(1).random((2, _SITES)) * np.c_[terrain.shape].T)
        kind = SensorType(range_m, hfov_deg=360, vfov_deg=180, height_m=height_m)
        problem = Problem(terrain, count, kind, Model(crisp=True), sites=sites)
        ours = solve(problem, Options())
        program = CoveringProgram(problem)
        with Stopwatch() as watch:
            best_percent, is_proved = program.most_percent()
        print_row(
            name,
            count,
            f"{ours.percent:.2f}",
            f"{ours.wall_s:.1f}",
            f"{best_percent:.2f}" if is_proved else f"at most {best_percent:.2f}",
            f"{watch.wall_s:.1f}",
            f"{max(1 - ours.percent / best_percent, 0):.2%}",
        )
