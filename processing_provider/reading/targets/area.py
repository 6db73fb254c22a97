"""Which cells are watched, and how much each matters."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry, QgsRectangle

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.crs import describe_extent
from ...geo.grid import Grid, window_touching
from ...host.log import Log
from ...parameters.inputs import Inputs
from ...parameters.terrain import AREA, EXTENT, WEIGHTS
from ...translation import tr
from ..cells.shapes import Shapes, in_cells, polygons_of
from ..rasters.band import Band, strips, value_range
from ..rasters.resampling import Resampled
from ..tables.features import Features
from ..tables.reprojection import extent_on


def read_watched_area(inputs: Inputs, grid: Grid) -> WatchedArea:
    """From the parameters EXTENT, AREA and WEIGHTS."""
    log = inputs.log
    return WatchedArea(
        grid,
        extent_on(grid, inputs, EXTENT),
        Features(inputs.vector(AREA), grid, log) if inputs.is_set(AREA) else None,
        Band(inputs.raster(WEIGHTS), 1, log) if inputs.is_set(WEIGHTS) else None,
        log,
    )


class WatchedArea:
    """`bounds` are what the extent and area leave of the DEM.

    In them, `window` holds the features to watch, if there are any, and `weighted` all weight.
    """

    def __init__(
        self,
        grid: Grid,
        extent: QgsRectangle | None,
        area: Features | None,
        weights: Band | None,
        log: Log,
    ) -> None:
        self.window = grid.window
        self._outlines: list[Shapes] = []
        if extent is not None:
            self._keep_to_extent(extent, grid)
        if area is not None:
            self._keep_to_area(area, grid)
        self.bounds = self.weighted = self.window
        self._weights = None
        if weights is not None:
            read = partial(_read_checked, weights)
            self._weights = Resampled(weights, read, grid, self.window, log)
            self.weighted = self.window.intersection(self._weights.footprint())
            if not self.weighted.cell_count:
                raise _outside(weights.layer.name, weights.grid, grid, self.window)

    def keep_to_targets(self, targets: Window) -> None:
        self.window, self.weighted = map(targets.intersection, (self.window, self.weighted))
        if not self.weighted.cell_count:
            message = tr(
                "No target lies inside the area, the rectangle and the raster of importance. "
                "These cut the targets: widen them, or leave them empty."
            )
            raise InputError(message)

    def is_all_of(self, window: Window) -> bool:
        """Whether every cell of it has a weight of 1."""
        is_inside = window.intersection(self.weighted) == window
        return is_inside and not self._outlines and self._weights is None

    def mask(self, window: Window) -> NDArray[np.bool_]:
        """Which cells of a window are inside the area and the rectangle."""
        mask = np.ones(window.shape, bool)
        for outline in self._outlines:
            mask &= outline.mask(window)
        return mask

    def read_weights(self, window: Window) -> NDArray[np.float32] | None:
        """For any window of the DEM. None where every weight is 1."""
        inner = window.intersection(self.weighted)
        if self.is_all_of(window):
            return None
        weights = np.zeros(window.shape, np.float32)
        for strip in strips(inner):
            given = 1 if self._weights is None else np.fmax(self._weights.read(strip), 0)
            np.copyto(weights[strip.relative_to(window).slices], given, where=self.mask(strip))
        return weights

    def _keep_to_extent(self, extent: QgsRectangle, grid: Grid) -> None:
        is_rectangle = extent.isFinite() and not extent.isEmpty()
        parts = in_cells(QgsGeometry.fromRect(extent), grid, self.window) if is_rectangle else []
        if parts:
            box = parts[0].boundingBox()
            # Cells count by their centres, unless the rectangle is too small to hold any.
            inset = min(0.5, box.width() / 2, box.height() / 2)
            self.window = window_touching(box.buffered(-inset)).intersection(grid.window)
        if not parts or not self.window.cell_count:
            message = tr(
                "The rectangle to watch, {extent}, holds no part of the DEM, which spans "
                "{dem_extent}. Draw it again, or leave it empty."
            )
            raise InputError(
                message.format(
                    extent=describe_extent(extent, grid.crs),
                    dem_extent=describe_extent(grid.extent(grid.window), grid.crs),
                )
            )
        if grid.is_rotated:
            self._outlines.append(Shapes(parts))

    def _keep_to_area(self, features: Features, grid: Grid) -> None:
        area = Shapes(polygons_of(features, grid, self.window))
        if not area.window.intersection(self.window).cell_count:
            raise features.none_inside(tr("The area to watch lies outside the DEM."), self.window)
        self.window = area.window.intersection(self.window)
        self._outlines.append(area)


def _read_checked(band: Band, window: Window) -> NDArray[np.float32]:
    weights = band.read(window)
    lowest, _ = value_range(weights)
    if lowest < 0:
        message = tr(
            '"{layer}" holds negative weights, such as {lowest:g}. Make every weight 0 or '
            "more, or declare that value as nodata."
        )
        raise InputError(message.format(layer=band.layer.name, lowest=lowest))
    return np.fmax(weights, 0, out=weights)


def _outside(name: str, weights: Grid, dem: Grid, watched: Window) -> InputError:
    message = tr(
        'There is nothing to watch: the weights of "{layer}" span {extent}, outside the watched '
        "part of the DEM, {dem_extent}. Check that both have the right CRS."
    )
    return InputError(
        message.format(
            layer=name,
            extent=describe_extent(weights.extent(weights.window), weights.crs),
            dem_extent=describe_extent(dem.extent(watched), dem.crs),
        )
    )
