"""Writes a GeoTIFF on the DEM's own grid, a window at a time."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal
from qgis.core import QgsProcessingUtils

from ....core.domain.window import Window
from ...geo.crs import wkt_of
from ...geo.grid import Grid
from ...host.gdal_errors import gdal_errors
from .staging import FilePlace, StagedFile, unwritable

NO_WHOLE_NUMBER = -1
# Every GIS reads Deflate, and its first level is several times as quick as the default.
_PACKED = ["COMPRESS=DEFLATE", "ZLEVEL=1"]
_OPTIONS = ["TILED=YES", "BIGTIFF=IF_SAFER"]
# A temporary raster of up to so many cells is not worth the time that packing takes.
_SMALL_CELLS = 2**20


class RasterWriter:
    """Covers `area` of the grid: Float32 with NaN as nodata, or Int32 with `NO_WHOLE_NUMBER`.

    A file that an earlier writer has begun is carried on.
    """

    def __init__(
        self, file: StagedFile | FilePlace, grid: Grid, area: Window, whole_numbers: bool = False
    ) -> None:
        self._grid, self._stored_area = grid, grid.stored_window(area)
        self._failure = str(unwritable(file.destination))
        rows, cols = area.shape
        data_type = gdal.GDT_Int32 if whole_numbers else gdal.GDT_Float32
        with gdal_errors(self._failure):
            if file.path.exists():
                self.dataset = gdal.Open(str(file.path), gdal.GA_Update)
                return
            driver = gdal.GetDriverByName("GTiff")
            is_passing = Path(QgsProcessingUtils.tempFolder()) in Path(file.destination).parents
            options = _OPTIONS + ([] if is_passing and area.cell_count <= _SMALL_CELLS else _PACKED)
            self.dataset = driver.Create(str(file.path), cols, rows, 1, data_type, options)
            self.dataset.SetGeoTransform(grid.stored_transform_of(area))
            self.dataset.SetProjection(wkt_of(grid.crs))
            nodata = NO_WHOLE_NUMBER if whole_numbers else math.nan
            self.dataset.GetRasterBand(1).SetNoDataValue(nodata)

    def __enter__(self) -> RasterWriter:
        return self

    def __exit__(self, *exception: object) -> None:
        with gdal_errors(self._failure):
            # GDAL closes the file when the last reference to it goes.
            del self.dataset

    def write(self, window: Window, values: NDArray) -> None:
        place = self._grid.stored_window(window).relative_to(self._stored_area)
        stored = np.ascontiguousarray(self._grid.flipped(values))
        with gdal_errors(self._failure):
            self.dataset.GetRasterBand(1).WriteArray(stored, place.left, place.top)
            # Keeps the raster out of GDAL's cache, and shows a full disk at once.
            self.dataset.FlushCache()
