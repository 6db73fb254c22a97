"""Exact viewsheds through the coverage code, beside GDAL's and GRASS's."""

from __future__ import annotations

import shutil
from typing import Callable

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import Model, Sensor, SensorType, Terrain, compute_coverage

from .maps import read_terrain
from .measure import Stopwatch, print_header, print_row
from .peers import Peers

# The raster, the radius in cells, and the sensors' height.
_CASES = (("mackay_30m", 267, 20), ("tujunga_30m", 330, 20), ("elev_lid792_1m", 250, 2))
_SENSORS, _CHECKED, _REPEATS = 100, 8, 5
_CRISP = Model(crisp=True)


def main() -> None:
    print(
        f"CPU milliseconds for each of {_SENSORS} random sites, and the ratio to GDAL's. A central "
        "site has its whole disc on the raster, as far as that fits.\n"
        "IoU is the overlap of a peer's visible cells with the exact ones.\n"
    )
    print_header(
        "Terrain", "Sites", "Seen", "GDAL", "Coverage", "With each sensor's part", "GRASS",
        "GDAL's IoU", "GRASS's IoU",
    )  # fmt: skip
    for name, radius, height_m in _CASES:
        terrain, peers = read_terrain(name), Peers(name)
        kind = SensorType(radius * terrain.cell_width_m, 360, 180, height_m)
        shape = np.array(terrain.shape)
        for where, margin in ("anywhere", 0), ("central", np.minimum(radius, shape // 2 - 10)):
            cells = np.random.default_rng(1).integers(margin, shape - margin, (_SENSORS, 2))
            sensors = [Sensor(row, col, kind=kind) for row, col in cells]
            print_row(name, where, *_compare(terrain, peers, sensors))


def _compare(terrain: Terrain, peers: Peers, sensors: list[Sensor]) -> list[str]:
    jobs = (
        lambda: [peers.gdal_viewshed(sensor)[0] for sensor in sensors],
        lambda: compute_coverage(terrain, sensors, _CRISP, per_sensor=False),
        lambda: compute_coverage(terrain, sensors, _CRISP),
    )
    rounds = [[_cpu_ms(job) / len(sensors) for job in jobs] for _ in range(_REPEATS)]
    gdal_ms, *our_ms = np.min(rounds, axis=0)

    checked = sensors[:_CHECKED]
    exact = np.array([compute_coverage(terrain, [s], _CRISP).probability > 0 for s in checked])
    by_gdal = np.zeros_like(exact)
    for raster, (window, seen) in zip(by_gdal, map(peers.gdal_viewshed, checked)):
        raster[window.slices] = seen
    # The peers measure their range on the map, so its rim is left out.
    inside = np.array([_in_range(terrain, sensor) for sensor in checked])
    grass_ms = grass_overlap = "not installed"
    if shutil.which("grass"):
        by_grass, grass_s = peers.grass_viewsheds(checked)
        grass_ms = f"{1000 * grass_s / len(checked):.0f}"
        grass_overlap = _overlap(exact, np.array(by_grass) & inside)
    return [
        f"{exact.sum() / inside.sum():.0%}",
        f"{gdal_ms:.2f}",
        *(f"{ms:.2f} ({ms / gdal_ms:.2f}×)" for ms in our_ms),
        grass_ms,
        _overlap(exact, by_gdal & inside),
        grass_overlap,
    ]


def _cpu_ms(job: Callable[[], object]) -> float:
    with Stopwatch() as watch:
        job()
    return 1000 * watch.cpu_s


def _in_range(terrain: Terrain, sensor: Sensor) -> NDArray[np.bool_]:
    rows, cols = np.indices(terrain.shape)
    flat_m = np.hypot(rows - sensor.row, cols - sensor.col) * terrain.cell_width_m
    eye_m = terrain.ground_m[sensor.row, sensor.col] + sensor.kind.height_m
    return np.hypot(flat_m, terrain.ground_m - eye_m) <= sensor.kind.range_m


def _overlap(exact: NDArray[np.bool_], peer: NDArray[np.bool_]) -> str:
    return f"{(exact & peer).sum() / (exact | peer).sum():.3f}"
