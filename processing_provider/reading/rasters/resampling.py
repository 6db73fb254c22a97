"""Brings a raster on any grid, in any CRS, to the DEM's cells."""

from __future__ import annotations

import functools
import math
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, gdal_array, osr
from qgis.core import Qgis, QgsCsException, QgsGeometry, QgsRectangle

from ....core.domain.window import Window
from ...geo.crs import wkt_of
from ...geo.date_line import full_turn, shift_toward, unwrapped, warp_round_the_globe
from ...geo.grid import Grid, window_touching
from ...host.gdal_errors import gdal_errors
from ...host.log import Log
from ...translation import tr
from ..tables.reprojection import transform_to
from .band import Band

Reader = Callable[[Window], "NDArray[np.float32]"]

_MOST_CELLS_AT_ONCE = 2**22
# With so many source cells along a side of the DEM's, their mean beats an interpolation.
_FINER = 1.5
_TOLERANCE_CELLS = 0.01


class Resampled:
    """`read_source` gives any window of `band`, cleaned, so that no filler is blended in.

    Each cell gets the mean of what it overlaps, which keeps the share of a thin feature.
    With `smooth`, a source that is no finer than the DEM is interpolated instead.
    """

    def __init__(
        self,
        band: Band,
        read_source: Reader,
        grid: Grid,
        near: Window,
        log: Log,
        smooth: bool = False,
    ) -> None:
        self._source, self._read_source, self._grid = band.grid, read_source, grid
        self._name, self._log = band.layer.name, log
        self._to_dem = transform_to(grid.crs, band.grid.crs, band.layer, log)
        self._turn = full_turn(band.grid.crs)
        job = self._outline_in_source(near) if self._turn else None
        if self._turn and job is not None:
            self._source, self._read_source = _brought_round(
                band.grid, read_source, job.boundingBox(), self._turn
            )
        self._shift = self._whole_shift()
        central_cell = Window.of_cell((near.top + near.bottom) // 2, (near.left + near.right) // 2)
        cell = self._box_in_source(central_cell) or QgsRectangle(0, 0, 1, 1)
        self._margin = math.ceil(max(cell.width(), cell.height())) + 1
        self._method, self._samples = "average", 1
        is_turned = grid.is_rotated or band.grid.is_rotated or not self._to_dem.isShortCircuited()
        if smooth and min(cell.width(), cell.height()) < _FINER:
            self._method = "bilinear"
        elif is_turned and not smooth:
            # GDAL's average leaves gaps between turned cells. Samples this close miss nothing.
            self._method = "near"
            self._samples = math.ceil(math.sqrt(2) * max(cell.width(), cell.height()))
        if self._shift is None:
            message = tr('"{layer}" is resampled to the cells of the job.')
            log.log(message.format(layer=self._name))

    def read(self, window: Window) -> NDArray[np.float32]:
        """NaN where the source is, and far from it."""
        if self._shift is not None:
            return self._read_source(window.relative_to(self._shift))
        values = np.full(window.shape, np.nan, np.float32)
        waiting = [window]
        while waiting:
            self._log.stop_if_cancelled()
            part = waiting.pop()
            needed = self._window_in_source(part)
            if (
                part.cell_count > 1
                and max(part.cell_count * self._samples**2, needed.cell_count) > _MOST_CELLS_AT_ONCE
            ):
                waiting += _halves(part)
            elif needed.cell_count:
                values[part.relative_to(window).slices] = self._warp(needed, part)
        return values

    def footprint(self) -> Window:
        """A window of the DEM outside which the source has nothing."""
        if not self._to_dem.isShortCircuited():
            # The outline of a global raster means nothing in a local CRS.
            return self._grid.window
        outline = self._source.outline(self._source.window)
        outline.transform(self._grid.map_to_cells())
        return window_touching(outline.boundingBox())

    def _warp(self, needed: Window, window: Window) -> NDArray[np.float32]:
        source_values = self._read_source(needed)
        (rows, cols), samples = window.shape, self._samples
        values = np.full((rows * samples, cols * samples), np.nan, np.float32)
        failure = tr('"{layer}" cannot be brought to the grid of the DEM. Check the CRS of both.')
        with gdal_errors(failure.format(layer=self._name)):
            warp_round_the_globe(
                self._as_dataset(values, self._grid, window, samples),
                self._as_dataset(source_values, self._source, needed, 1),
                self._source.crs,
                resampleAlg=self._method,
                srcNodata=math.nan,
                dstNodata=math.nan,
                errorThreshold=_TOLERANCE_CELLS,
                # GDAL would size its kernel by the window, and tiles would then disagree.
                warpOptions=["XSCALE=1", "YSCALE=1"],
            )
        return self._combined(values.reshape(rows, samples, cols, samples))

    def _combined(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        """Each cell's samples lie along axes 1 and 3."""
        return samples.mean(axis=(1, 3))

    def _as_dataset(
        self, values: NDArray, grid: Grid, window: Window, samples: int
    ) -> gdal.Dataset:
        dataset = gdal_array.OpenArray(values)
        dataset.SetGeoTransform(grid.transform_of(window, 1 / samples))
        if not self._to_dem.isShortCircuited():
            crs = osr.SpatialReference(wkt_of(grid.crs))
            # Given a vertical CRS, GDAL would convert the values too, weights included.
            crs.DemoteTo2D()
            dataset.SetProjection(crs.ExportToWkt(["FORMAT=WKT2"]))
        return dataset

    def _whole_shift(self) -> Window | None:
        """Where the source lies on the DEM's grid, if their cells coincide."""
        if not self._to_dem.isShortCircuited():
            return None
        rows, cols = self._source.window.shape
        corners = np.array([[0, 0, rows, rows], [0, cols, 0, cols]])
        shifts = np.array(self._grid.to_cells(*self._source.to_map(*corners))) - corners
        top, left = (round(shift) for shift in shifts[:, 0])
        if np.abs(shifts - [[top], [left]]).max() > _TOLERANCE_CELLS:
            return None
        return Window(top, left, top + rows, left + cols)

    def _window_in_source(self, window: Window) -> Window:
        box = self._box_in_source(window)
        if box is None:
            return Window(0, 0, 0, 0)
        margin = self._margin, self._margin
        return (
            window_touching(box).padded(*margin).intersection(self._source.window.padded(*margin))
        )

    def _box_in_source(self, window: Window) -> QgsRectangle | None:
        """In the source's columns and rows. None beyond the reach of its CRS."""
        outline = self._outline_in_source(window)
        if outline is None:
            return None
        if self._turn:
            middle = self._source.extent(self._source.window).center().x()
            outline.translate(
                shift_toward(outline.boundingBox().center().x(), middle, self._turn), 0
            )
        outline.transform(self._source.map_to_cells())
        return outline.boundingBox()

    def _outline_in_source(self, window: Window) -> QgsGeometry | None:
        """In the source's CRS, and in one piece. None beyond the reach of that."""
        outline: QgsGeometry = self._grid.outline(window).densifyByCount(20)
        try:
            outline.transform(self._to_dem, Qgis.TransformDirection.Reverse)
        except QgsCsException:
            return None
        if not outline.boundingBox().isFinite():
            return None
        return unwrapped(outline, self._turn) if self._turn else outline


class ResampledClasses(Resampled):
    """For classes from 1 to `count`. Each cell gets the commonest of those under it, or 0."""

    def __init__(
        self, band: Band, read_source: Reader, grid: Grid, near: Window, log: Log, count: int
    ) -> None:
        super().__init__(band, read_source, grid, near, log)
        # An odd number, so that one lies on the cell's centre.
        self._method, self._samples, self._count = "near", 1 if self._margin <= 2 else 3, count

    def _combined(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        votes = [(samples == each).sum(axis=(1, 3)) for each in range(1, self._count + 1)]
        return np.argmax([np.zeros_like(votes[0]), *votes], axis=0).astype(np.float32)


def _brought_round(
    source: Grid, read: Reader, job: QgsRectangle, turn: float
) -> tuple[Grid, Reader]:
    """The source on the job's side of the date line. A map of the world gets its ends joined."""
    left, x_per_col, *others = source.transform
    extent, (rows, cols) = source.extent(source.window), source.window.shape
    left += shift_toward(extent.center().x(), job.center().x(), turn)
    turn_cols = 0 if source.is_rotated else round(turn / x_per_col)
    if not 0 < turn_cols < 2 * cols:
        moved = Grid((left, x_per_col, *others), (rows, cols), source.crs)
        return (source if left == source.transform[0] else moved), read
    first_col = round((job.center().x() - turn / 2 - left) / x_per_col)

    def read_joined(window: Window) -> NDArray[np.float32]:
        corners = (Window.of_cell(0, turns * turn_cols - first_col) for turns in (-1, 0, 1))
        return functools.reduce(np.fmax, (read(window.relative_to(each)) for each in corners))

    centred = (left + first_col * x_per_col, x_per_col, *others)
    return Grid(centred, (rows, turn_cols), source.crs), read_joined


def _halves(window: Window) -> list[Window]:
    rows, cols = window.shape
    if rows >= cols:
        middle = window.top + rows // 2
        return [window._replace(bottom=middle), window._replace(top=middle)]
    middle = window.left + cols // 2
    return [window._replace(right=middle), window._replace(left=middle)]
