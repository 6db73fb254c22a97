"""Finds why a place is off the DEM, by trying the slips that people make with coordinates."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY

from ...geo.grid import Grid
from ...translation import tr


class Slip(NamedTuple):
    cause: str
    remedy: str


def slip_of(
    place: QgsPointXY,
    to_dem: QgsCoordinateTransform,
    from_degrees: QgsCoordinateTransform,
    grid: Grid,
) -> Slip | None:
    """The first that, once undone, puts the place on the DEM."""
    x, y = place.x(), place.y()
    swapped = Slip(
        tr("the coordinates are swapped"),
        tr('Exchange the names of the two fields, or run "Swap X and Y coordinates".'),
    )
    unsigned = Slip(
        tr("a coordinate has the wrong sign"), tr("West and south take a minus sign, or W and S.")
    )
    degrees = Slip(
        tr("the coordinates are longitudes and latitudes"),
        tr("Name the fields lon and lat, or set the layer's CRS to EPSG:4326."),
    )
    on_map = Slip(
        tr("the coordinates are those of the DEM's CRS"),
        tr("Name the fields x and y, or set the layer's CRS to the DEM's."),
    )
    trials = [(swapped, to_dem, (y, x))]
    if to_dem.sourceCrs().isGeographic() or grid.crs.isGeographic():
        trials += [(unsigned, to_dem, each) for each in ((-x, y), (x, -y), (-x, -y))]
    trials += [(degrees, from_degrees, each) for each in ((x, y), (y, x))]
    trials.append((on_map, QgsCoordinateTransform(), (x, y)))
    if _is_on(grid, to_dem, x, y):
        return None
    return next((slip for slip, moved, xy in trials if _is_on(grid, moved, *xy)), None)


def _is_on(grid: Grid, transform: QgsCoordinateTransform, x: float, y: float) -> bool:
    try:
        point = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return False
    return grid.window.holds(*grid.to_cells(point.x(), point.y()))
