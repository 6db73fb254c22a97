"""Files that GDAL makes in memory, as some of its drivers pass over a full disk in silence."""

from __future__ import annotations

import uuid
from contextlib import contextmanager
from typing import Iterator

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from ...geo.crs import wkt_of
from ...geo.grid import Grid

_COLOURS = ["PHOTOMETRIC=RGB", "ALPHA=YES"]


@contextmanager
def memory_folder() -> Iterator[str]:
    folder = f"/vsimem/{uuid.uuid4().hex}"
    try:
        yield folder
    finally:
        for name in gdal.ReadDir(folder) or ():
            gdal.Unlink(f"{folder}/{name}")


def bytes_of(path: str) -> bytes:
    file = gdal.VSIFOpenL(path, "rb")
    try:
        return bytes(gdal.VSIFReadL(1, gdal.VSIStatL(path).size, file))
    finally:
        gdal.VSIFCloseL(file)


def write_image(path: str, image: NDArray, grid: Grid | None = None) -> None:
    """A GeoTIFF of red, green, blue and opacity, which are given from 0 to 1."""
    rows, cols, count = image.shape
    dataset = gdal.GetDriverByName("GTiff").Create(path, cols, rows, count, gdal.GDT_Byte, _COLOURS)
    if grid is not None:
        dataset.SetGeoTransform(grid.transform_of(grid.window))
        dataset.SetProjection(wkt_of(grid.crs))
    for band, values in enumerate(np.moveaxis(np.round(255 * image).astype(np.uint8), 2, 0), 1):
        dataset.GetRasterBand(band).WriteArray(np.ascontiguousarray(values))
