"""The screening sweep and the map of best sites, beside GDAL's viewshed and the exact model."""

from __future__ import annotations

import resource
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from sensor_placement.core import Model, Sensor, SensorType, SilentMonitor, Terrain
from sensor_placement.core.runtime.workers import Workers
from sensor_placement.core.screening.gains import estimate_gains, warm_up_screening
from sensor_placement.core.sensing.footprint import VisibleCells
from sensor_placement.core.sensing.world import World
from tools.scratch_profile import ScratchProfile

from .maps import path_of, read_terrain
from .measure import Stopwatch, print_header, print_row
from .peers import Peers

_MASTS = {
    "mackay_30m": SensorType(8000, 360, 180, 20),
    "tujunga_30m": SensorType(9900, 360, 180, 20),
    "elev_lid792_1m": SensorType(250, 360, 180, 2),
}
# The raster, the sensor, and whether it is crisp.
_MAPS = (
    ("mackay_30m", SensorType(3000, 360, 180, 20), True),
    ("elev_lid792_1m", SensorType(60, 360, 180, 2), False),
    ("elev_lid792_1m", SensorType(), False),
    ("gothenburg_dsm", SensorType(150, 60, 35, 4), False),
)
_SITES, _CHECKED, _REPEATS = 4000, 50, 3
# Aims are tried this many to a field of view, and then as finely again round the best.
_AIMS_ACROSS = 6


def main() -> None:
    print(f"CPU milliseconds a site, for {_SITES:,} random sites, and the ratio to GDAL's.\n")
    print_header("Terrain", "GDAL", "Screening", "Correlation with the exact gain")
    warm_up_screening()
    for name, kind in _MASTS.items():
        print_row(name, *_screen(name, kind))
    print("\nEvery cell, from file to file. The error is a share of the greatest gain.\n")
    print_header("Terrain", "Sensor", "Cells", "CPU s", "GDAL a cell", "Ours", "Worst error")
    with tempfile.TemporaryDirectory() as scratch:
        profile = ScratchProfile.with_checkout(Path(scratch, "qgis"))
        # QGIS would leave a file of statistics beside each DEM.
        profile.environment["GDAL_PAM_ENABLED"] = "NO"
        for name, kind, crisp in _MAPS:
            sensor = f"{kind.range_m:g} m, {kind.hfov_deg:g}°, {'crisp' if crisp else 'soft'}"
            print_row(name, sensor, *_map(profile, Path(scratch, "gain.tif"), name, kind, crisp))


def _screen(name: str, kind: SensorType) -> list[str]:
    terrain, model = read_terrain(name), Model(crisp=True)
    world, cells, worth = World.of(terrain, model), _cells(terrain, _SITES), terrain.has_height(...)
    job = world, model, kind, worth.astype(np.float32), cells[:, 0], cells[:, 1], np.nan
    our_ms = np.inf
    for _ in range(_REPEATS):
        with Stopwatch() as watch:
            gains = estimate_gains(*job, Workers(), SilentMonitor()).worth
        our_ms = min(our_ms, 1000 * watch.cpu_s / _SITES)
    gdal_ms = _gdal_ms(name, kind, cells)
    exact = [_best_gain(world, model, _on(cell, kind)) for cell in cells[:_CHECKED]]
    correlation = np.corrcoef(gains[:_CHECKED], exact)[0, 1]
    return [f"{gdal_ms:.2f}", f"{our_ms:.3f} ({our_ms / gdal_ms:.2f}×)", f"{correlation:.4f}"]


def _map(
    profile: ScratchProfile, path: Path, name: str, kind: SensorType, crisp: bool
) -> list[str]:
    parameters: dict[str, Any] = {
        "RANGE": kind.range_m,
        "HORIZONTAL_FOV": kind.hfov_deg,
        "VERTICAL_FOV": kind.vfov_deg,
        "SENSOR_HEIGHT": kind.height_m,
        "MEMBERSHIP": int(crisp),
    }
    before_s = _children_cpu_s()
    profile.run("sensorplacement:bestsites", DEM=path_of(name), OUTPUT_GAIN=path, **parameters)
    cpu_s, gains = _children_cpu_s() - before_s, gdal.Open(str(path)).ReadAsArray()

    terrain, model = read_terrain(name), Model(crisp=crisp)
    cells, count = _cells(terrain, _CHECKED), np.isfinite(gains).sum()
    gdal_ms, our_ms = _gdal_ms(name, kind, cells), 1000 * cpu_s / count
    cells[0] = np.unravel_index(np.nanargmax(gains), gains.shape)
    world = World.of(terrain, model)
    exact = np.array([_best_gain(world, model, _on(cell, kind)) for cell in cells])
    error = abs(gains[tuple(cells.T)] * count / 100 - exact).max() / exact.max()
    ratio = f"{our_ms:.3f} ({our_ms / gdal_ms:.2f}×)"
    return [f"{count:,}", f"{cpu_s:.1f}", f"{gdal_ms:.3f}", ratio, f"{error:.1%}"]


def _cells(terrain: Terrain, count: int) -> NDArray[np.int64]:
    return np.random.default_rng(1).permutation(np.argwhere(terrain.has_height(...)))[:count]


def _on(cell: NDArray[np.int64], kind: SensorType) -> Sensor:
    return Sensor(int(cell[0]), int(cell[1]), kind=kind)


def _gdal_ms(name: str, kind: SensorType, cells: NDArray[np.int64]) -> float:
    peers, best_s = Peers(name), np.inf
    for _ in range(_REPEATS):
        with Stopwatch() as watch:
            for cell in cells[:_CHECKED]:
                peers.gdal_viewshed(_on(cell, kind))
        best_s = min(best_s, watch.cpu_s)
    return 1000 * best_s / _CHECKED


def _best_gain(world: World, model: Model, sensor: Sensor) -> float:
    """In cells, by the exact model, at the best aim of a grid and of a finer one round it."""
    visible, kind = VisibleCells(world, sensor, model, world.scene.window, 180.0), sensor.kind

    def gain(aim: NDArray[np.float64]) -> float:
        return float(visible.footprint(*aim).chances.sum(dtype=float))

    if not kind.pans:
        return gain(np.zeros(2))
    steps = np.array([kind.hfov_deg, kind.vfov_deg]) / _AIMS_ACROSS
    coarse = np.meshgrid(np.arange(0, 360, steps[0]), np.arange(-60, 20, steps[1]))
    best = max(np.reshape(coarse, (2, -1)).T, key=gain)
    return max(map(gain, best + steps * (np.indices((7, 7)).reshape(2, -1).T - 3) / _AIMS_ACROSS))


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
