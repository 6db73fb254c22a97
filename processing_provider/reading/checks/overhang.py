"""States how much of what is to be watched lies off the DEM."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsGeometry

from ...geo.grid import Grid
from ...host.log import Log
from ...parameters.inputs import Inputs
from ...parameters.terrain import AREA, EXTENT, WEIGHTS
from ...translation import tr
from ..cells.shapes import Shapes, in_cells
from ..rasters.band import Band
from ..tables.features import Features
from ..tables.reprojection import OntoGrid, extent_on
from .sampling import WeightedSquares

# Enough for the straight edge of a DEM to bend as it should in another CRS.
_POINTS_AN_EDGE = 50


def report_overhang(inputs: Inputs, grid: Grid) -> None:
    """The rectangle cuts the area, and both cut the weights, so the narrowest is what counts."""
    log = inputs.log
    extent = extent_on(grid, inputs, EXTENT)
    rectangle = None if extent is None else QgsGeometry.fromRect(extent)
    if inputs.is_set(AREA):
        features = Features(inputs.vector(AREA), grid, log)
        polygons = [part for each in features.read() for part in features.parts(each)]
        if rectangle is not None:
            cut = (each.makeValid().intersection(rectangle) for each in polygons)
            polygons = [each for each in cut if not each.isEmpty()]
        _report_area(polygons, f'"{features.layer.name}"', grid, log)
    elif rectangle is not None:
        _report_area([rectangle], tr("the rectangle to watch"), grid, log)
    elif inputs.is_set(WEIGHTS):
        _report_weights(Band(inputs.raster(WEIGHTS), 1, log), grid, log)


def _report_area(polygons: list[QgsGeometry], name: str, grid: Grid, log: Log) -> None:
    """`polygons` are in the DEM's CRS. An overhang of under a cell is only rounding."""
    margin = grid.outline(grid.window.padded(1, 1))
    if all(margin.contains(each) for each in polygons):
        return
    whole = QgsGeometry.unaryUnion([each.makeValid() for each in polygons])
    if whole.area() > 0:
        share = whole.difference(grid.outline(grid.window)).area() / whole.area()
        what = tr("the part of {area} that lies off the DEM").format(area=name)
        log.omit(what, share, tr("Use a DEM that covers all of it."))


def _report_weights(weights: Band, grid: Grid, log: Log) -> None:
    outline = grid.outline(grid.window).densifyByCount(_POINTS_AN_EDGE)
    context = weights.layer.transform_context
    to_weights = QgsCoordinateTransform(grid.crs, weights.grid.crs, context)
    parts = OntoGrid(to_weights, weights.grid).parts(outline)
    # Without any, the DEM spans more than the weights' CRS can map, and so more than they do.
    inner = weights.grid.outline(weights.grid.window.padded(-1, -1))
    if not parts or any(part.contains(inner) for part in parts):
        return
    on_dem = Shapes(
        each for part in parts for each in in_cells(part, weights.grid, weights.grid.window)
    )
    near_dem = on_dem.window.padded(1, 1)
    total = off = far = 0.0
    squares = WeightedSquares(weights.grid.window, lambda square: np.fmax(weights.read(square), 0))
    for square, values in squares:
        total += values.sum(dtype=float)
        off += values[~on_dem.mask(square)].sum(dtype=float)
        near = near_dem.intersection(square).relative_to(square)
        far += np.count_nonzero(values) - np.count_nonzero(values[near.slices])
    # A sample of a far larger raster may miss the DEM altogether.
    if far and (off < total or squares.is_whole):
        what = tr('the weight of "{layer}" that lies off the DEM').format(layer=weights.layer.name)
        remedy = tr('If that is meant, give the DEM\'s extent as "Rectangle to watch".')
        log.omit(what, off / total, remedy)
