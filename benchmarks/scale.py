"""How the time grows with the area and the number of sensors."""

from __future__ import annotations

from sensor_placement.core import Options, Problem
from sensor_placement.core.domain.window import Window

from .maps import read_terrain
from .measure import in_new_process, print_header, print_row, solve


def main() -> None:
    whole = read_terrain("elev_lid792_1m")
    tenth = whole.crop(Window.of_shape(tuple(round(side / 10**0.5) for side in whole.shape)))
    runs = [
        (problem, in_new_process(solve, problem, Options()))
        for problem in (Problem(tenth, 60), Problem(whole, 600))
    ]
    print_header("Cells", "Sensors", "Coverage %", "Seconds", "Ratio", "Peak MB")
    for problem, run in runs:
        print_row(
            "{1} × {0}".format(*problem.terrain.shape),
            problem.sensor_count,
            f"{run.percent:.2f}",
            f"{run.wall_s:.1f}",
            f"{run.wall_s / runs[0][1].wall_s:.1f}",
            f"{run.peak_mb:.0f}",
        )
