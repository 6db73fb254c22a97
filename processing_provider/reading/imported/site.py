"""The five layers of a site, from its structure."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.runtime.errors import InputError
from ...host.log import Log, listed
from ...parameters.site_import import Role
from ...translation import tr
from ..cells.shapes import LINE, POINT, lines_of, offset
from ..obstacles import osm
from ..tables.reprojection import single_parts
from .doorways import Doorway
from .elements import Element, Nearby, line_through, merged, point_at, polygons_in
from .rooms import Names
from .structure import Structure

# The top, the base and the opacity of what states none. Walls reach above any camera.
USUAL = {
    **dict.fromkeys((Role.WALL, Role.WINDOW, Role.DOOR, Role.OPENING), (10.0, 0.0, 1.0)),
    Role.BUILDING: (10.0, 0.0, 1.0),
    **dict.fromkeys((Role.FENCE, Role.GATE), (osm.BARRIER_M, 0.0, osm.FENCE_OPACITY)),
    Role.ROOF: (osm.ROOF_BASE_M + osm.ROOF_DEPTH_M, osm.ROOF_BASE_M, 1.0),
    Role.TREE: (8.0, 2.5, 0.7),
}
# Low enough to see a face 3 m away at under 30°.
INDOOR_MOUNT_M, WALL_MOUNT_M = 2.5, 3.0
# How far a mount keeps from a doorway or a window, and from one that is drawn as a point.
_CLEAR_M, _CLEAR_OF_POINT_M = 0.35, {Role.DOOR: 0.9, Role.GATE: 2.5}
# A mount lies just inside its room, which tells the side of the wall.
_OFF_WALL_M, _SHORTEST_MOUNT_M, _POLE_RADIUS_M = 0.02, 0.2, 0.1
# People are watched this far past a doorway, and its sides are told apart this far from it.
_PAST_M, _PROBE_M, _DEEP_M = 0.6, 0.8, 2.2
_ON_SITE_M, _SURROUNDINGS_M, _SMALLEST_M2 = 3.0, 10.0, 1.0


class Door(NamedTuple):
    """`facing` is degrees from the drawing's top, or "in": towards the wall that it is on."""

    element: Element
    facing: float | str


class ImportedSite(NamedTuple):
    """The `height_m` of a mount is that of a camera on it."""

    obstacles: list[Element]
    areas: list[Element]
    doors: list[Door]
    mounts: list[Element]
    background: list[Element]


def site_of(elements: Sequence[Element], names: Names | None, log: Log) -> ImportedSite:
    structure = Structure(elements, names, log)
    # An extract holds the neighbours too: they block the view, but are not the user's.
    own = [] if names else [each.geometry for each in structure.boundaries]
    grounds = Nearby(each.buffer(_ON_SITE_M, 2) for each in own)

    def is_own(element: Element) -> bool:
        return not own or bool(grounds.near(element.geometry.pointOnSurface()))

    areas = _areas(structure, names, log)
    doorways = [each for each in (*structure.doors, *structure.gates) if is_own(each.element)]
    site = ImportedSite(
        _obstacles(structure),
        list(filter(is_own, areas)),
        _doors(doorways, structure, list(filter(is_own, areas))),
        list(filter(is_own, _mounts(structure, log))),
        structure.unused + structure.boundaries + [each for each in areas if not is_own(each)],
    )
    if own:
        message = tr("Areas, doors and mounts are kept to the grounds of: {}.")
        log.note(message.format(listed([e.name or e.origin for e in structure.boundaries])))
    if not (site.areas or site.doors):
        message = tr(
            "Nothing in it can be watched: its walls close no room, and it has no area, door, gate "
            'or building. Give a layer the role area, door or building in "Roles" (ROLES).'
        )
        raise InputError(message)
    return site


def _obstacles(structure: Structure) -> list[Element]:
    """A door is shut. What is drawn twice stands once."""
    doorways = (*structure.doors, *structure.gates)
    shut = [each.element._replace(geometry=each.gap) for each in doorways]
    shut = [e for e in shut if e.geometry.type() == LINE and not _is_on(structure.solids, e)]
    fences = structure.fences
    if gaps := [e.geometry.buffer(0.1, 1) for e in shut if e.role is Role.GATE]:
        fences = [each for fence in fences for each in _less(fence, Nearby(gaps))]
    standing = (*structure.buildings, *structure.walls, *structure.windows, *fences, *shut)
    obstacles = {}
    for each in (*standing, *structure.roofs):
        given = each.height_m, each.base_m, each.opacity
        top_m, base_m, opacity = (b if a is None else a for a, b in zip(given, USUAL[each.role]))
        whole = each._replace(height_m=top_m, base_m=min(base_m, 0.9 * top_m), opacity=opacity)
        obstacles[bytes(each.geometry.asWkb()), whole[4:]] = whole
    return list(obstacles.values())


def _is_on(solids: Nearby, element: Element) -> bool:
    return bool(solids.near(element.geometry.centroid(), _CLEAR_M))


def _less(element: Element, others: Nearby) -> list[Element]:
    parts = single_parts(others.taken_from(element.geometry))
    return [element._replace(geometry=p) for p in parts if p.type() == element.geometry.type()]


def _areas(structure: Structure, names: Names | None, log: Log) -> list[Element]:
    drawn = [each for area in structure.areas for each in _less(area, structure.solids)]
    taken = Nearby(each.geometry for each in drawn)
    rooms = [
        Element(Role.AREA, tr("room"), room)
        for room in structure.rooms
        if taken.taken_from(room).area() > room.area() / 2
    ]
    # A drawn area that only outlines the whole floor gives way to its rooms.
    inner = Nearby(room.pointOnSurface() for room in structure.rooms)
    outlines = [each for each in drawn if len(inner.near(each.geometry)) > 1]
    if outlines:
        drawn = [each for each in drawn if not inner.near(each.geometry)]
        rooms = [Element(Role.AREA, tr("room"), room) for room in structure.rooms]
    areas = drawn + rooms
    if not areas or (names is None and structure.boundaries):
        others = Nearby([*structure.solids.shapes, *(each.geometry for each in drawn)])
        areas += [each for ground in _grounds(structure, log) for each in _less(ground, others)]
    areas = [each for each in areas if each.geometry.area() >= _SMALLEST_M2]
    return [
        each._replace(
            name=each.name or (names and names.inside(each.geometry)) or _plain(each.origin, names)
        )
        for each in areas
    ]


def _plain(origin: str, names: Names | None) -> str:
    """A CAD layer's name as it is, and of a tag its value."""
    return origin if names else origin.partition("=")[2].replace("_", " ") or origin


def _grounds(structure: Structure, log: Log) -> list[Element]:
    if structure.boundaries:
        return [each._replace(role=Role.AREA) for each in structure.boundaries]
    if structure.yards:
        return [Element(Role.AREA, tr("grounds"), yard) for yard in structure.yards]
    around = merged([offset(each, _SURROUNDINGS_M) for each in structure.solids.shapes])
    if around:
        message = tr("No area is drawn, so the ground within {:g} m of the buildings is watched.")
        log.note(message.format(_SURROUNDINGS_M))
    return [Element(Role.AREA, tr("surroundings"), each) for each in around]


def _doors(doorways: list[Doorway], structure: Structure, areas: list[Element]) -> list[Door]:
    """People face the way in: into a room from outside or from a larger one, and into a yard."""
    rooms = Nearby(structure.rooms)
    fenced = structure.yards if structure.gates else []
    yards = Nearby([*fenced, *(each.geometry for each in structure.boundaries)])
    named = Nearby(each.geometry for each in areas)
    whole = QgsGeometry.collectGeometry([each.geometry.centroid() for each in areas])
    middle = _xy(whole.centroid()) if areas else None
    doors, counts = [], {False: 0, True: 0}
    for doorway in doorways:
        element, centre = doorway.element, doorway.gap.centroid()
        is_gate = element.role is Role.GATE
        counts[is_gate] += 1
        label = element.name or (tr("Gate {}") if is_gate else tr("Door {}")).format(
            counts[is_gate]
        )
        element = element._replace(role=Role.GATE if is_gate else Role.DOOR, name=label)
        if not is_gate and (walls := structure.solids.near(centre, 2 * _CLEAR_M)):
            on_wall = QgsGeometry(walls[0].constGet().boundary()).nearestPoint(centre)
            doors.append(Door(element._replace(geometry=on_wall), "in"))
            continue
        across = _across(doorway, structure.edges, _xy(centre), middle)
        sides = [point_at(_xy(centre) + sign * _PROBE_M * across) for sign in (1, -1)]
        sizes = [[_size_round(side, spaces) for spaces in (rooms, yards)] for side in sides]
        inward = -across if sizes[1] < sizes[0] else across
        if not _is_deep(rooms, _xy(centre), inward) and _is_deep(rooms, _xy(centre), -inward):
            inward = -inward
        point = point_at(_xy(centre) + _PAST_M * inward)
        if not (is_gate or doorway.element.name) and (numbers := named.numbers(point)):
            element = element._replace(name=f"{label}, {areas[numbers[0]].name}")
        doors.append(Door(element._replace(geometry=point), math.degrees(math.atan2(*inward))))
    return doors


def _across(doorway: Doorway, edges: Nearby, centre: NDArray, middle: NDArray | None) -> NDArray:
    """A unit vector through the doorway, to the side of the site's middle."""
    inward = np.array([0.0, 1.0]) if middle is None or (middle == centre).all() else middle - centre
    lines = [doorway.gap] if doorway.gap.type() == LINE else edges.near(doorway.gap, _PROBE_M)
    if not lines:
        return inward / np.hypot(*inward)
    line = lines_of(min(lines, key=doorway.gap.distance))[0]
    angle = line.interpolateAngle(line.lineLocatePoint(point_at(centre)))
    across = np.array([math.cos(angle), -math.sin(angle)])
    return across if across @ inward >= 0 else -across


def _is_deep(rooms: Nearby, centre: NDArray, direction: NDArray) -> bool:
    """Whether a room there has space for a camera in front, as across a corridor it has not."""
    ahead = line_through(centre + _PROBE_M * direction, centre + _DEEP_M * direction)
    return any(room.contains(ahead) for room in rooms.near(ahead))


def _size_round(point: QgsGeometry, spaces: Nearby) -> float:
    return min((each.area() for each in spaces.near(point)), default=math.inf)


def _xy(point: QgsGeometry) -> NDArray:
    return np.array([point.asPoint().x(), point.asPoint().y()])


def _mounts(structure: Structure, log: Log) -> list[Element]:
    """No doorway or window holds a camera. On a fence, one stands on a post of the usual height."""
    keep_clear = [each.geometry.buffer(_CLEAR_M, 2) for each in structure.windows]
    for each in (*structure.doors, *structure.gates):
        is_point = each.gap.type() == POINT
        radius_m = _CLEAR_OF_POINT_M.get(each.element.role, _CLEAR_M) if is_point else _CLEAR_M
        keep_clear.append(each.gap.buffer(radius_m, 2))
    rooms = Nearby(structure.rooms)
    mounts = [
        Element(Role.WALL, tr("room"), inner, height_m=INDOOR_MOUNT_M)
        for room in structure.rooms
        for inner in polygons_in(offset(room, -_OFF_WALL_M))
    ]
    mounts += [
        each._replace(height_m=min(WALL_MOUNT_M, each.height_m or WALL_MOUNT_M))
        for each in structure.buildings
    ]
    # The walls of a floor plan hold cameras outside too, if there is anything to watch out there.
    outdoors = Nearby(
        each.geometry for each in structure.areas if not rooms.near(each.geometry.pointOnSurface())
    )
    for wall in (each for each in structure.walls if "hedge" not in each.origin.lower()):
        is_free = not rooms.near(wall.geometry, 2 * _CLEAR_M)
        is_outer = outdoors.shapes and not rooms.near(wall.geometry.centroid(), 2 * _OFF_WALL_M)
        if (is_free and (outdoors.shapes or not rooms.shapes)) or is_outer:
            mounts.append(wall._replace(height_m=WALL_MOUNT_M))
    mounts += [each._replace(height_m=None) for each in structure.fences]
    clear, lines = Nearby(keep_clear), []
    for mount in mounts:
        log.stop_if_cancelled()
        for line in lines_of(mount.geometry):
            lines += _less(mount._replace(geometry=line), clear)
    poles = merged([each.geometry.buffer(_POLE_RADIUS_M, 2) for each in structure.poles])
    lines += [
        Element(Role.POLE, structure.poles[0].origin, ring)
        for pole in poles
        for ring in lines_of(pole.centroid().buffer(_POLE_RADIUS_M, 2))
    ]
    return [each for each in lines if each.geometry.length() >= _SHORTEST_MOUNT_M]
