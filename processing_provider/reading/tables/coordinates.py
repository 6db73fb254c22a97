"""Places the rows of a table that has no geometry, by its fields."""

from __future__ import annotations

import math
import re

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsPoint

from ....core.runtime.errors import InputError
from ...geo.crs import degrees_crs, metres_per_unit
from ...host.log import listed
from ...translation import tr
from .directions import as_coordinate_deg
from .headers import header_of
from .numbers import as_number, tidied
from .records import Records
from .units import DEGREES, METRES, Unit

_ON_MAP = ((("x",), ("y",)), (("easting", "east", "e"), ("northing", "north", "n")))
_IN_DEGREES = (("longitude", "lon", "long", "lng"), ("latitude", "lat"))
_SHAPES = ("wkt", "geometry", "geom", "shape", "wkt_geom")
# Both in one field, the latitude first, as web maps give them.
_PAIRS = ("lat_lon", "lat_long", "lat_lng", "latlon", "latlng", "latitude_longitude", "")
# What may stand beside the name of a coordinate, as in POINT_X and decimalLongitude.
_BESIDE = re.compile(
    r"co?ords?|coordinates?|point|pos|position|location|gps|utm|wgs|decimal|dec|dms|geo|grid|"
    r"camera|cam|sensor|site|pole|mast|tower|zone|epsg|(wgs|nad|etrs)?\d+[ns]?"
)
# As in latitudeE7 and latitude_i, which hold degrees as whole numbers.
_CODED = re.compile(r"(?i)(lat|latitude|lon|lng|longitude)[ _]?(e[567]|i|int)$")
_PLACE_WORDS = {"coordinates", "coords", "gps", "location", "position"}
_TWO = re.compile(r"\(?([^,;]+?[ns]|[^;]+?(?=;|, )|[^,;]+?(?=,)|\S+)[,; ]+(.+?)\)?")
# The two feet differ by two parts in a million, which is metres at the far end of a grid.
_SAME_UNIT = 1e-5


class Coordinates:
    """`crs` is that of the geometries; an invalid one means the DEM's."""

    def __init__(
        self, records: Records, chosen: tuple[str, ...], dem_crs: QgsCoordinateReferenceSystem
    ) -> None:
        """`chosen` are the fields that the user named for x and y, or for a shape, if any."""
        self._records, self.crs = records, records.layer.crs
        self._fields = chosen or self._find(dem_crs)
        in_force = self.crs if self.crs.isValid() else dem_crs
        self._are_degrees = in_force.isGeographic()
        self._map_unit = Unit(METRES.quantity, metres_per_unit(in_force))
        message = tr('The places of "{layer}" come from its {fields}.')
        label = records.field_label(*self._fields)
        records.log.log(message.format(layer=records.layer.name, fields=label))

    def geometry(self, feature: QgsFeature) -> QgsGeometry:
        """An empty one where a coordinate is missing."""
        values = [self._records.value(feature, field) for field in self._fields]
        if len(values) == 1:
            with self._records.blaming(feature, self._records.field_label(*self._fields)):
                return self._from_one(values[0])
        place = []
        for field, value, hemispheres in zip(self._fields, values, ("ew", "ns")):
            with self._records.blaming(feature, self._records.field_label(field)):
                place.append(self._coordinate(field, value, hemispheres))
        return QgsGeometry() if None in place else QgsGeometry(QgsPoint(*place))

    def _coordinate(self, field: str, value: object, hemispheres: str) -> float | None:
        if self._are_degrees:
            return as_coordinate_deg(value, hemispheres)
        unit = header_of(field).unit_for(METRES)
        if unit and math.isclose(unit.size, self._map_unit.size, rel_tol=_SAME_UNIT):
            unit = None
        return as_number(value, self._map_unit, self._records.decimal_mark, unit)

    def _from_one(self, value: object) -> QgsGeometry:
        text = tidied(value)
        shape = QgsGeometry.fromWkt(re.sub(r"^srid=\d+;", "", text))
        if not text or not shape.isNull():
            return shape
        both = _TWO.fullmatch(text) if self._are_degrees and "point" not in text else None
        if both is None:
            message = tr('"{text}" is no shape, and no latitude and longitude. Correct it.')
            raise InputError(message.format(text=str(value)[:60]))
        north, east = as_coordinate_deg(both[1], "ns"), as_coordinate_deg(both[2], "ew")
        return QgsGeometry() if None in (north, east) else QgsGeometry(QgsPoint(east, north))

    def _find(self, dem_crs: QgsCoordinateReferenceSystem) -> tuple[str, ...]:
        names = self._records.fields.names()
        by_key: dict[str, str] = {}
        for name in sorted(names, key=lambda each: len(header_of(each).words)):
            spaced = re.sub(r"(?i)^([xy])(co?ord)", r"\1 \2", name)
            words = header_of(_CODED.sub(r"\1", spaced)).words
            key = "_".join(word for word in words if not _BESIDE.fullmatch(word))
            if key or _PLACE_WORDS.intersection(words):
                by_key.setdefault(key, name)

        def first(keys: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(by_key[key] for key in keys if key in by_key)[:1]

        # In a file that the plugin wrote, lat and lon only repeat this.
        if shape := first(("wkt",)):
            return shape
        for xs, ys in (*_ON_MAP, _IN_DEGREES):
            if len(both := first(xs) + first(ys)) == 2:
                if (xs, ys) == _IN_DEGREES or header_of(both[0]).unit == DEGREES:
                    self._take_as_degrees(dem_crs)
                return both
        if shape := first(_SHAPES):
            return shape
        if pair := first(_PAIRS):
            self._take_as_degrees(dem_crs)
            return pair
        message = tr(
            '"{layer}" has no geometry, and no fields x and y, or lon and lat, among: {fields}. '
            "Give the columns of its coordinates those names."
        )
        raise InputError(message.format(layer=self._records.layer.name, fields=listed(names)))

    def _take_as_degrees(self, dem_crs: QgsCoordinateReferenceSystem) -> None:
        if not self.crs.isGeographic():
            self.crs = degrees_crs(dem_crs)
