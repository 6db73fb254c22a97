"""SPLAT!'s map of path loss, on any terrain laid at the equator, where its cells are square."""

from __future__ import annotations

import math
import resource
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import Sensor
from sensor_placement.core.domain.model import EARTH_RADIUS_M

PROGRAM = "splat-hd"
_CELLS_PER_DEG = 3600
CELL_M = EARTH_RADIUS_M * math.radians(1 / _CELLS_PER_DEG)
# The terrain's first cell in the SRTM tile, whose top left is at 1° N, 11° W.
_TILE, _NORTH_DEG, _WEST_DEG, _CORNER = "N00W011.hgt", 1, 11, 1200
# Land as in our model, the usual air, a temperate climate, vertical polarisation, the median.
_SETTINGS = "22\n0.003\n301\n{mhz}\n5\n1\n0.5\n0.5\n"


class Splat:
    """Works in `folder`. The heights are whole metres, on cells of `CELL_M`."""

    def __init__(self, folder: Path, heights_m: NDArray, sensor: Sensor, mhz: float) -> None:
        self._folder, self._shape, self._kind = folder, heights_m.shape, sensor.kind
        padding = [(_CORNER, _CELLS_PER_DEG + 1 - _CORNER - side) for side in self._shape]
        np.pad(heights_m, padding, "edge").astype(">i2").tofile(folder / _TILE)
        self._run("srtm2sdf-hd", "-d", "/dev/null", _TILE)
        north_deg = _NORTH_DEG - (_CORNER + sensor.row) / _CELLS_PER_DEG
        west_deg = _WEST_DEG - (_CORNER + sensor.col) / _CELLS_PER_DEG
        site = f"site\n{north_deg:.8f}\n{west_deg:.8f}\n{sensor.kind.height_m} meters\n"
        (folder / "site.qth").write_text(site)
        (folder / "site.lrp").write_text(_SETTINGS.format(mhz=mhz))

    def cpu_s(self, range_m: float, *options: str) -> float:
        """Of a whole run, which also reads the tile and draws a picture of it."""
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        mapping = "-L", str(self._kind.target_height_m), "-R", str(range_m / 1000)
        self._run(PROGRAM, "-t", "site.qth", *mapping, "-metric", "-N", "-o", "map", *options)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def losses_db(self, range_m: float, *options: str) -> NDArray[np.float64]:
        """NaN on the cells that it gives no figure for."""
        self.cpu_s(range_m, "-ano", "losses.txt", *options)
        lines = (self._folder / "losses.txt").read_text().replace("*", "").splitlines()
        north_deg, west_deg, *_, loss_db = np.loadtxt(lines[2:], delimiter=",").T
        rows = np.rint((_NORTH_DEG - north_deg) * _CELLS_PER_DEG).astype(int) - _CORNER
        cols = np.rint((_WEST_DEG - west_deg) * _CELLS_PER_DEG).astype(int) - _CORNER
        losses_db = np.full(self._shape, np.nan)
        losses_db[rows, cols] = loss_db
        return losses_db

    def _run(self, *command: str) -> None:
        subprocess.run(command, cwd=self._folder, check=True, capture_output=True)
