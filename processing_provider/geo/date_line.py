"""Maps that come round again: 181° east is 179° west, in degrees and in Mercator alike."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsRectangle

from ..host.gdal_errors import gdal_silence

TURN_DEG = 360.0
# A third of a turn apart, on two parallels.
_PROBES_DEG = [(east, north) for north in (10.0, 50.0) for east in (-119.0, 1.0, 121.0)]


def full_turn(crs: QgsCoordinateReferenceSystem) -> float | None:
    """By how much x grows once round the globe. None where the map does not repeat, as in UTM."""
    return _full_turn(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))


def shift_toward(x: float, goal_x: float, turn: float) -> float:
    """The whole turns that bring `x` nearest to `goal_x`, in the unit of both."""
    return turn * round((goal_x - x) / turn)


def shifted(shape: QgsGeometry, shift: float) -> QgsGeometry:
    moved = QgsGeometry(shape)
    if shift:
        moved.translate(shift, 0)
    return moved


def unwrapped(part: QgsGeometry, turn: float) -> QgsGeometry:
    """A single geometry whose edges all take the short way round, even if that leaves the map.

    One that circles the globe, as the world's outline or a ring round a pole does, is kept.
    """
    if part.boundingBox().width() <= turn / 2:
        return part
    vertices = list(part.vertices())
    xs = np.array([vertex.x() for vertex in vertices])
    turns = np.concatenate([[0], -np.round(np.diff(xs) / turn).cumsum()])
    xs += turn * turns
    if not 1e-12 < np.ptp(xs) / turn < 1 - 1e-12:
        return part
    moved = QgsGeometry(part)
    for index in np.flatnonzero(turns).tolist():
        vertices[index].setX(xs[index])
        moved.get().moveVertex(moved.vertexIdFromVertexNr(index)[1], vertices[index])
    return moved


def brought_to(part: QgsGeometry, place: QgsRectangle, turn: float) -> list[QgsGeometry]:
    """A single geometry, moved by whole turns to `place`: twice if it reaches it from both sides.

    An edge from 179° to -179° crosses the date line if `place` lies there. Otherwise it runs
    round the world, as QGIS draws it.
    """
    middle, is_local = place.center().x(), place.width() < turn / 2

    def meeting(shape: QgsGeometry) -> list[QgsGeometry]:
        box = shape.boundingBox()
        first = math.floor((place.xMinimum() - box.xMaximum()) / turn) + 1
        last = math.ceil((place.xMaximum() - box.xMinimum()) / turn) - 1
        return [shifted(shape, turn * turns) for turns in range(first, last + 1)]

    box = part.boundingBox()
    is_wide = is_local and turn / 2 < box.width() < 2 * turn
    if is_wide and (copies := meeting(unwrapped(part, turn)) or meeting(part)):
        return copies
    # Coordinates that are many turns away are no longitudes.
    shift = shift_toward(box.center().x(), middle, turn)
    return [shifted(part, shift) if abs(shift) == turn else part]


def within_180(shape: QgsGeometry) -> QgsGeometry:
    """A single geometry in degrees, cut at the date line, with no longitude beyond ±180°."""
    shape = unwrapped(shape, TURN_DEG)
    shape = shifted(shape, shift_toward(shape.boundingBox().center().x(), 0, TURN_DEG))
    box, world = shape.boundingBox(), QgsGeometry.fromRect(QgsRectangle(-180, -90, 180, 90))
    if box.xMinimum() >= -180 and box.xMaximum() <= 180:
        return shape
    sides = (shifted(shape.makeValid(), TURN_DEG * turns) for turns in (-1, 0, 1))
    pieces = (each for side in sides for each in side.intersection(world).asGeometryCollection())
    return QgsGeometry.collectGeometry(
        [each for each in pieces if each.type() == shape.type() and not each.isEmpty()]
    )


def warp_round_the_globe(
    onto: gdal.Dataset, source: gdal.Dataset, crs: QgsCoordinateReferenceSystem, **options: Any
) -> None:
    """`gdal.Warp`, which by itself misses what lies past the end of the map of `source`'s `crs`."""
    left, *others = transform = source.GetGeoTransform()
    turn, shifts = full_turn(crs), [0.0]
    right = gdal.ApplyGeoTransform(transform, source.RasterXSize, source.RasterYSize)[0]
    if turn and max(abs(left), abs(right)) > turn / 2:
        shifts.append(-math.copysign(turn, left + right))
    for shift in shifts:
        source.SetGeoTransform((left + shift, *others))
        gdal.Warp(onto, source, **options)
    source.SetGeoTransform(transform)


@lru_cache(maxsize=64)
def _full_turn(wkt: str) -> float | None:
    crs = osr.SpatialReference(wkt)
    if crs.IsGeographic():
        return round(2 * math.pi / crs.GetAngularUnits(), 6)
    if not crs.IsProjected():
        return None
    angles = crs.CloneGeogCS()
    for each in (crs, angles):
        each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    places = np.full((len(_PROBES_DEG), 3), np.nan)
    with gdal_silence():
        places = np.array(osr.CoordinateTransformation(angles, crs).TransformPoints(_PROBES_DEG))
    if not np.isfinite(places).all():
        return None
    # Only a cylindrical projection spaces its meridians evenly, and alike on every parallel.
    steps = np.diff(np.sort(places[:, 0].reshape(2, 3)))
    return 3 * float(steps[0, 0]) if np.allclose(steps, steps[0, 0], 1e-9, 0) else None
