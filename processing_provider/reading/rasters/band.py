"""Reads windows of one raster band, with every kind of nodata as NaN."""

from __future__ import annotations

from typing import Iterator

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid
from ...host.gdal_errors import gdal_errors
from ...host.log import Log
from ...parameters.layers import RasterLayer
from ...parameters.unopened import advice_on_points
from ...translation import tr

# Stored values that mean "no data" in files that forget to say so.
_FILL_VALUES = (-9999.0, -32767.0, -32768.0, -99999.0, -999999.0)
# So does all from here on, either side of 0: the limits of 32-bit types, and netCDF's 9.97e36.
_HUGE = 2e9
_STRIP_CELLS = 2**21


class Band:
    """Values come with the band's scale and offset applied, in the order of `grid`."""

    def __init__(self, layer: RasterLayer, number: int, log: Log) -> None:
        self.layer, self._number, self._log = layer, number, log
        if not 1 <= number <= layer.dataset.RasterCount:
            message = tr('"{layer}" has no band {number}. Choose a band from 1 to {count}.')
            raise InputError(
                message.format(layer=layer.name, number=number, count=layer.dataset.RasterCount)
            )
        self.grid = _grid_of(layer)
        self.scale: float = self.gdal_band.GetScale() or 1.0
        self.offset: float = self.gdal_band.GetOffset() or 0.0
        self.unit_name: str = self.gdal_band.GetUnitType() or ""
        self.fill_values = list(_FILL_VALUES)
        self._nodata = self.gdal_band.GetNoDataValue() if layer.uses_own_nodata[number] else None
        self._nodata_ranges = layer.nodata_ranges[number]

    @property
    def gdal_band(self) -> gdal.Band:
        return self.layer.dataset.GetRasterBand(self._number)

    def read(self, window: Window) -> NDArray[np.float32]:
        """Any window. What lies beyond the raster is NaN."""
        values = np.full(window.shape, np.nan, np.float32)
        failure = tr('"{layer}" cannot be read. The file may be damaged: fetch or export it again.')
        if self.layer.dataset.GetDriver().ShortName == "XYZ":
            failure = " ".join([tr('"{layer}" cannot be read.'), advice_on_points()])
        for strip in strips(window.intersection(self.grid.window)):
            self._log.stop_if_cancelled()
            with gdal_errors(failure.format(layer=self.layer.name)):
                stored = self._read_stored(self.grid.stored_window(strip))
                values[strip.relative_to(window).slices] = self.grid.flipped(stored)
        return values

    def _read_stored(self, window: Window) -> NDArray[np.float32]:
        box = (window.left, window.top, *window.shape[::-1])
        values = self.gdal_band.ReadAsArray(*box, buf_type=gdal.GDT_Float32)
        for mask in masks_of(self.layer.dataset, self._number):
            values[np.equal(mask.ReadAsArray(*box), 0)] = np.nan
        with np.errstate(over="ignore"):
            if self._nodata is not None:
                values[values == np.float32(self._nodata)] = np.nan
            scaled = values
            if (self.scale, self.offset) != (1, 0):
                scaled = (values.astype(float) * self.scale + self.offset).astype(np.float32)
            for low, high in self._nodata_ranges:
                # An open end is NaN, which no value lies beyond.
                is_nodata = ~((scaled < np.float32(low)) | (scaled > np.float32(high)))
                values[is_nodata] = scaled[is_nodata] = np.nan
        self._blank_fill(values, scaled)
        return scaled

    def _blank_fill(self, stored: NDArray[np.float32], scaled: NDArray[np.float32]) -> None:
        low, high = value_range(stored)
        fills = {fill for fill in self.fill_values if low <= fill <= high}
        fills |= {limit for limit in (low, high) if abs(limit) >= _HUGE}
        for fill in sorted(fills):
            is_fill = np.abs(stored) >= _HUGE if abs(fill) >= _HUGE else stored == fill
            if is_fill.any():
                scaled[is_fill] = np.nan
                message = tr(
                    '"{layer}" holds the value {fill:g}, which looks like a filler but is not '
                    "declared as nodata. It is treated as nodata."
                )
                self._log.warn(message.format(layer=self.layer.name, fill=fill))


def value_range(values: NDArray) -> tuple[float, float]:
    """The least and the greatest value that is not NaN; both are NaN where there is none."""
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))


def strips(window: Window) -> Iterator[Window]:
    """The window in bands of whole rows, small enough for passing copies not to matter."""
    if window.cell_count:
        rows = max(_STRIP_CELLS // window.shape[1], 1)
        for top in range(window.top, window.bottom, rows):
            yield window._replace(top=top, bottom=min(top + rows, window.bottom))


def _grid_of(layer: RasterLayer) -> Grid:
    dataset = layer.dataset
    transform = dataset.GetGeoTransform(can_return_null=True)
    if transform is None and not dataset.GetGCPCount():
        # Where QGIS draws a raster that is not georeferenced.
        transform = (0, 1, 0, 0, 0, -1)
    if (
        transform is None
        or not np.isfinite(transform).all()
        or transform[1] * transform[5] == transform[2] * transform[4]
    ):
        message = tr('"{layer}" is not on a regular grid. Run "Warp (reproject)" on it first.')
        raise InputError(message.format(layer=layer.name))
    return Grid(transform, (dataset.RasterYSize, dataset.RasterXSize), layer.crs)


def masks_of(dataset: gdal.Dataset, number: int) -> list[gdal.Band]:
    """The bands that are 0 on nodata. GDAL itself heeds alpha only in 8 and 16 bits."""
    others = [dataset.GetRasterBand(n) for n in range(1, dataset.RasterCount + 1) if n != number]
    masks = [other for other in others if other.GetColorInterpretation() == gdal.GCI_AlphaBand]
    band = dataset.GetRasterBand(number)
    if band.GetMaskFlags() not in (gdal.GMF_ALL_VALID, gdal.GMF_NODATA):
        masks.append(band.GetMaskBand())
    return masks
