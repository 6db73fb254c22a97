"""What a drawing consists of, once each thing has a role. All lengths are in metres."""

from __future__ import annotations

from typing import Iterable, NamedTuple, Sequence

from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle, QgsSpatialIndex

from ...parameters.site_import import Role
from ..cells.shapes import POLYGON
from ..tables.reprojection import single_parts


class Element(NamedTuple):
    """A single shape. `origin` is its CAD layer or its main tag; heights are None if unknown."""

    role: Role
    origin: str
    geometry: QgsGeometry
    name: str = ""
    height_m: float | None = None
    base_m: float | None = None
    opacity: float | None = None


class Text(NamedTuple):
    text: str
    point: QgsPointXY


class Nearby:
    """Shapes, of which those near a place are quickly found."""

    def __init__(self, shapes: Iterable[QgsGeometry]) -> None:
        self.shapes, self._index = list(shapes), QgsSpatialIndex()
        for number, shape in enumerate(self.shapes):
            self._index.addFeature(number, shape.boundingBox())

    def numbers(self, shape: QgsGeometry, within_m: float = 0) -> list[int]:
        """Of those that come so near to it, in their order."""
        box = QgsRectangle(shape.boundingBox())
        box.grow(within_m)
        found = sorted(self._index.intersects(box))
        return [each for each in found if self.shapes[each].distance(shape) <= within_m]

    def near(self, shape: QgsGeometry, within_m: float = 0) -> list[QgsGeometry]:
        return [self.shapes[number] for number in self.numbers(shape, within_m)]

    def distance_m(self, shape: QgsGeometry, most_m: float) -> float:
        return min((each.distance(shape) for each in self.near(shape, most_m)), default=most_m)

    def taken_from(self, shape: QgsGeometry) -> QgsGeometry:
        near = self.near(shape)
        return shape.difference(QgsGeometry.unaryUnion(near)) if near else shape


def point_at(xy: Iterable[float]) -> QgsGeometry:
    return QgsGeometry.fromPointXY(QgsPointXY(*map(float, xy)))


def line_through(*places: Iterable[float]) -> QgsGeometry:
    return QgsGeometry.fromPolylineXY([QgsPointXY(*map(float, xy)) for xy in places])


def polygons_in(shape: QgsGeometry) -> list[QgsGeometry]:
    return [part for part in single_parts(shape) if part.type() == POLYGON]


def merged(shapes: Sequence[QgsGeometry]) -> list[QgsGeometry]:
    """The polygons of their union."""
    return polygons_in(QgsGeometry.unaryUnion(shapes)) if shapes else []
