"""Tells the closed lines that are buildings from those that are fences."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsGeometry, QgsLineString, QgsPolygon, QgsSpatialIndex

from ..cells.shapes import LINE, POLYGON

# Ends that are this near, for the line's length, were meant to meet.
_GAP = 1e-4
# A shape that fills this much of an outline is the same thing, drawn again.
_SAME_AREA = 0.98


def enclosed_by(line: QgsGeometry) -> QgsGeometry | None:
    """The polygon inside a single line, or None unless that is closed."""
    if line.type() != LINE:
        return None
    points = line.asPolyline()
    if len(points) < 4 or points[0].distance(points[-1]) > _GAP * line.length():
        return None
    polygon = QgsPolygon()
    polygon.setExteriorRing(QgsLineString([*points[:-1], points[0]]))
    valid = QgsGeometry(polygon).makeValid()
    return valid if valid.area() > 0 else None


class Occupants:
    """What a closed line may run round. What is within `margin` of it is on it, not inside."""

    def __init__(
        self, things: Sequence[QgsGeometry], watched: Sequence[QgsGeometry], margin: float
    ) -> None:
        """`things` are obstacles and sites, which may be the building itself, unlike `watched`."""
        self._shapes, self._thing_count, self._margin = [*things, *watched], len(things), margin
        self._index = QgsSpatialIndex()
        for number, shape in enumerate(self._shapes):
            self._index.addFeature(number, shape.boundingBox())

    def lie_in(self, polygon: QgsGeometry) -> bool:
        """Whether any of them lies wholly inside."""
        outer, inner = (polygon.buffer(side * self._margin, 2) for side in (1, -1))
        for number in self._index.intersects(polygon.boundingBox()):
            shape = self._shapes[number]
            is_twin = shape.type() == POLYGON and shape.area() > _SAME_AREA * polygon.area()
            if is_twin and number < self._thing_count:
                continue
            if inner.intersects(shape) and outer.contains(shape):
                return True
        return False
