"""The real terrain, and the problems set on it."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import gdal

from sensor_placement.core import LineOfSight, Model, Problem, SensorType, Terrain
from tools.checkout import SHARED

# The paper's rural maps, and the number of sensors on each.
SENSOR_COUNTS = {"NC-A": 3, "NC-B": 6, "NC-C": 9, "NC-D": 34, "NC-E": 72}
TOWN = "Gothenburg"

gdal.UseExceptions()


def path_of(name: str) -> Path:
    return next((SHARED / "data").glob(f"*/{name}.tif"))


def read_terrain(name: str) -> Terrain:
    """For north-up rasters in metres."""
    raster = gdal.Open(str(path_of(name)))
    band, transform = raster.GetRasterBand(1), raster.GetGeoTransform()
    heights_m = np.where(band.GetMaskBand().ReadAsArray() > 0, band.ReadAsArray(), np.nan)
    return Terrain(heights_m, transform[1], -transform[5])


def named_problem(name: str, rule: LineOfSight = LineOfSight.INTERPOLATED) -> Problem:
    model = Model(line_of_sight=rule)
    if name == TOWN:
        weights = read_terrain("gothenburg_weights").surface_m
        return Problem(read_terrain("gothenburg_dsm"), 40, model=model, weights=weights)
    return Problem(read_terrain(name.lower().replace("-", "_")), SENSOR_COUNTS[name], model=model)


def tower_problem() -> Problem:
    tower = SensorType(range_m=8000, hfov_deg=360, vfov_deg=180, height_m=20)
    return Problem(read_terrain("mackay_30m"), 8, tower, Model(crisp=True))
