"""Reads the features of a vector layer, and brings their geometries to the DEM."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPoint,
    QgsRectangle,
)

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...inputs import is_null
from ...layers import VectorLayer
from ...log import Log, listed
from ...mapped.crs import describe_extent
from ...mapped.fields import plain_name
from ...mapped.grid import Grid
from ...translation import tr
from ..reprojection import transform_to
from .numbers import DEGREES, as_number, has_decimal_comma

_NAME_FIELDS = ("name", "sensor_id", "id")
_LOST_LETTER = "\N{REPLACEMENT CHARACTER}"
# The columns that place the rows of a table, and whether they are degrees.
_COORDINATE_FIELDS = {
    ("x", "y"): False,
    ("easting", "northing"): False,
    ("longitude", "latitude"): True,
    ("lon", "lat"): True,
    ("long", "lat"): True,
    ("lng", "lat"): True,
}


class Features:
    """Messages about the layer name the feature at fault."""

    def __init__(self, layer: VectorLayer, grid: Grid, log: Log) -> None:
        self.layer, self.log, self._grid = layer, log, grid
        self._indexes: dict[str, int] = {}
        for index, field in enumerate(self.layer.fields):
            self._indexes.setdefault(plain_name(field.name()), index)
        self._crs = self.layer.crs
        self._coordinates = None if self.layer.is_spatial else self._find_coordinates()
        self._to_dem = transform_to(grid.crs, self._crs, layer, log)
        self._has_decimal_commas = False
        self._skipped: dict[str, list[str]] = {}

    def read(self, near: Window | None = None) -> list[QgsFeature]:
        """In the layer's order. Given `near`, features far from that window may be left out."""
        request = QgsFeatureRequest()
        if self.layer.only_ids is not None:
            request.setFilterFids(self.layer.only_ids)
        elif near is not None and self.layer.is_spatial:
            request.setFilterRect(self._in_own_crs(near))
        features = []
        for feature in self.layer.source.getFeatures(request):
            self.log.stop_if_cancelled()
            features.append(feature)
            self._has_decimal_commas |= any(map(has_decimal_comma, feature.attributes()))
            self._warn_of_lost_letters(feature)
        # Features that are not saved yet count down from -1.
        return sorted(features, key=lambda feature: (feature.id() < 0, abs(feature.id())))

    def parts(self, feature: QgsFeature) -> list[QgsGeometry]:
        """Its single points, lines and polygons in the DEM's CRS. Without any, it is skipped."""
        geometry = self._geometry(feature)
        geometry.convertToStraightSegment()
        try:
            geometry.transform(self._to_dem)
        except QgsCsException:
            self.skip(feature, tr("outside the DEM"))
            return []
        parts = single_parts(geometry)
        if not all(part.boundingBox().isFinite() for part in parts):
            self.skip(feature, tr("outside the DEM"))
            return []
        if not parts:
            self.skip(feature, tr("no geometry"))
        return parts

    def index_of(self, field: str) -> int | None:
        """Whatever the case and punctuation of its name."""
        exact = self.layer.fields.indexOf(field)
        return exact if exact >= 0 else self._indexes.get(plain_name(field))

    def field_name(self, field: str) -> str:
        """As the layer spells it."""
        index = self.index_of(field)
        return field if index is None else self.layer.fields[index].name()

    def require_field(self, field: str) -> None:
        if self.index_of(field) is None:
            message = tr('"{layer}" has no field "{field}". Choose one of: {fields}.')
            fields = listed(self.layer.fields.names())
            raise InputError(message.format(layer=self.layer.name, field=field, fields=fields))

    def value(self, feature: QgsFeature, field: str) -> object:
        """None where the value is NULL or there is no such field."""
        index = self.index_of(field)
        value = None if index is None else feature.attribute(index)
        return None if is_null(value) else value

    def number(self, feature: QgsFeature, field: str, unit: str = "") -> float | None:
        with self.blaming(feature, self.field_label(field)):
            return self.as_number(self.value(feature, field), unit)

    def as_number(self, value: object, unit: str) -> float | None:
        return as_number(value, unit, among_decimal_commas=self._has_decimal_commas)

    def field_label(self, *fields: str) -> str:
        quoted = ", ".join(f'"{self.field_name(field)}"' for field in fields)
        return (tr("field {names}") if len(fields) == 1 else tr("fields {names}")).format(
            names=quoted
        )

    def label(self, feature: QgsFeature) -> str:
        names = [self.value(feature, field) for field in _NAME_FIELDS]
        name = next((name for name in names if name not in (None, "")), feature.id())
        label = tr("feature {id}").format(id=feature.id())
        return label if str(name) == str(feature.id()) else f"{label} ({name})"

    @contextmanager
    def blaming(self, feature: QgsFeature, source: str) -> Iterator[None]:
        """Put the layer, the feature and the source of a value in front of any error."""
        try:
            yield
        except InputError as error:
            raise InputError(
                f'"{self.layer.name}", {self.label(feature)}, {source}: {error}'
            ) from None

    def skip(self, feature: QgsFeature, reason: str) -> None:
        self._skipped.setdefault(reason, []).append(self.label(feature))

    def warn_of_skipped(self) -> None:
        for reason, labels in self._skipped.items():
            message = tr('Skipped {count:,} in "{layer}" ({reason}): {features}.')
            self.log.warn(
                message.format(
                    count=len(labels), layer=self.layer.name, reason=reason, features=listed(labels)
                )
            )

    def none_inside(self, problem: str, window: Window) -> InputError:
        """The error for a layer of which nothing is left, with where it and `window` lie."""
        whole = QgsGeometry.collectGeometry(
            [part for each in self.read() for part in single_parts(self._geometry(each))]
        )
        if whole.isEmpty():
            message = tr('"{layer}" has no features with a geometry, or none is selected.')
            return InputError(message.format(layer=self.layer.name))
        message = tr(
            '{problem} "{layer}" spans {extent}, and the DEM or the part of it in use spans '
            "{dem_extent}. Check that both have the right CRS."
        )
        return InputError(
            message.format(
                problem=problem,
                layer=self.layer.name,
                extent=describe_extent(whole.boundingBox(), self._crs),
                dem_extent=describe_extent(self._grid.extent(window), self._grid.crs),
            )
        )

    def _warn_of_lost_letters(self, feature: QgsFeature) -> None:
        if any(isinstance(value, str) and _LOST_LETTER in value for value in feature.attributes()):
            message = tr(
                'Some letters in "{layer}" could not be decoded, and show as {mark}. Save it as '
                "UTF-8, or choose its encoding in the layer's properties."
            )
            self.log.warn(message.format(layer=self.layer.name, mark=_LOST_LETTER))

    def _find_coordinates(self) -> tuple[str, str]:
        for (x, y), are_degrees in _COORDINATE_FIELDS.items():
            if x in self._indexes and y in self._indexes:
                if are_degrees:
                    self._crs = QgsCoordinateReferenceSystem("EPSG:4326")
                message = tr('"{layer}" has no geometry, so its points come from the {fields}.')
                self.log.log(message.format(layer=self.layer.name, fields=self.field_label(x, y)))
                return x, y
        message = tr(
            '"{layer}" has no geometry, and no fields x and y, or lon and lat, among: {fields}. '
            "Save it as UTF-8 with those names in its first line, or add it to QGIS with "
            '"Add Delimited Text Layer", where you choose its encoding, header and coordinates.'
        )
        raise InputError(
            message.format(layer=self.layer.name, fields=listed(self.layer.fields.names()))
        )

    def _geometry(self, feature: QgsFeature) -> QgsGeometry:
        if self._coordinates is None:
            return feature.geometry()
        unit = DEGREES if self._crs.isGeographic() else ""
        x, y = (self.number(feature, field, unit) for field in self._coordinates)
        if x is None or y is None:
            return QgsGeometry()
        return QgsGeometry(QgsPoint(x, y))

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
