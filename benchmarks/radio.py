"""One transmitter's map beside SPLAT!'s, and what radio adds to the time of a search."""

from __future__ import annotations

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import (
    Links,
    Model,
    Node,
    Options,
    Problem,
    Propagation,
    Sensor,
    SensorType,
    Signal,
    Surroundings,
    Terrain,
    compute_coverage,
)
from sensor_placement.core.sensing.footprint import VisibleCells
from sensor_placement.core.sensing.world import World

from . import splat
from .maps import read_terrain, tower_problem
from .measure import Stopwatch, in_new_process, print_header, print_row, solve

_RADIUS_CELLS, _REPEATS = 300, 2
_SIGNAL = Signal(868, 144)
_SPLAT_MODELS = {"ITWOM": (), "Longley-Rice": ("-olditm",)}


def main() -> None:
    if shutil.which(splat.PROGRAM):
        _beside_splat()
    else:
        print("The map is skipped: it needs SPLAT!, which is Debian's package splat.")
    print()
    _searches()


def _searches() -> None:
    towers = tower_problem()
    terrain, (row, col) = towers.terrain, np.array(towers.terrain.shape) // 2

    def connected(mhz: float | None = None, budget_db: float | None = None) -> Problem:
        links = Links([Node(row, col, 20)], mhz=mhz, budget_db=budget_db)
        return Problem(terrain, 8, towers.kind, towers.model, links=links)

    repeater = SensorType(20_000, 360, 180, height_m=10, target_height_m=1.5)
    signal = Model(signal=_SIGNAL)
    in_the_open = replace(signal, propagation=Propagation(Surroundings.OPEN))
    classes = 1 + 2 * (terrain.ground_m > np.nanmedian(terrain.ground_m))
    cell_m = terrain.cell_width_m, terrain.cell_height_m
    wooded = Terrain(terrain.surface_m, *cell_m, land_cover=classes)
    twice, fix = replace(towers.model, redundancy=2), replace(towers.model, min_crossing_deg=30)
    problems = {
        "8 free towers": towers,
        "8 towers, linked by sight": connected(),
        "8 towers, by Fresnel zones at 5.8 GHz": connected(mhz=5800),
        "8 towers, by 125 dB at 868 MHz": connected(mhz=868, budget_db=125),
        "10 repeaters, by signal": Problem(terrain, 10, repeater, signal),
        "10 repeaters, in open surroundings": Problem(terrain, 10, repeater, in_the_open),
        "10 repeaters, with land cover": Problem(wooded, 10, repeater, in_the_open),
        "8 towers, two on each place": Problem(terrain, 8, towers.kind, twice),
        "8 towers, for a fix at 30°": Problem(terrain, 8, towers.kind, fix),
    }
    print_header("Job", "Coverage %", "CPU s", "Ratio to free towers", "Peak MB")
    free_s = 0.0
    for name, problem in problems.items():
        solved = in_new_process(solve, problem, Options())
        free_s = free_s or solved.cpu_s
        times = f"{solved.cpu_s:.1f}", f"{solved.cpu_s / free_s:.2f}"
        print_row(name, f"{solved.percent:.2f}", *times, f"{solved.peak_mb:.0f}")


def _beside_splat() -> None:
    heights_m = np.rint(read_terrain("mackay_30m").surface_m)
    terrain = Terrain(heights_m, splat.CELL_M, splat.CELL_M)
    range_m, model = _RADIUS_CELLS * splat.CELL_M, Model(crisp=True, signal=_SIGNAL)
    row, col = np.array(terrain.shape) // 2
    sensor = Sensor(row, col, kind=SensorType(range_m, 360, 180, 10, 2))
    ours_db = _losses_db(terrain, sensor, model)
    cells = np.count_nonzero(np.isfinite(ours_db))
    in_sight = compute_coverage(terrain, [sensor], Model(crisp=True)).probability > 0

    our_times_s = []
    for _ in range(_REPEATS):
        with Stopwatch() as watch:
            compute_coverage(terrain, [sensor], model)
        our_times_s.append(watch.cpu_s)
    our_s = min(our_times_s)
    print(
        f"One transmitter, {cells:,} cells. SPLAT!'s time leaves out its reading and drawing. The "
        "differences are\nits loss less ours: the median, and the 10th to the 90th percentile.\n"
    )
    print_header(
        "Model", "CPU µs a cell", "Ratio to ours", "Difference in sight (dB)", "Out of sight (dB)",
        f"Same verdict at {_SIGNAL.budget_db:g} dB",
    )  # fmt: skip
    print_row("Ours", f"{1e6 * our_s / cells:.2f}", "", "", "", "")
    with tempfile.TemporaryDirectory() as folder:
        peer = splat.Splat(Path(folder), heights_m, sensor, _SIGNAL.mhz)
        for name, options in _SPLAT_MODELS.items():
            whole_s, idle_s = (
                min(peer.cpu_s(reach_m, *options) for _ in range(_REPEATS))
                for reach_m in (range_m, splat.CELL_M)
            )
            theirs_db = peer.losses_db(range_m, *options)
            gap_db = theirs_db - ours_db
            both = np.isfinite(gap_db)
            agree = (theirs_db[both] <= _SIGNAL.budget_db) == (ours_db[both] <= _SIGNAL.budget_db)
            print_row(
                f"SPLAT!, {name}",
                f"{1e6 * (whole_s - idle_s) / cells:.2f}",
                f"{(whole_s - idle_s) / our_s:.1f}",
                _spread(gap_db[both & in_sight]),
                _spread(gap_db[both & ~in_sight]),
                f"{agree.mean():.0%}",
            )


def _losses_db(terrain: Terrain, sensor: Sensor, model: Model) -> NDArray[np.float64]:
    reached = VisibleCells(World.of(terrain, model), sensor, model, terrain.window)
    losses_db = np.full(terrain.shape, np.nan)
    losses_db.flat[reached.cells] = reached.losses_db
    return losses_db


def _spread(values: NDArray[np.float64]) -> str:
    return "{:+.1f} ({:+.1f} to {:+.1f})".format(*np.percentile(values, [50, 10, 90]))
