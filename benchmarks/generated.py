"""Made-up mountains of any size, and towers on them."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import gdal

CELL_M = 30
_WEST_M, _NORTH_M = 350_000, 5_200_000
_STRIP_ROWS = 512
# Wavelengths in cells, and the standard deviation of height at each: slopes of about 15°.
_OCTAVES = ((1024, 300), (256, 220), (64, 110), (16, 35), (4, 6))


def write_mountains(path: Path, side: int) -> None:
    """Smooth noise at five scales, as a tiled and compressed GeoTIFF."""
    generator = np.random.default_rng(1)
    octaves = []
    for cells, spread_m in _OCTAVES:
        count = side // cells + 2
        noise = gdal.GetDriverByName("MEM").Create("", count, count, 1, gdal.GDT_Float32)
        noise.GetRasterBand(1).WriteArray(generator.normal(0, spread_m, (count, count)))
        size = count * cells
        octaves.append(
            gdal.Translate(
                "", noise, format="VRT", width=size, height=size, resampleAlg="cubicspline"
            )
        )
        octaves[-1].source = noise  # GDAL's bindings would free it
    options = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1"]
    raster = gdal.GetDriverByName("GTiff").Create(
        str(path), side, side, 1, gdal.GDT_Float32, options
    )
    raster.SetProjection("EPSG:32633")
    raster.SetGeoTransform((_WEST_M, CELL_M, 0, _NORTH_M, 0, -CELL_M))
    for top in range(0, side, _STRIP_ROWS):
        rows = min(_STRIP_ROWS, side - top)
        relief_m = sum(octave.ReadAsArray(0, top, side, rows) for octave in octaves)
        raster.GetRasterBand(1).WriteArray(1500 + relief_m, 0, top)


def write_towers(path: Path, count: int, side: int) -> None:
    """Random points, as a CSV file."""
    offsets_m = np.random.default_rng(2).random((count, 2)) * side * CELL_M
    points = [f"POINT ({_WEST_M + east} {_NORTH_M - south})" for east, south in offsets_m]
    path.write_text("\n".join(["WKT,number", *(f"{p},{n}" for n, p in enumerate(points))]))
