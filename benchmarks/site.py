"""Cameras from a site drawing, from file to file, beside NC-E in the same run."""

from __future__ import annotations

import json
import math
import os
import tempfile
from pathlib import Path
from typing import Any

from sensor_placement.core import Options
from sensor_placement.processing_provider.sample.drawing import EPSG, NORTH_M, WEST_M
from sensor_placement.processing_provider.sample.site import write_sample_site

from .maps import named_problem
from .measure import Solved, Stopwatch, in_new_process, peak_mb, print_header, print_row, solve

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


def main() -> None:
    peer = in_new_process(solve, named_problem("NC-E"), Options())
    print_header("Job", "Cameras", "Coverage %", "CPU s", "Ratio to NC-E", "Peak MB")
    _print("NC-E", 72, peer, peer)
    with tempfile.TemporaryDirectory() as scratch:
        for label, parameters in jobs(Path(scratch)).items():
            _print(label, parameters["SENSOR_COUNT"], in_new_process(run, parameters), peer)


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

    yard = {
        **common,
        "TARGETS": [drawn("FENCE"), drawn("PARKING"), str(folder / "gates.gpkg")],
        "OBSTACLES": [drawn("BUILDINGS")],
        "FILL_OUTLINES": True,
        "CELL_SIZE": 0.25,
        "SENSOR_COUNT": 20,
    }
    all_jobs = {
        "Yard at 0.25 m, on walls and fence": {**yard, "SITES": drawn("BUILDINGS", "FENCE")},
        "Yard at 0.25 m, anywhere": yard,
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


def run(parameters: dict[str, Any]) -> Solved:
    """The whole algorithm in a QGIS of its own, which a short first run has warmed up."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

    from sensor_placement.processing_provider.algorithms.optimize import Optimize

    with tempfile.TemporaryDirectory() as profile:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        application = QgsApplication([], False)
        application.initQgis()
        for changes in {"CELL_SIZE": 10, "SENSOR_COUNT": 1, "EFFORT": 0}, {}:
            algorithm, context = Optimize().create(), QgsProcessingContext()
            feedback = QgsProcessingFeedback()
            with Stopwatch() as watch:
                results, _ = algorithm.run({**parameters, **changes}, context, feedback, {}, False)
        del context
        application.exitQgis()
    return Solved(results["COVERAGE_PERCENT"], watch.wall_s, watch.cpu_s, peak_mb())


def _write_fence(folder: Path, length_m: float, bearing_deg: float) -> str:
    start, bearing = (WEST_M + 500.1, NORTH_M - 500.2), math.radians(bearing_deg)
    end = start[0] + length_m * math.sin(bearing), start[1] + length_m * math.cos(bearing)
    line = {"type": "LineString", "coordinates": [start, end]}
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": f"EPSG:{EPSG}"}},
        "features": [{"type": "Feature", "properties": {}, "geometry": line}],
    }
    path = folder / f"fence_{length_m}_{bearing_deg}.geojson"
    path.write_text(json.dumps(layer), encoding="utf-8")
    return str(path)


def _print(label: str, count: int, job: Solved, peer: Solved) -> None:
    ratio = f"{job.cpu_s / peer.cpu_s:.1f}"
    print_row(label, count, f"{job.percent:.2f}", f"{job.cpu_s:.1f}", ratio, f"{job.peak_mb:.0f}")
