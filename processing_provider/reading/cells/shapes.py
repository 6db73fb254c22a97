"""Turns points, lines and polygons into the cells that they take."""

from __future__ import annotations

import functools
from typing import Iterable, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr
from qgis.core import Qgis, QgsFeature, QgsGeometry, QgsPoint, QgsRectangle, QgsWkbTypes

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid, rectangle_of, window_touching
from ...geo.memory_layer import memory_layer
from ...host.gdal_errors import gdal_errors
from ...translation import tr
from ..tables.features import Features
from ..tables.reprojection import single_parts
from .lines import TouchedCells

POINT = QgsWkbTypes.GeometryType.PointGeometry
LINE = QgsWkbTypes.GeometryType.LineGeometry
POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry

# All in cells. A polygon that has no room for a circle of this radius is narrower than a cell.
_NARROW = 0.49
# One that is not narrow, but smaller than this, may still miss every centre.
_SMALL_AREA = 4
# Keeps an edge that lies on a cell's side from touching the cell beyond.
_HAIR = 1e-4


class Shapes:
    """Single geometries whose x is the column and whose y is the row.

    A polygon takes the cells whose centres it holds, or, so as not to vanish, those that it
    touches if it is narrower than a cell. Lines and points take the cells that they touch.
    """

    def __init__(self, geometries: Iterable[QgsGeometry]) -> None:
        given = list(geometries)
        lines = [each for each in given if each.type() == LINE and each.length() > 0]
        others = [each for each in given if each.type() != LINE or each.length() == 0]
        self._lines = TouchedCells(segments_of(lines)) if lines else None
        self._strokes = [stroke for geometry in others for stroke in _strokes_of(geometry)]
        windows = [stroke.window for stroke in self._strokes]
        self._windows = np.array(windows, np.int64).reshape(-1, 4)
        windows += [window_touching(line.boundingBox()) for line in lines]
        self.window = functools.reduce(Window.union, windows) if windows else Window(0, 0, 0, 0)

    def mask(self, window: Window) -> NDArray[np.bool_]:
        if self._lines is None:
            return self._drawn(window)
        touched = self._lines.mask(window)
        return touched | self._drawn(window) if self._strokes else touched

    def _drawn(self, window: Window) -> NDArray[np.bool_]:
        rows, cols = window.shape
        near = [self._strokes[index] for index in np.flatnonzero(window.overlaps(self._windows))]
        with gdal_errors(tr("The shapes cannot be turned into cells.")):
            cells = gdal.GetDriverByName("MEM").Create("", cols, rows, 1, gdal.GDT_Byte)
            cells.SetGeoTransform((window.left, 1, 0, window.top, 0, 1))
            for by_touch in {stroke.by_touch for stroke in near}:
                with memory_layer() as layer:
                    for stroke in near:
                        if stroke.by_touch == by_touch:
                            feature = ogr.Feature(layer.GetLayerDefn())
                            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(stroke.wkb))
                            layer.CreateFeature(feature)
                    options = [f"ALL_TOUCHED={by_touch}"]
                    gdal.RasterizeLayer(cells, [1], layer, burn_values=[1], options=options)
            return cells.ReadAsArray().view(bool)


class _Stroke(NamedTuple):
    """A geometry as GDAL is to draw it."""

    wkb: bytes
    window: Window
    by_touch: bool


def _strokes_of(geometry: QgsGeometry) -> list[_Stroke]:
    def stroke(shape: QgsGeometry, by_touch: bool) -> _Stroke:
        return _Stroke(bytes(shape.asWkb()), window_touching(shape.boundingBox()), by_touch)

    if geometry.type() != POLYGON:
        return [stroke(geometry, True)]
    # The first test is the cheap one: it clears all polygons but the slender.
    if geometry.area() < _NARROW * geometry.length() and geometry.buffer(-_NARROW, 4).isEmpty():
        inner = geometry.buffer(-_HAIR, 1)
        return [stroke(geometry if inner.isEmpty() else inner, True)]
    if geometry.area() < _SMALL_AREA:
        return [stroke(geometry, False), stroke(geometry.pointOnSurface(), True)]
    return [stroke(geometry, False)]


def in_cells(geometry: QgsGeometry, grid: Grid, window: Window) -> list[QgsGeometry]:
    """What lies in `window` of a geometry on the map, in columns and rows, and flat."""
    return near_window(to_cells(geometry, grid), window)


def to_cells(geometry: QgsGeometry, grid: Grid) -> QgsGeometry:
    """A geometry on the map in columns and rows, flat, and mended if it crosses itself."""
    moved = QgsGeometry(geometry)
    moved.get().dropZValue()
    moved.get().dropMValue()
    moved.transform(grid.map_to_cells())
    return moved.makeValid() if moved.type() == POLYGON and not moved.isGeosValid() else moved


def near_window(shape: QgsGeometry, window: Window) -> list[QgsGeometry]:
    if not shape.boundingBox().intersects(rectangle_of(window)):
        return []
    # With a margin, as a cut at the very edge could leave a sliver that counts as narrow.
    return clipped(shape, rectangle_of(window.padded(2, 2)))


def clipped(shape: QgsGeometry, box: QgsRectangle) -> list[QgsGeometry]:
    is_inside = box.contains(shape.boundingBox())
    return single_parts(shape if is_inside else shape.intersection(QgsGeometry.fromRect(box)))


def offset(shape: QgsGeometry, distance: float) -> QgsGeometry:
    """With square corners and ends, so that shrinking undoes growing."""
    return shape.buffer(distance, 1, Qgis.EndCapStyle.Square, Qgis.JoinStyle.Miter, 3)


def box_round(shapes: Iterable[QgsGeometry]) -> QgsRectangle:
    """There must be some."""
    boxes = [shape.boundingBox() for shape in shapes]
    west, south = min(box.xMinimum() for box in boxes), min(box.yMinimum() for box in boxes)
    east, north = max(box.xMaximum() for box in boxes), max(box.yMaximum() for box in boxes)
    return QgsRectangle(west, south, east, north)


def lines_of(shape: QgsGeometry) -> list[QgsGeometry]:
    """Its lines, and the rings of its polygons."""
    parts = single_parts(shape)
    edges = [QgsGeometry(p.constGet().boundary()) if p.type() == POLYGON else p for p in parts]
    return [line for edge in edges for line in single_parts(edge) if line.type() == LINE]


def segments_of(shapes: Iterable[QgsGeometry]) -> NDArray[np.float64]:
    """The straight pieces of their lines and rings, indexed by piece, by end, and by x or y."""
    lines = (line for shape in shapes for line in lines_of(shape))
    paths = [np.array([(point.x(), point.y()) for point in line.asPolyline()]) for line in lines]
    pieces = [np.stack([path[:-1], path[1:]], axis=1) for path in paths]
    segments = np.concatenate([np.empty((0, 2, 2)), *pieces])
    return segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]


def polygons_of(features: Features, grid: Grid, window: Window) -> Iterator[QgsGeometry]:
    """The layer's polygons near `window`, in columns and rows."""
    for feature in features.read(window):
        for part in features.parts(feature):
            if _is_of_type(features, feature, part, POLYGON, tr("a polygon")):
                yield from in_cells(part, grid, window)
    features.warn_of_skipped()


def points_of(
    features: Features, chosen: list[QgsFeature], grid: Grid
) -> Iterator[tuple[QgsFeature, QgsPoint, float, float]]:
    """Each point with its feature, row and column. Those off the DEM are skipped."""
    for feature in chosen:
        for part in features.parts(feature):
            if not _is_of_type(features, feature, part, POINT, tr("a point")):
                continue
            point = part.vertexAt(0)
            row, col = grid.to_cells(point.x(), point.y())
            if grid.window.holds(row, col):
                yield feature, point, row, col
            else:
                features.skip_outside(feature)


def _is_of_type(
    features: Features, feature: QgsFeature, part: QgsGeometry, wanted: object, words: str
) -> bool:
    """Another type is skipped in a drawing, and refused in any other layer."""
    if part.type() != wanted and features.is_drawing:
        features.skip(feature, tr("not {wanted}").format(wanted=words))
    elif part.type() != wanted:
        with features.blaming(feature, tr("geometry")):
            message = tr(
                "It is a {found}, not {wanted}. Choose another layer, or convert this one."
            )
            raise InputError(
                message.format(found=QgsWkbTypes.displayString(part.wkbType()), wanted=words)
            )
    return part.type() == wanted
