"""Reads the features of a vector layer, and brings their geometries to the DEM."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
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
from ...geo.date_line import full_turn
from ...geo.grid import Grid
from ...host.log import Log
from ...parameters.layers import VectorLayer
from ...translation import tr
from .coded_degrees import Coding, coding_of, is_beyond_degrees
from .coordinates import Coordinates
from .misplaced import Slip, slip_of
from .records import Records
from .reprojection import OntoGrid, single_parts, transform_to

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
        self._to_dem = OntoGrid(transform_to(grid.crs, self._crs, layer, log), grid)
        self._is_in_degrees = (self._crs if self._crs.isValid() else grid.crs).isGeographic()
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
        geometry = self._decoded(feature.geometry())
        geometry.convertToStraightSegment()
        parts = self._to_dem.parts(geometry)
        if parts is None:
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

    def _decoded(self, geometry: QgsGeometry) -> QgsGeometry:
        is_coded = self._is_in_degrees and is_beyond_degrees(geometry)
        return self._coding.decoded(geometry) if is_coded and self._coding else geometry

    @cached_property
    def _coding(self) -> Coding | None:
        """One for the layer, of those of its coordinates that cannot be degrees as they are."""
        shapes = (each.geometry() for each in self.read())
        coded = islice(filter(is_beyond_degrees, shapes), _MOST_TRIED)
        places = [QgsPointXY(shape.vertexAt(0)) for shape in coded]
        as_they_are = OntoGrid(QgsCoordinateTransform(), self._grid)
        if not places or any(as_they_are.lands_on_grid(each.x(), each.y()) for each in places):
            return None
        coding = coding_of(places, self._to_dem.lands_on_grid)
        if coding is not None:
            message = tr('The coordinates of "{layer}" are read as {coding}.')
            self.log.note(message.format(layer=self.layer.name, coding=coding.name))
        return coding

    @cached_property
    def _from_degrees(self) -> OntoGrid:
        crs, context = self._grid.crs, self.layer.transform_context
        return OntoGrid(QgsCoordinateTransform(degrees_crs(crs), crs, context), self._grid)

    def _slip_of(self, feature: QgsFeature) -> Slip | None:
        centre = QgsPointXY(self._decoded(feature.geometry()).boundingBox().center())
        return slip_of(centre, self._to_dem, self._from_degrees, self._grid)

    def _in_own_crs(self, window: Window) -> QgsRectangle:
        """A generous box around the window; a null one, which filters nothing, if in doubt."""
        transform = self._to_dem.transform
        try:
            box = transform.transformBoundingBox(
                self._grid.extent(window), Qgis.TransformDirection.Reverse
            )
        except QgsCsException:
            return QgsRectangle()
        is_torn = box.xMinimum() > box.xMaximum()
        box.normalize()
        box = box.buffered(max(box.width(), box.height()) / 10)
        turn = full_turn(self._crs if self._crs.isValid() else self._grid.crs)
        if turn and (is_torn or box.xMinimum() < -turn / 2 or box.xMaximum() > turn / 2):
            # The layer may count its longitudes from either side of the date line.
            return QgsRectangle(-2 * turn, box.yMinimum(), 2 * turn, box.yMaximum())
        return box
