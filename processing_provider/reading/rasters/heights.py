"""Reads a raster of heights, in metres."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.crs import is_on_earth
from ...geo.fields import RESULT_TAG
from ...geo.grid import Grid
from ...host.log import Log
from ...parameters import terrain as names
from ...parameters.inputs import Inputs
from ...translation import tr
from .band import Band, value_range
from .colours import PackedBand, band_of_heights
from .height_unit import HeightUnit, announce, ground_unit, surface_unit

# From under the Dead Sea's shore to over Everest.
_EARTH_SPAN_M = -500.0, 9000.0
# From under the Moon's deepest crater to over Olympus Mons.
_OTHER_SPAN_M = -12_000.0, 25_000.0
# Fillers that could be real heights in some unit, so they count only where they could not.
_DOUBTFUL_FILL_VALUES = (-999.0, 9999.0, 32767.0, 65535.0, 99999.0)
_PICTURE_BANDS = (gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand, gdal.GCI_PaletteIndex)


class Dem(Protocol):
    """Heights on a grid: a raster's own, resampled ones, or level ground."""

    name: str
    grid: Grid
    unit: HeightUnit

    def read(self, window: Window, floor_m: float = ...) -> NDArray[np.float32]:
        """Metres, with NaN on nodata and beyond the grid."""


class Heights:
    def __init__(self, band: Band, unit: HeightUnit, log: Log) -> None:
        self.band, self.unit, self._log = band, unit, log
        self.name, self.grid = band.layer.name, band.grid
        announce(unit, self.name, log)
        self._lowest_m, self._highest_m = (
            _EARTH_SPAN_M if is_on_earth(self.grid.crs) else _OTHER_SPAN_M
        )
        band.fill_values += [
            fill
            for fill in _DOUBTFUL_FILL_VALUES
            if not self._is_land((fill * band.scale + band.offset) * unit.metres)
        ]
        if band.layer.dataset.GetMetadataItem(RESULT_TAG):
            message = tr('"{layer}" is a map of coverage, not of heights. Choose the DEM instead.')
            raise InputError(message.format(layer=self.name))
        if not isinstance(band, PackedBand) and _looks_like_a_picture(band):
            message = tr(
                '"{layer}" looks like a picture or a hillshade: it has colours, or only values '
                "from 0 to 255. Unless those are heights, the result means nothing; use a DEM."
            )
            log.warn(message.format(layer=self.name))

    def read(self, window: Window, floor_m: float = -math.inf) -> NDArray[np.float32]:
        """Metres, with NaN on nodata and beyond the raster. Under `floor_m` none is in doubt."""
        heights_m = self.band.read(window)
        if self.unit.metres != 1:
            heights_m *= np.float32(self.unit.metres)
        low_m, high_m = value_range(heights_m)
        if max(low_m, floor_m) < self._lowest_m or high_m > self._highest_m:
            message = tr(
                '"{layer}" has heights under {low:g} m or over {high:g} m, which no land has. '
                "They are used as they are. Check its unit and its nodata value."
            )
            self._log.warn(
                message.format(layer=self.name, low=self._lowest_m, high=self._highest_m)
            )
        return heights_m

    def _is_land(self, height_m: float) -> bool:
        return self._lowest_m <= height_m <= self._highest_m


def open_dem(inputs: Inputs) -> Heights:
    """The raster given by the parameters DEM, BAND and ELEVATION_UNIT."""
    band = band_of_heights(inputs.raster(names.DEM), inputs.whole(names.BAND), inputs.log)
    return Heights(
        band, surface_unit(band, inputs.choice(names.ELEVATION_UNIT), inputs.log), inputs.log
    )


def open_ground(inputs: Inputs) -> Heights:
    """The raster given by the parameter GROUND, on its own grid."""
    band = band_of_heights(inputs.raster(names.GROUND), 1, inputs.log)
    dem_band = band_of_heights(inputs.raster(names.DEM), inputs.whole(names.BAND), inputs.log)
    unit = ground_unit(band, dem_band, inputs.choice(names.ELEVATION_UNIT), inputs.log)
    return Heights(band, unit, inputs.log)


def _looks_like_a_picture(band: Band) -> bool:
    is_plain_byte = band.gdal_band.DataType == gdal.GDT_Byte and not (
        band.unit_name or band.scale != 1 or band.offset
    )
    return is_plain_byte or band.gdal_band.GetColorInterpretation() in _PICTURE_BANDS
