"""Where the user's CAD drawing lies on the map, so that the plan can be handed back to it."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsGeometry,
    QgsPointXY,
)
from qgis.PyQt.QtGui import QTransform

from .crs import metres_per_unit

_STEP_M = 100.0


class CadFrame(NamedTuple):
    """`to_map` takes the drawing's own coordinates to `crs`; without one, to those of the job."""

    to_map: QTransform
    crs: QgsCoordinateReferenceSystem

    @classmethod
    def scaled(cls, scale: float = 1.0) -> CadFrame:
        return cls(QTransform.fromScale(scale, scale), QgsCoordinateReferenceSystem())

    @classmethod
    def from_text(cls, text: object, crs: QgsCoordinateReferenceSystem) -> CadFrame | None:
        """None for what `as_text` did not write."""
        try:
            numbers = [float(each) for each in str(text).split()]
        except ValueError:
            return None
        is_whole = len(numbers) == 6 and all(map(math.isfinite, numbers))
        return (
            cls(QTransform(*numbers), crs)
            if is_whole and QTransform(*numbers).isInvertible()
            else None
        )

    def unit_m(self, job: QgsCoordinateReferenceSystem) -> float:
        """0 for a degree."""
        crs = self.crs if self.crs.isValid() else job
        scale = math.hypot(self.to_map.m11(), self.to_map.m12())
        return 0.0 if crs.isGeographic() else scale * metres_per_unit(crs)

    def to_job(self, job: QgsCoordinateReferenceSystem) -> Callable[[QgsGeometry], QgsGeometry]:
        return _moving(
            self.to_map, QgsCoordinateTransform(self.crs, job, QgsCoordinateTransformContext())
        )

    def from_job(self, job: QgsCoordinateReferenceSystem) -> Callable[[QgsGeometry], QgsGeometry]:
        back = QgsCoordinateTransform(job, self.crs, QgsCoordinateTransformContext())
        return _moving(back, self.to_map.inverted()[0])


def fitted(
    placed: Callable[[QgsGeometry], QgsGeometry], near_m: QgsPointXY, unit_m: float
) -> QTransform:
    """The `to_map` that agrees, near a place, with what takes the drawing's metres there."""
    x_m, y_m = near_m.x(), near_m.y()
    places_m = (x_m, y_m), (x_m + _STEP_M, y_m), (x_m, y_m + _STEP_M)
    at, right, up = (placed(QgsGeometry.fromPointXY(QgsPointXY(*p))).asPoint() for p in places_m)
    along, across = (right - at) / _STEP_M, (up - at) / _STEP_M
    origin = at - along * x_m - across * y_m
    steps = along * unit_m, across * unit_m
    return QTransform(*(each for step in (*steps, origin) for each in (step.x(), step.y())))


def as_text(to_map: QTransform) -> str:
    numbers = to_map.m11(), to_map.m12(), to_map.m21(), to_map.m22(), to_map.dx(), to_map.dy()
    return " ".join(f"{each:.15g}" for each in numbers)


def _moving(*steps: QTransform | QgsCoordinateTransform) -> Callable[[QgsGeometry], QgsGeometry]:
    def moved(shape: QgsGeometry) -> QgsGeometry:
        copy = QgsGeometry(shape)
        for step in steps:
            copy.transform(step)
        return copy

    return moved
