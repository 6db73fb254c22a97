"""Reads the features of a vector layer, and brings their geometries to the DEM."""

from __future__ import annotations

from functools import cached_property
from typing import Iterable

from qgis.core import (
    Qgis,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsWkbTypes,
)

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.crs import degrees_crs, describe_extent
from ...geo.grid import Grid
from ...host.log import Log
from ...parameters.layers import VectorLayer
from ...translation import tr
from .coordinates import Coordinates
from .misplaced import Slip, slip_of
from .records import Records
from .reprojection import transform_to

# Slips are tried on no more features than this: a whole county may lie off the DEM.
_MOST_TRIED = 200


class Features(Records):
    """The rows of a table without geometry are placed by their coordinates."""

    def __init__(self, layer: VectorLayer, grid: Grid, log: Log) -> None:
        super().__init__(layer, log)
        self._grid, self._coordinates, self._crs = grid, None, layer.crs
        if not self._contents.is_spatial:
            self._coordinates = Coordinates(self, self._contents.coordinate_fields, grid.crs)
            self._crs = self._coordinates.crs
        self._to_dem = transform_to(grid.crs, self._crs, layer, log)
        self._tried_count = 0

    @property
    def is_drawing(self) -> bool:
        """Whether points, lines and polygons are expected side by side, as in a KML file."""
        return self._contents.is_drawing

    def read(self, near: Window | None = None) -> list[QgsFeature]:
        """In the layer's order. Given `near`, features far from that window may be left out."""
        features = self.rows(None if near is None or self._coordinates else self._in_own_crs(near))
        if self._coordinates:
            for feature in features:
                self.log.stop_if_cancelled()
                feature.setGeometry(self._coordinates.geometry(feature))
        return features

    def parts(self, feature: QgsFeature) -> list[QgsGeometry]:
        """Its single points, lines and polygons in the DEM's CRS. Without any, it is skipped."""
        geometry = feature.geometry()
        geometry.convertToStraightSegment()
        try:
            geometry.transform(self._to_dem)
        except QgsCsException:
            self.skip_outside(feature)
            return []
        parts = single_parts(geometry)
        if not all(part.boundingBox().isFinite() for part in parts):
            self.skip_outside(feature)
            return []
        if not parts:
            self.skip(feature, tr("no geometry"))
        return parts

    def skip_outside(self, feature: QgsFeature) -> None:
        self._tried_count += 1
        slip = self._slip_of(feature) if self._tried_count <= _MOST_TRIED else None
        reason = tr("outside the DEM")
        self.skip(feature, f"{reason}: {slip.cause}" if slip else reason)

    def warn_of_z(self, chosen: Iterable[QgsFeature], remedy: str = "") -> None:
        """A Z of 0 is only what KML and CAD files write for none."""
        count = sum(
            QgsWkbTypes.hasZ(each.geometry().wkbType())
            and any(abs(vertex.z()) > 0 for vertex in each.geometry().vertices())
            for each in chosen
        )
        if count:
            self.omit(
                tr('the Z values of {count:,} of the {total:,} features of "{layer}"'),
                count,
                remedy or tr("Heights are read from fields: if these are meant, copy them to one."),
            )

    def none_inside(self, problem: str, window: Window) -> InputError:
        """The error for a layer of which nothing is left, with where it and `window` lie."""
        placed = [each for each in self.read() if not each.geometry().isEmpty()]
        if not placed:
            message = tr('"{layer}" has no features with a geometry, or none is selected.')
            return InputError(message.format(layer=self.layer.name))
        slip = next(filter(None, map(self._slip_of, placed[:_MOST_TRIED])), None)
        advice = tr("Check that the layer and the DEM have the right CRS.")
        if slip:
            advice = tr("It seems that {cause}. {remedy}").format(**slip._asdict())
        whole = QgsGeometry.collectGeometry(
            [part for each in placed for part in single_parts(each.geometry())]
        )
        message = tr(
            '{problem} {advice} "{layer}" spans {extent}, and the DEM or the part of it in use '
            "spans {dem_extent}."
        )
        return InputError(
            message.format(
                problem=problem,
                advice=advice,
                layer=self.layer.name,
                extent=describe_extent(whole.boundingBox(), self._crs),
                dem_extent=describe_extent(self._grid.extent(window), self._grid.crs),
            )
        )

    @cached_property
    def _from_degrees(self) -> QgsCoordinateTransform:
        dem_crs = self._grid.crs
        return QgsCoordinateTransform(degrees_crs(dem_crs), dem_crs, self.layer.transform_context)

    def _slip_of(self, feature: QgsFeature) -> Slip | None:
        centre = QgsPointXY(feature.geometry().boundingBox().center())
        return slip_of(centre, self._to_dem, self._from_degrees, self._grid)

    def _in_own_crs(self, window: Window) -> QgsRectangle:
        """A generous box around the window; a null one, which filters nothing, if in doubt."""
        try:
            box = self._to_dem.transformBoundingBox(
                self._grid.extent(window), Qgis.TransformDirection.Reverse
            )
        except QgsCsException:
            return QgsRectangle()
        return box.buffered(max(box.width(), box.height()) / 10)


def single_parts(geometry: QgsGeometry) -> list[QgsGeometry]:
    if geometry.isEmpty():
        return []
    if not geometry.isMultipart():
        return [geometry]
    return [part for member in geometry.asGeometryCollection() for part in single_parts(member)]
