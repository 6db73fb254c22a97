"""How a layer gets into the DEM's CRS."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
)

from ...geo.crs import name_of
from ...geo.date_line import brought_to, full_turn, unwrapped
from ...geo.grid import Grid
from ...host.log import Log
from ...parameters.inputs import Inputs
from ...parameters.layers import Layer
from ...translation import tr


def transform_to(
    dem_crs: QgsCoordinateReferenceSystem, crs: QgsCoordinateReferenceSystem, layer: Layer, log: Log
) -> QgsCoordinateTransform:
    """From `crs`, the layer's, to the DEM's. Where either is none, coordinates stay as they are."""
    if dem_crs.isValid() and not crs.isValid():
        message = tr(
            '"{layer}" has no CRS, so it is taken to be in {crs}. '
            "If it is not, set its CRS in the layer's properties."
        )
        log.warn(message.format(layer=layer.name, crs=name_of(dem_crs)))
    return QgsCoordinateTransform(crs, dem_crs, layer.transform_context)


class OntoGrid:
    """Moves shapes to a grid's CRS, and to its side of the date line."""

    def __init__(self, transform: QgsCoordinateTransform, grid: Grid) -> None:
        self.transform, self._grid = transform, grid
        self._turn, self._extent = full_turn(grid.crs), grid.extent(grid.window)
        # A shape that is whole in UTM may be torn in two by the change to degrees.
        source = transform.sourceCrs()
        self._tears = source.isValid() and not source.isGeographic() and source != grid.crs

    def parts(self, geometry: QgsGeometry) -> list[QgsGeometry] | None:
        """Its single points, lines and polygons. None if it is beyond the reach of the CRS."""
        moved = QgsGeometry(geometry)
        try:
            moved.transform(self.transform)
        except QgsCsException:
            return None
        parts = single_parts(moved)
        if not all(part.boundingBox().isFinite() for part in parts):
            return None
        if self._turn is None:
            return parts
        if self._tears:
            parts = [unwrapped(part, self._turn) for part in parts]
        return [each for part in parts for each in brought_to(part, self._extent, self._turn)]

    def lands_on_grid(self, x: float, y: float) -> bool:
        parts = self.parts(QgsGeometry.fromPointXY(QgsPointXY(x, y))) or []
        points = (part.vertexAt(0) for part in parts)
        return any(self._grid.window.holds(*self._grid.to_cells(p.x(), p.y())) for p in points)


def extent_on(grid: Grid, inputs: Inputs, name: str) -> QgsRectangle | None:
    """A parameter's rectangle in the grid's CRS, on its side of the date line. None if not set."""
    if not inputs.is_set(name):
        return None
    box, turn = inputs.extent(name, grid.crs), full_turn(grid.crs)
    if turn is None or box.isEmpty() or not box.isFinite():
        return box
    parts = brought_to(QgsGeometry.fromRect(box), grid.extent(grid.window), turn)
    return QgsGeometry.collectGeometry(parts).boundingBox()


def single_parts(geometry: QgsGeometry) -> list[QgsGeometry]:
    if geometry.isEmpty():
        return []
    if not geometry.isMultipart():
        return [geometry]
    return [part for member in geometry.asGeometryCollection() for part in single_parts(member)]
