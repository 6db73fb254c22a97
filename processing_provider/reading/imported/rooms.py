"""Closes walls, windows and doors into rooms, and names them by the text inside."""

from __future__ import annotations

import re
from typing import Sequence

from qgis.core import QgsCurve, QgsGeometry, QgsPolygon

from ...host.log import Log
from ..cells.shapes import offset
from .elements import Nearby, Text, merged, point_at, polygons_in

# Walls are grown by so much, which shuts gaps of twice that, and fills the space between the faces
# of a double wall. The wider steps only find rooms that have a name, and an opening without a door.
_GROWTHS_M = (0.25, 0.65, 1.3)
_NARROWEST_M, _SMALLEST_M2 = 0.7, 0.8
_MEASURE = re.compile(r"[\d\s.,'\"x×+±=/-]*(m|m2|m²|qm|sf|sq\.? ?(ft|m)\.?|ft²?|['\"])", re.I)
_MOST_TEXTS, _LONGEST_NAME = 3, 40


class Names:
    def __init__(self, texts: Sequence[Text]) -> None:
        self._texts = [each for each in texts if _may_name(each.text)]
        self.points = Nearby(point_at((each.point.x(), each.point.y())) for each in self._texts)

    def inside(self, polygon: QgsGeometry) -> str:
        """Such as "Office 101": words first, and then from the top down."""
        found = [self._texts[number] for number in self.points.numbers(polygon)]
        found.sort(key=lambda each: (not re.search(r"[^\W\d]{3}", each.text), -each.point.y()))
        return " ".join(list(dict.fromkeys(each.text for each in found))[:_MOST_TEXTS])


def enclosed(walls: Sequence[QgsGeometry], names: Names | None, log: Log) -> list[QgsGeometry]:
    """The spaces between them. Without `names`, wide gaps are shut anywhere, as for a fence."""
    rooms: list[QgsGeometry] = []
    for growth_m in _GROWTHS_M:
        known = Nearby(rooms)
        if rooms and names and all(known.near(point) for point in names.points.shapes):
            break
        for room in _spaces(walls, growth_m, log):
            is_meant = not (rooms and names) or growth_m == _GROWTHS_M[0] or names.inside(room)
            if is_meant and not known.near(room.pointOnSurface()):
                rooms.append(room)
    return rooms


def _spaces(walls: Sequence[QgsGeometry], growth_m: float, log: Log) -> list[QgsGeometry]:
    solids = merged([offset(wall, growth_m) for wall in walls])
    islands, spaces = Nearby(map(_filled, solids)), []
    for solid in solids:
        for ring in range(solid.constGet().numInteriorRings()):
            log.stop_if_cancelled()
            hole = _polygon_of(solid.constGet().interiorRing(ring))
            inside = [each for each in islands.near(hole) if each.area() < hole.area()]
            free = hole.difference(QgsGeometry.unaryUnion(inside)) if inside else hole
            spaces += polygons_in(offset(free, growth_m))
    return [
        space
        for space in spaces
        if space.area() >= _SMALLEST_M2 and not offset(space, -_NARROWEST_M / 2).isEmpty()
    ]


def _filled(solid: QgsGeometry) -> QgsGeometry:
    return _polygon_of(solid.constGet().exteriorRing())


def _polygon_of(ring: QgsCurve) -> QgsGeometry:
    polygon = QgsPolygon()
    polygon.setExteriorRing(ring.clone())
    return QgsGeometry(polygon)


def _may_name(text: str) -> bool:
    return 0 < len(text) <= _LONGEST_NAME and not _MEASURE.fullmatch(text)
