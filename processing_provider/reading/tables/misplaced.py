"""Finds why a place is off the DEM, by trying the slips that people make with coordinates."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateTransform, QgsPointXY

from ...geo.grid import Grid
from ...translation import tr
from .coded_degrees import coding_of
from .reprojection import OntoGrid


class Slip(NamedTuple):
    cause: str
    remedy: str


def slip_of(place: QgsPointXY, to_dem: OntoGrid, from_degrees: OntoGrid, grid: Grid) -> Slip | None:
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
    if to_dem.lands_on_grid(x, y):
        return None
    trials = [(swapped, to_dem, (y, x))]
    if to_dem.transform.sourceCrs().isGeographic() or grid.crs.isGeographic():
        # Beside the date line, the other sign is only a place next door.
        signs = [(x, -y)] if abs(abs(x) - 180) < 1 else [(-x, y), (x, -y), (-x, -y)]
        trials += [(unsigned, to_dem, each) for each in signs]
    trials += [(degrees, from_degrees, each) for each in ((x, y), (y, x))]
    trials.append((on_map, OntoGrid(QgsCoordinateTransform(), grid), (x, y)))
    slip = next((slip for slip, moved, xy in trials if moved.lands_on_grid(*xy)), None)
    coding = None if slip else coding_of([place], from_degrees.lands_on_grid)
    if coding is None:
        return slip
    return degrees._replace(cause=tr("the coordinates are {}").format(coding.name))
