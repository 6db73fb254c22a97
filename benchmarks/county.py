"""Jobs on rasters of 10⁸ cells and more, from file to file through `qgis_process`."""

from __future__ import annotations

import resource
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from tools.scratch_profile import ScratchProfile

from .generated import CELL_M, write_mountains, write_towers
from .measure import Stopwatch, in_new_process, print_header, print_row

_SIDE, _HUGE_SIDE, _SMALL_SIDE = 10_000, 40_000, 200
_TOWER = {"RANGE": 20_000, "SENSOR_HEIGHT": 30, "HORIZONTAL_FOV": 360, "VERTICAL_FOV": 180}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        profile = ScratchProfile.with_checkout(folder / "qgis")
        dem, towers = folder / "county.tif", folder / "towers.csv"
        write_mountains(dem, _SIDE)
        write_towers(towers, 500, _SIDE)
        small, huge, extent = _write_small_and_huge(folder, dem)
        outputs = {"OUTPUT_COVERAGE": folder / "seen.tif", "OUTPUT_SENSORS": folder / "out.gpkg"}
        jobs: dict[str, tuple[str, dict[str, Any]]] = {
            f"50 sensors on {_SMALL_SIDE} × {_SMALL_SIDE} cells": (
                "optimize",
                {"DEM": small, "SENSOR_COUNT": 50, "EXTENT": extent},
            ),
            f"The same extent of {_HUGE_SIDE:,} × {_HUGE_SIDE:,}": (
                "optimize",
                {"DEM": huge, "SENSOR_COUNT": 50, "EXTENT": extent},
            ),
            "Coverage of 500 towers": ("coverage", {"DEM": dem, "SENSORS": towers, **_TOWER}),
            "Placing 100 towers": ("optimize", {"DEM": dem, "SENSOR_COUNT": 100, **_TOWER}),
        }
        profile.run("sensorplacement:optimize", DEM=small, TIME_LIMIT=0.1, **outputs)
        print(f"Towers reach 20 km, on {_SIDE:,} × {_SIDE:,} generated cells of {CELL_M} m.\n")
        print_header("Job", "Coverage %", "Seconds", "CPU s", "Peak MB")
        for label, (algorithm, parameters) in jobs.items():
            print_row(label, *in_new_process(_run, profile, algorithm, {**parameters, **outputs}))


def _write_small_and_huge(folder: Path, source: Path) -> tuple[Path, Path, str]:
    """Two rasters of 1 m cells that are the same in and round an extent, and that extent."""
    small, huge = folder / "small.tif", folder / "huge.tif"
    margin, middle = 50, _HUGE_SIDE // 2
    side = _SMALL_SIDE + 2 * margin
    raster = gdal.Open(str(source))
    heights_m = raster.ReadAsArray(0, 0, side, side) / np.float32(4 * CELL_M)
    for path, size, corner in (small, side, 0), (huge, _HUGE_SIDE, middle):
        options = ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES"]
        target = gdal.GetDriverByName("GTiff").Create(
            str(path), size, size, 1, gdal.GDT_Float32, options
        )
        target.SetProjection(raster.GetProjection())
        target.SetGeoTransform((500_000 - corner, 1, 0, 5_000_000 + corner, 0, -1))
        target.GetRasterBand(1).WriteArray(heights_m, corner, corner)
    west, north = 500_000 + margin, 5_000_000 - margin
    return small, huge, f"{west},{west + _SMALL_SIDE},{north - _SMALL_SIDE},{north}"


def _run(profile: ScratchProfile, algorithm: str, parameters: dict[str, Any]) -> list[str]:
    with Stopwatch() as watch:
        percent = profile.run(f"sensorplacement:{algorithm}", **parameters)["COVERAGE_PERCENT"]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s, peak_mb = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    return [f"{percent:.2f}", f"{watch.wall_s:.1f}", f"{cpu_s:.1f}", f"{peak_mb:.0f}"]
