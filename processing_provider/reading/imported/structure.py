"""What stands on a site: its buildings, walls and fences, their doorways, and what they enclose."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import Sequence

from qgis.core import QgsGeometry

from ...host.log import Log
from ...parameters.site_import import Role
from ...translation import tr
from ..cells.shapes import LINE, POINT, POLYGON, lines_of, offset
from ..obstacles.outlines import enclosed_by
from ..tables.reprojection import single_parts
from . import doorways
from .doorways import Doorway
from .elements import Element, Nearby, merged, polygons_in
from .rooms import Names, enclosed

# A wall that is drawn as a polygon stays one if it is thicker than this.
_THICK_M = 1.0
_TREE_RADIUS_M = 3.0
_SNAP_M = 0.02


class Structure:
    """`names` is None for a map, whose walls are out of doors. `unused` goes to the background."""

    def __init__(self, elements: Sequence[Element], names: Names | None, log: Log) -> None:
        self._of: dict[Role, list[Element]] = defaultdict(list)
        for element in elements:
            self._of[element.role].append(element)
        self._log, self._is_cad = log, names is not None
        self.unused = list(self._of[Role.BACKGROUND])
        self.poles = self._of[Role.POLE]
        self.walls = self._as_lines(Role.WALL)
        self.windows, self.fences = self._as_lines(Role.WINDOW), self._as_lines(Role.FENCE)
        self.buildings = self._solid_buildings()
        self.roofs = self._polygons(Role.ROOF) + self._polygons(Role.TREE)
        self.areas, self.boundaries = self._polygons(Role.AREA), self._polygons(Role.BOUNDARY)

        edges = [each.geometry for each in (*self.walls, *self.windows, *self.fences)]
        edges += [line for each in self.buildings for line in lines_of(each.geometry)]
        self.edges = Nearby(edges)
        self.doors, self.gates = self._find_doors(), self._find_gates()
        self.solids = Nearby(each.geometry for each in self.buildings)

        self._shut = [each.gap for each in (*self.doors, *self.gates) if each.gap.type() == LINE]
        indoor = [each.geometry for each in (*self.walls, *self.windows)] if names else []
        spaces = enclosed([*indoor, *self._shut], names, log) if indoor else []
        # A wall that runs round a building is that of a yard.
        self.rooms = [each for each in spaces if not self._holds_building(each)]

    @cached_property
    def yards(self) -> list[QgsGeometry]:
        """What fences and walls enclose, but for the rooms."""
        if self.rooms and not self.fences:
            return []
        barriers = [each.geometry for each in (*self.fences, *self.walls, *self.buildings)]
        spaces, rooms = enclosed([*barriers, *self._shut], None, self._log), Nearby(self.rooms)
        return [each for each in spaces if not rooms.near(each.pointOnSurface())]

    def _holds_building(self, space: QgsGeometry) -> bool:
        return any(space.contains(each.pointOnSurface()) for each in self.solids.near(space))

    def _as_lines(self, role: Role) -> list[Element]:
        lines = []
        for each in self._of[role]:
            shape = each.geometry
            is_block = role is Role.WALL and shape.type() == POLYGON
            if is_block and not offset(shape, -_THICK_M / 2).isEmpty():
                lines.append(each)
            elif shape.type() == POINT or not shape.length():
                self.unused.append(each)
            else:
                lines += [each._replace(geometry=line) for line in lines_of(shape)]
        return lines

    def _polygons(self, role: Role, open_lines: list[Element] | None = None) -> list[Element]:
        """In CAD one thing is often loose lines, or an outline and a hatch, so these are joined."""
        polygons: list[Element] = []
        by_origin: dict[str, list[Element]] = defaultdict(list)
        for each in self._of[role]:
            shape = each.geometry
            if role is Role.TREE and shape.type() == POINT:
                polygons.append(each._replace(geometry=shape.buffer(_TREE_RADIUS_M, 3)))
            elif shape.type() == POINT:
                self.unused.append(each)
            elif shape.type() == POLYGON and not self._is_cad:
                polygons += [each._replace(geometry=p) for p in polygons_in(shape.makeValid())]
            else:
                by_origin[each.origin].append(each)
        for members in by_origin.values():
            self._log.stop_if_cancelled()
            joined = Nearby(_closed([each.geometry for each in members]))
            polygons += [members[0]._replace(geometry=shape) for shape in joined.shapes]
            loose = [each for each in members if not joined.near(each.geometry.centroid(), _SNAP_M)]
            (self.unused if open_lines is None else open_lines).extend(loose)
        return polygons

    def _solid_buildings(self) -> list[Element]:
        """One whose inner walls are drawn is a floor plan, and its outline a wall like them."""
        inner, buildings = Nearby(each.geometry for each in self.walls), []
        for each in self._polygons(Role.BUILDING, self.walls):
            if self._is_cad and inner.near(offset(each.geometry, -_THICK_M)):
                self.walls += [each._replace(geometry=line) for line in lines_of(each.geometry)]
            else:
                buildings.append(each)
        return buildings

    def _find_doors(self) -> list[Doorway]:
        drawn = self._of[Role.DOOR] + self._of[Role.OPENING]
        swung, rest = doorways.swinging(drawn, self.edges, self._log)
        # Of a layer of doors and windows, what does not swing is a window.
        glazed = [each for each in rest if each.role is Role.OPENING]
        self.windows += [e._replace(geometry=line) for e in glazed for line in lines_of(e.geometry)]
        others = [each for each in rest if each.role is Role.DOOR]
        found = swung + doorways.plain(others, self.edges, self._log).found
        self.unused += [each for each in drawn if self._is_cad and each.geometry.type() != POINT]
        doors = [each for each in found if doorways.is_in_wall(each, self.edges)]
        if len(doors) < len(found):
            message = tr("Left out, as they are drawn as doors but stand in no wall: {:,}.")
            self._log.warn(message.format(len(found) - len(doors)))
        return doors

    def _find_gates(self) -> list[Doorway]:
        drawn = self._of[Role.GATE]
        swung, rest = doorways.swinging(drawn, self.edges, self._log)
        self.unused += [each for each in drawn if self._is_cad and each.geometry.type() != POINT]
        return swung + doorways.plain(rest, self.edges, self._log).found


def _closed(shapes: list[QgsGeometry]) -> list[QgsGeometry]:
    areas, loose = [], []
    for shape in shapes:
        area = shape.makeValid() if shape.type() == POLYGON else enclosed_by(shape)
        if area is None:
            loose.append(shape.extendLine(_SNAP_M, _SNAP_M))
        else:
            areas += polygons_in(area)
    if loose:
        areas += single_parts(QgsGeometry.polygonize([QgsGeometry.unaryUnion(loose)]))
    return merged(areas)
