"""The elements of an extract of OpenStreetMap."""

from __future__ import annotations

import math
from pathlib import PurePath
from typing import Iterator, NamedTuple, Sequence

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ....core.runtime.errors import InputError
from ...host.gdal_errors import gdal_errors
from ...host.log import Log
from ...parameters.site_import import Role
from ...translation import tr
from ..cells.shapes import LINE, POINT, POLYGON, box_round, clipped
from ..drawings.dxf import MOST_PIECES
from ..drawings.sublayers import require_small_extract
from ..drawings.units import WIDEST_M
from ..obstacles import osm
from ..obstacles.osm import Tags
from ..obstacles.outlines import enclosed_by
from ..obstacles.tagged import Tally, deck_along, shapes_of
from ..rasters.flat import utm_zone_at
from ..tables.folders import field_names, geometry_of, values_of
from ..tables.osm_tags import plain_tags
from ..tables.reprojection import single_parts
from .elements import Element
from .roles import given_roles

_ROLE_OF_KIND = {
    osm.BUILDING: Role.BUILDING,
    osm.ROOF: Role.ROOF,
    osm.BRIDGE: Role.ROOF,
    osm.WALL: Role.WALL,
    osm.FENCE: Role.FENCE,
}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "wicket_gate", "turnstile", "entrance"}
_POLES = {"highway=street_lamp", "man_made=utility_pole", "man_made=mast", "power=pole"}
_AREAS = {
    *("amenity=parking", "amenity=bicycle_parking", "amenity=marketplace", "highway=pedestrian"),
    *("leisure=pitch", "leisure=playground", "leisure=schoolyard", "place=square"),
}
_CAMPUSES = {"school", "kindergarten", "college", "university", "hospital", "prison"}
_METRES_A_DEGREE = 111_000
_MARGIN_M = 100


class Extract(NamedTuple):
    elements: list[Element]
    crs: QgsCoordinateReferenceSystem


def read_extract(
    path: str, table: Sequence[str], transforms: QgsCoordinateTransformContext, log: Log
) -> Extract:
    """In the UTM zone of its middle."""
    require_small_extract(path)
    found = list(_features(path, log))
    if not any(osm.main_tag(tags) for tags, _ in found):
        message = tr(
            "It holds nothing with OpenStreetMap's tags, such as building or barrier. Export it "
            "again, with the ways and their nodes."
        )
        raise InputError(message)
    crs = _zone_of(found)
    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, transforms)
    elements, tally = [], Tally()
    for tags, shape in found:
        log.stop_if_cancelled()
        try:
            shape.transform(to_map)
        except QgsCsException:
            continue
        elements += _elements_of(tags, single_parts(shape), tally)
    elements = _near_site(elements)
    given = given_roles(table, {each.origin for each in elements})
    tally.tell(PurePath(path).name, log)
    return Extract([_as_given(each, given.get(each.origin)) for each in elements], crs)


def _features(path: str, log: Log) -> Iterator[tuple[Tags, QgsGeometry]]:
    with gdal_errors(tr("It is damaged or cut off. Download or export it again.")):
        flags = gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR
        dataset = gdal.OpenEx(path, flags, allowed_drivers=["OSM", "GeoJSON"])
        names = {
            each.GetName(): field_names(each)
            for each in map(dataset.GetLayer, range(dataset.GetLayerCount()))
        }
        # GDAL gives up on a large extract that is read a layer at a time.
        for _ in range(MOST_PIECES):
            feature, layer = dataset.GetNextFeature()
            if feature is None:
                return
            log.stop_if_cancelled()
            # Routes and other relations only repeat their members.
            if layer.GetName() not in ("multilinestrings", "other_relations"):
                shape = geometry_of(feature.geometry())
                if not shape.isEmpty():
                    shape.get().dropZValue()
                    yield plain_tags(values_of(feature, names[layer.GetName()])), shape
        raise _too_large(tr("It holds over {:,} features.").format(MOST_PIECES))


def _zone_of(found: list[tuple[Tags, QgsGeometry]]) -> QgsCoordinateReferenceSystem:
    """Roads and borders may run far out of an extract, so it is measured by its buildings."""
    things = [shape for tags, shape in found if "building" in tags]
    box = box_round(things or [shape for _, shape in found])
    if (
        max(map(abs, (box.xMinimum(), box.xMaximum(), 2 * box.yMinimum(), 2 * box.yMaximum())))
        > 180
    ):
        raise InputError(tr("Its coordinates are no degrees. Export it in WGS 84 (EPSG:4326)."))
    crs = utm_zone_at(box.center())
    width_m = max(box.height(), box.width() * math.cos(math.radians(box.center().y())))
    width_m *= _METRES_A_DEGREE
    if width_m > WIDEST_M:
        size = tr("It is {width:,.0f} km wide, and the limit is {most:,.0f} km.")
        raise _too_large(size.format(width=width_m / 1000, most=WIDEST_M / 1000))
    return crs


def _too_large(size: str) -> InputError:
    remedy = tr("Export only the site and its surroundings, as openstreetmap.org's Export does.")
    return InputError(f"{size} {remedy}")


def _elements_of(tags: Tags, parts: list[QgsGeometry], tally: Tally) -> list[Element]:
    """One feature may be two things: a school's ground, and the fence round it."""
    name, blocker = tags.get("name") or tags.get("ref", ""), osm.blocker_of(tags)
    origin = osm.main_tag(tags) or tr("untagged")
    if osm.is_underground(tags):
        return [Element(Role.BACKGROUND, tr("underground"), part, name) for part in parts]
    elements = []
    if blocker is not None and parts[0].type() != POINT:
        tally.add(blocker, name or origin)
        role = Role.GATE if tags.get("barrier") in _GATES else _ROLE_OF_KIND[blocker.kind]
        for shape in (each for part in parts for each in shapes_of(blocker, tags, part)):
            is_deck = blocker.width_m and shape.type() == LINE
            whole = deck_along(shape, blocker.width_m) if is_deck else shape
            values = blocker.height_m, blocker.base_m, blocker.opacity
            elements.append(Element(role, origin, whole, name, *values))
        if blocker.kind not in (osm.WALL, osm.FENCE):
            return elements
    if elements or parts[0].type() == POLYGON:
        tags = {key: value for key, value in tags.items() if key != "barrier"}
        origin = osm.main_tag(tags) or origin
    for part in parts:
        shape = _as_area(part, tags)
        role = _role_of(tags, shape)
        if role is not Role.BACKGROUND or not elements:
            elements.append(Element(role, origin, shape, name))
    return elements


def _near_site(elements: list[Element]) -> list[Element]:
    """Roads and borders may run on for many kilometres, and are cut short."""
    things = [each.geometry for each in elements if each.role is not Role.BACKGROUND]
    if not things:
        return elements
    box = box_round(things).buffered(_MARGIN_M)
    return [
        each._replace(geometry=part)
        for each in elements
        for part in (
            clipped(each.geometry, box) if each.geometry.type() == LINE else [each.geometry]
        )
    ]


def _as_area(part: QgsGeometry, tags: Tags) -> QgsGeometry:
    return (enclosed_by(part) if tags.get("area") == "yes" else None) or part


def _role_of(tags: Tags, shape: QgsGeometry) -> Role:
    if shape.type() == POINT:
        if tags.get("barrier") in _GATES:
            return Role.GATE
        if tags.get("entrance", "no") != "no" or tags.get("building") == "entrance":
            return Role.DOOR
        return Role.POLE if osm.main_tag(tags) in _POLES else Role.BACKGROUND
    if shape.type() == POLYGON and tags.get("amenity") in _CAMPUSES:
        return Role.BOUNDARY
    is_area = shape.type() == POLYGON and osm.main_tag(tags) in _AREAS
    return Role.AREA if is_area and tags.get("parking") != "rooftop" else Role.BACKGROUND


def _as_given(element: Element, role: Role | None) -> Element:
    """What its tags said of its base and its opacity belongs to its old role."""
    if role in (None, element.role):
        return element
    return element._replace(role=role, base_m=None, opacity=None)
