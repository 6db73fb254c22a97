"""One transmitter's map beside SPLAT!'s, and what radio adds to the time of a search."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import Model, Sensor, SensorType, Signal, Terrain, compute_coverage
from sensor_placement.core.sensing.footprint import VisibleCells
from sensor_placement.core.visibility.scene import Scene

from . import splat
from .maps import read_terrain
from .measure import Stopwatch, print_header, print_row

_RADIUS_CELLS, _REPEATS = 300, 3
_SIGNAL = Signal(868, 144)
_SPLAT_MODELS = {"ITWOM": (), "Longley-Rice": ("-olditm",)}


def main() -> None:
    if shutil.which(splat.PROGRAM):
        _beside_splat()
    else:
        print("The map is skipped: it needs SPLAT!, which is Debian's package splat.")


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
    reached = VisibleCells(Scene.of(terrain, model), sensor, model, terrain.window)
    losses_db = np.full(terrain.shape, np.nan)
    losses_db.flat[reached.cells] = reached.losses_db
    return losses_db


def _spread(values: NDArray[np.float64]) -> str:
    return "{:+.1f} ({:+.1f} to {:+.1f})".format(*np.percentile(values, [50, 10, 90]))
