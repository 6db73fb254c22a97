"""Puts a local drawing on the Earth, by two points that are known in both."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
    QgsProcessingParameters,
    QgsRectangle,
)
from qgis.PyQt.QtGui import QTransform

from ....core.runtime.errors import InputError
from ...geo.crs import is_on_globe, metres_per_unit, name_of
from ...geo.grid import Grid
from ...geo.ruler import Ruler
from ...parameters.inputs import Inputs
from ...parameters.site_import import CRS, DRAWING_POINTS, MAP_POINTS
from ...translation import tr
from ..drawings.units import CHOSEN_M, DrawingUnit, chosen_unit
from ..rasters.flat import utm_zone_at
from ..rasters.working_dem import is_true_to_scale

# Points that are picked on a photograph are off by a metre or so.
_SLACK_M, _SLACK_SHARE, _NEAREST_M = 1.0, 0.05, 1.0


class Placing(NamedTuple):
    """From the site's metres to `crs`: by `plane`, and then by `onward` if there is one."""

    crs: QgsCoordinateReferenceSystem
    plane: QTransform
    onward: QgsCoordinateTransform | None = None

    def moved(self, geometry: QgsGeometry) -> QgsGeometry:
        moved = QgsGeometry(geometry)
        moved.transform(self.plane)
        if self.onward is not None:
            moved.transform(self.onward)
        return moved

    def top_deg(self, near: QgsPointXY) -> float:
        """The true bearing of the drawing's top, there. 0 while it stays local."""
        places = near, QgsPointXY(near.x(), near.y() + 1)
        start, end = (self.moved(QgsGeometry.fromPointXY(each)).asPoint() for each in places)
        grid = Grid((start.x(), 1, 0, start.y(), 0, -1), (1, 1), self.crs)
        return start.azimuth(end) - Ruler(grid).true_north_deg(QgsPoint(start))


def staying(crs: QgsCoordinateReferenceSystem | None = None) -> Placing:
    return Placing(crs or QgsCoordinateReferenceSystem(), QTransform())


class Anchors:
    """What the user has said of the drawing's place. It is checked before the file is read."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._crs = QgsCoordinateReferenceSystem()
        if inputs.is_set(CRS):
            asked = inputs.definitions[CRS], inputs.parameters, inputs.context
            self._crs = QgsProcessingParameters.parameterAsCrs(*asked)
        names = (*DRAWING_POINTS, *MAP_POINTS)
        missing = [name for name in names if not inputs.is_set(name)]
        self.has_points = not missing
        self.is_given = self.has_points or self._crs.isValid()
        if 0 < len(missing) < len(names):
            message = tr('Two points are needed, each in both places. Fill in "{label}" ({name}).')
            raise InputError(message.format(label=inputs.label(missing[0]), name=missing[0]))
        if self._crs.isGeographic() and not self.has_points:
            message = tr(
                "A drawing is not in degrees. Choose the projected CRS that it was drawn in, or "
                "give two known points."
            )
            raise InputError(message)

    def unit_of_crs(self, unit_choice: int) -> DrawingUnit | None:
        """That of a drawing in map coordinates, unless the user says that it has another."""
        if self.has_points or not self._crs.isValid() or unit_choice:
            return None
        return DrawingUnit(name_of(self._crs), metres_per_unit(self._crs))

    def placing(self, unit: DrawingUnit, middle: QgsPointXY) -> Placing:
        """`middle` is the site's, in metres."""
        try:
            if self.has_points:
                return self._by_points(unit)
            return self._by_crs(middle) if self._crs.isValid() else staying()
        except QgsCsException:
            message = tr("Its place is off the map. Check the points, or the CRS.")
            raise InputError(message) from None

    def _by_crs(self, middle: QgsPointXY) -> Placing:
        scale = 1 / metres_per_unit(self._crs)
        crs = self._in_metres(self._crs, QgsPointXY(middle.x() * scale, middle.y() * scale))
        onward = None if crs == self._crs else self._transform(self._crs, crs)
        return Placing(crs, QTransform.fromScale(scale, scale), onward)

    def _by_points(self, unit: DrawingUnit) -> Placing:
        known = [self._on_map(name) for name in MAP_POINTS]
        crs = self._in_metres(known[0][1], known[0][0])
        ends = [_complex(self._transform(own, crs).transform(point)) for point, own in known]
        starts = [_complex(self._point(name)) * unit.metres for name in DRAWING_POINTS]
        drawn, mapped = starts[1] - starts[0], ends[1] - ends[0]
        if abs(mapped) < _NEAREST_M or drawn == 0:
            message = tr("The two known points coincide. Choose two that lie far apart.")
            raise InputError(message)
        if not _agree(abs(drawn), abs(mapped)):
            raise _disagreement(abs(drawn), abs(mapped), unit)
        turn = cmath.rect(1, cmath.phase(mapped / drawn))
        shift = sum(ends) / 2 - turn * sum(starts) / 2
        message = tr("Placed in {crs}, turned by {angle:.1f}°. The points fit to {gap:.2f} m.")
        angle_deg, gap_m = -math.degrees(cmath.phase(turn)), abs(abs(drawn) - abs(mapped)) / 2
        self._inputs.log.note(message.format(crs=name_of(crs), angle=angle_deg, gap=gap_m))
        matrix = turn.real, turn.imag, -turn.imag, turn.real, shift.real, shift.imag
        return Placing(crs, QTransform(*matrix))

    def _point(self, name: str) -> QgsPointXY:
        inputs = self._inputs
        return inputs.algorithm.parameterAsPoint(inputs.parameters, name, inputs.context)

    def _on_map(self, name: str) -> tuple[QgsPointXY, QgsCoordinateReferenceSystem]:
        """Where it names no CRS, it is in the chosen one, in degrees, or else in the project's."""
        inputs, point = self._inputs, self._point(name)
        crs = inputs.algorithm.parameterAsPointCrs(inputs.parameters, name, inputs.context)
        value = inputs.parameters[name]
        is_bare = "[" not in value if isinstance(value, str) else not hasattr(value, "crs")
        if is_bare or not is_on_globe(crs):
            if self._crs.isValid():
                crs = self._crs
            elif abs(point.x()) <= 180 and abs(point.y()) <= 90:
                crs = QgsCoordinateReferenceSystem("EPSG:4326")
        if not is_on_globe(crs):
            message = tr(
                '"{label}" ({name}) has no CRS. Give its longitude and latitude, such as '
                "15.51,45.15, or choose the CRS that it is in."
            )
            raise InputError(message.format(label=inputs.label(name), name=name))
        return point, crs

    def _in_metres(
        self, crs: QgsCoordinateReferenceSystem, point: QgsPointXY
    ) -> QgsCoordinateReferenceSystem:
        """That CRS if its metres are true ones there, and else the UTM zone."""
        if metres_per_unit(crs) == 1 and is_true_to_scale(crs, QgsRectangle(point, point)):
            return crs
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        return utm_zone_at(self._transform(crs, degrees).transform(point))

    def _transform(
        self, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
    ) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(source, target, self._inputs.context.transformContext())


def _complex(point: QgsPointXY) -> complex:
    return complex(point.x(), point.y())


def _agree(drawn_m: float, mapped_m: float) -> bool:
    return abs(drawn_m - mapped_m) <= min(_SLACK_M + _SLACK_SHARE * mapped_m, mapped_m / 4)


def _disagreement(drawn_m: float, mapped_m: float, unit: DrawingUnit) -> InputError:
    message = tr(
        "The two known points are {mapped:,.1f} m apart on the map, but {drawn:,.2f} m in the "
        "drawing, if that is in {unit}."
    ).format(mapped=mapped_m, drawn=drawn_m, unit=unit.name)
    units = map(chosen_unit, CHOSEN_M)
    fitting = next((u for u in units if _agree(drawn_m / unit.metres * u.metres, mapped_m)), None)
    remedy = tr("No unit fits: check both points, and that longitude comes before latitude.")
    if fitting:
        remedy = tr('They agree in {}: choose that as the "Unit of the drawing" (DRAWING_UNIT).')
        remedy = remedy.format(fitting.name)
    return InputError(f"{message} {remedy}")
