"""Cameras from a site drawing, from file to file, beside NC-E in the same run."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from sensor_placement.core import Options
from sensor_placement.processing_provider.sample import yard
from sensor_placement.processing_provider.sample.depot import DEPOT_CORNER_M
from sensor_placement.processing_provider.sample.drawing import NORTH_M, WEST_M
from sensor_placement.processing_provider.sample.prices import write_price_list
from sensor_placement.processing_provider.sample.site import write_sample_site

from .in_qgis import Parameters, Timed, timed, write_features
from .maps import named_problem
from .measure import Solved, in_new_process, print_header, print_row, solve

_CAMERA = {
    "CAMERA_PIXELS": 3840,
    "PIXEL_DENSITY": 25,
    "HORIZONTAL_FOV": 60,
    "VERTICAL_FOV": 35,
    "VIEW_SHAPE": 1,
    "SENSOR_HEIGHT": 4,
    "TARGET_HEIGHT": 1.7,
}
# A camera for each stretch of this length.
_STRETCH_M = 125
_TREES = 300


def main() -> None:
    peer = in_new_process(solve, named_problem("NC-E"), Options())
    print_header("Job", "Cameras", "Coverage %", "CPU s", "Ratio to NC-E", "Peak MB")
    _print("NC-E", 72, peer, peer.cpu_s)
    with tempfile.TemporaryDirectory() as scratch:
        for label, parameters in jobs(Path(scratch)).items():
            _print(label, parameters["SENSOR_COUNT"], timed("optimize", parameters), peer.cpu_s)
        print()
        _additions(Path(scratch))


def jobs(folder: Path) -> dict[str, dict[str, Any]]:
    """All are on a DEM of 30 m."""
    write_sample_site(folder)
    common = {
        **_CAMERA,
        "DEM": str(folder / "region.tif"),
        "OUTPUT_SENSORS": str(folder / "cameras.gpkg"),
        "OUTPUT_COVERAGE": str(folder / "seen.tif"),
    }

    def drawn(*cad_layers: str) -> str:
        names = ", ".join(f"'{name}'" for name in cad_layers)
        return f"{folder / 'yard.dxf'}|layername=entities|subset=Layer IN ({names})"

    in_yard = {
        **common,
        "TARGETS": [drawn("FENCE"), drawn("PARKING"), str(folder / "gates.gpkg")],
        "OBSTACLES": [drawn("BUILDINGS")],
        "FILL_OUTLINES": True,
        "CELL_SIZE": 0.25,
        "SENSOR_COUNT": 20,
    }
    all_jobs = {
        "Yard at 0.25 m, on walls and fence": {**in_yard, "SITES": drawn("BUILDINGS", "FENCE")},
        "Yard at 0.25 m, anywhere": in_yard,
    }
    for length_m, bearing_deg in (1250, 135), (5000, 90), (5000, 135):
        fence = _write_fence(folder, length_m, bearing_deg)
        way = "west to east" if bearing_deg == 90 else "diagonal"
        all_jobs[f"Fence of {length_m / 1000:g} km at 0.5 m, {way}"] = {
            **common,
            "TARGETS": [fence],
            "SITES": fence,
            "CELL_SIZE": 0.5,
            "SENSOR_COUNT": length_m // _STRETCH_M,
        }
    return all_jobs


def depot(folder: Path) -> Parameters:
    """The sample's, for `plancameras`, with no goal and with none of what the model adds."""
    write_sample_site(folder)
    write_price_list(folder / "fixed.xlsx", with_zoom=False)
    gates = [
        ("LineString", _on_depot(ends), {"density": "identify"}) for ends in yard.GATES.values()
    ]
    plain_gates = write_features(folder / "plain_gates.geojson", gates)
    return {
        "TARGETS": [str(folder / "fence.gpkg"), str(folder / "car_park.gpkg"), plain_gates],
        "OBSTACLES": [str(folder / "sheds.gpkg")],
        "SITES": str(folder / "mounts.gpkg"),
        "CATALOGUE": str(folder / "fixed.xlsx"),
        "DETAIL": 0,
        "OUTPUT_SENSORS": str(folder / "cameras.gpkg"),
        "OUTPUT_COVERAGE": str(folder / "seen.tif"),
    }


def _additions(folder: Path) -> None:
    plain, angles = {**depot(folder), "BUDGET": 6000}, np.linspace(0, 2 * np.pi, 13)
    centres = np.random.default_rng(1).uniform((0, 0), (200, 150), (_TREES, 2))
    crown = {"base_m": 2.5, "height_m": 9.0, "opacity": 0.6}
    rings = (_on_depot(at + 2 * np.c_[np.cos(angles), np.sin(angles)].round(9)) for at in centres)
    trees = write_features(folder / "trees.geojson", [("Polygon", [r], crown) for r in rings])
    roof = [_on_depot([(56, 2), (74, 2), (74, 12), (56, 12), (56, 2)])]
    canopy = write_features(folder / "canopy.geojson", [("Polygon", roof, {"base_m": 5.0})])
    all_of_them = {
        **plain,
        "TARGETS": [*plain["TARGETS"][:2], str(folder / "gates.gpkg")],
        "OBSTACLES": [*plain["OBSTACLES"], canopy],
        "CATALOGUE": str(folder / "prices.xlsx"),
        "PRIVATE": str(folder / "garden.gpkg"),
        "PRIVATE_RULE": 1,
        "HUBS": str(folder / "hubs.gpkg"),
        "RUN_COST": 1.5,
        "LONG_RUN_COST": 60,
        "BUDGET": 8000,
    }
    all_jobs = {
        "Depot": plain,
        "With facings, a zoom, a garden to avoid, cables and a canopy": all_of_them,
        f"With {_TREES} trees": {**plain, "OBSTACLES": [*plain["OBSTACLES"], trees]},
    }
    print_header("Job", "Cameras", "Coverage %", "CPU s", "Ratio to the depot", "Peak MB")
    plain_s = 0.0
    for label, parameters in all_jobs.items():
        job = timed("plancameras", parameters)
        plain_s = plain_s or job.cpu_s
        _print(label, job.results["SENSORS_PLACED"], job, plain_s)


def _on_depot(places_m: Iterable[Any]) -> list[tuple[float, float]]:
    east_m, south_m = DEPOT_CORNER_M
    return [(WEST_M + east_m + float(x), NORTH_M - south_m + float(y)) for x, y in places_m]


def _write_fence(folder: Path, length_m: float, bearing_deg: float) -> str:
    start, bearing = (WEST_M + 500.1, NORTH_M - 500.2), math.radians(bearing_deg)
    end = start[0] + length_m * math.sin(bearing), start[1] + length_m * math.cos(bearing)
    path = folder / f"fence_{length_m}_{bearing_deg}.geojson"
    return write_features(path, [("LineString", [start, end], {})])


def _print(label: str, count: int, job: Solved | Timed, peer_s: float) -> None:
    ratio = f"{job.cpu_s / peer_s:.1f}"
    print_row(label, count, f"{job.percent:.2f}", f"{job.cpu_s:.1f}", ratio, f"{job.peak_mb:.0f}")
