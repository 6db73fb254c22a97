"""How the time to print grows with the cameras, on a grid of blocks that each have one."""

from __future__ import annotations

import json
import math
import tempfile
from pathlib import Path
from typing import Any

from sensor_placement.processing_provider.sample.drawing import EPSG, NORTH_M, WEST_M

from .measure import Stopwatch, in_new_process, print_header, print_row
from .released_refresh import qgis_running

_COUNTS = (50, 500)
_FILES = {"OUTPUT_PDF": "plan.pdf", "OUTPUT_DXF": "plan.dxf", "OUTPUT_SHEETS": "sheets.pdf"}
_BLOCK_M = 40
_BUILDING_M = ((12, 12), (28, 12), (28, 25), (12, 25), (12, 12))
_CAMERA = {"tilt": -10, "hfov": 80, "vfov": 45, "pixels": 2688, "range_m": 30, "height_m": 4}


def main() -> None:
    few, many = _COUNTS
    print_header("Output", f"CPU s, {few} cameras", f"{many} cameras", "Ratio")
    for name, times_s in in_new_process(measure).items():
        print_row(name, *(f"{each:.1f}" for each in (*times_s, times_s[1] / times_s[0])))


def measure() -> dict[str, list[float]]:
    """The whole run, from file to file. The first of each output warms up, and is left out."""
    times_s: dict[str, list[float]] = {name: [] for name in _FILES}
    with qgis_running() as run, tempfile.TemporaryDirectory() as scratch:
        for count in (2, *_COUNTS):
            job = _job(Path(scratch, str(count)), count)
            for name, file in _FILES.items():
                with Stopwatch() as watch:
                    run("plancameras", **job, **{name: str(Path(scratch, file))})
                times_s[name].append(watch.cpu_s)
    return {name: each[1:] for name, each in times_s.items()}


def _job(folder: Path, count: int) -> dict[str, Any]:
    folder.mkdir()
    side = math.ceil(math.sqrt(count))
    corners = [(WEST_M + n % side * _BLOCK_M, NORTH_M + n // side * _BLOCK_M) for n in range(count)]

    def layer(name: str, kind: str, rows: list[tuple[Any, dict[str, Any]]]) -> str:
        features = [
            {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": at}}
            for at, own in rows
        ]
        crs = {"type": "name", "properties": {"name": f"EPSG:{EPSG}"}}
        content = {"type": "FeatureCollection", "crs": crs, "features": features}
        (folder / f"{name}.geojson").write_text(json.dumps(content), encoding="utf-8")
        return str(folder / f"{name}.geojson")

    cameras = [(at, {**_CAMERA, "azimuth": 37 * n % 360}) for n, at in enumerate(corners)]
    doors = [((x + 9, y + 5), {"name": f"Door {n}"}) for n, (x, y) in enumerate(corners)]
    rings = [[(x + east, y + north) for east, north in _BUILDING_M] for x, y in corners]
    return {
        "EXISTING": layer("cameras", "Point", cameras),
        "TARGETS": [layer("doors", "Point", doors)],
        "OBSTACLES": [layer("buildings", "Polygon", [([ring], {}) for ring in rings])],
        "CELL_SIZE": 0.5,
        "PAPER_SIZE": 3,
    }
