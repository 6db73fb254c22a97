"""Drawings with the mess of real ones, for tests and benchmarks. All sizes are in metres."""

from __future__ import annotations

import itertools
import math
from pathlib import Path
from typing import Sequence, Tuple
from xml.sax.saxutils import quoteattr  # nosec B406

from .dxf_writer import Dxf, Place

Gap = Tuple[float, float]


def floor_plan(unit: str = "in", stated: str = "mm", columns: int = 1, rows: int = 1) -> Dxf:
    """Offices of 18 × 10 m along a corridor of 1.3 m, or so many copies of them."""
    dxf = Dxf(unit, stated)
    dxf.hide("A-WALL-OLD")
    with dxf.block("SWING"):
        dxf.line("0", (0, 0), (0, 0.9))
        dxf.arc("0", (0, 0), 0.9, 0, 90)
        dxf.box("0", (-0.05, -0.05), (0, 0))
        dxf.text("0", (0.3, 0.3), "D1")
    with dxf.block("DESK"):
        dxf.box("0", (0, 0), (1.6, 0.8))
        dxf.point("0", (0, 0))
    for column, row in itertools.product(range(columns), range(rows)):
        _offices(dxf, 22.0 * column, 14.0 * row)
    dxf.box("0", (0, 0), (30, 21), on_paper=True)
    return dxf


def _offices(dxf: Dxf, x: float, y: float) -> None:
    def wall(low: Place, high: Place, gaps: Sequence[Gap] = ()) -> None:
        """Two faces of loose lines, and the jambs of each gap."""
        along = int(high[1] - low[1] > high[0] - low[0])

        def at(place: float, side: Place) -> Place:
            return (x + side[0], y + place) if along else (x + place, y + side[1])

        ends = [low[along], *itertools.chain(*gaps), high[along]]
        for start, end in zip(ends[::2], ends[1::2]):
            for side in (low, high):
                dxf.line("A-WALL", at(start, side), at(end, side))
        for jamb in ends[1:-1]:
            dxf.line("A-WALL", at(jamb, low), at(jamb, high))

    windows = [(2, 4), (8, 10), (14, 16)]
    wall((0, 0), (18, 0.3), windows)
    wall((0, 9.7), (18, 10), [(2, 4), (11, 12.8)])
    wall((0, 0), (0.3, 10), [(4.3, 5.2)])
    wall((17.7, 0), (18, 10))
    wall((0.3, 4), (17.7, 4.12), [(0.4, 1.3), (7, 7.9), (13, 13.9)])
    wall((0.3, 5.42), (17.7, 5.54), [(4, 4.9), (9, 10.2)])
    for west, south, north in ((6, 0.3, 4), (12, 0.3, 4), (6, 5.54, 9.7)):
        # They stop a little short, as lines that are drawn by hand do.
        wall((west, south + 0.02), (west + 0.12, north - 0.01))
    for (start, end), south in (*((each, 0.1) for each in windows), ((2, 4), 9.8)):
        dxf.box("A-GLAZ", (x + start, y + south), (x + end, y + south + 0.1))
    for east, north, turn in (
        (1.3, 4, 180),
        (7.9, 4, 180),
        (13.9, 4, 180),
        (4, 5.54, 0),
        (0.3, 5.2, 270),
    ):
        dxf.insert("A-DOOR", "SWING", (x + east, y + north), turn)
    for east, start in ((11, 270), (12.8, 180)):
        dxf.arc("A-DOOR", (x + east, y + 9.7), 0.9, start, start + 90)
        dxf.line("A-DOOR", (x + east, y + 9.7), (x + east, y + 8.8))
    dxf.box("A-DOOR", (x + 9, y + 5.46), (x + 10.2, y + 5.5))
    dxf.box("S-COLS", (x + 14, y + 7.4), (x + 14.4, y + 7.8))
    names = {"Office": (3, 2), "Büro": (9, 2), "Store": (15, 2), "Corridor": (9, 4.7)}
    for name, (east, north) in {**names, "Meeting": (3, 8), "Lobby": (10, 7.5)}.items():
        dxf.text("A-AREA-IDEN", (x + east, y + north), name)
        dxf.text("A-AREA-IDEN", (x + east, y + north - 0.3), "21.5 m²")
    dxf.insert("A-FURN", "DESK", (x + 3, y + 1))
    dxf.line("A-WALL-OLD", (x + 3, y + 0.3), (x + 3, y + 4))
    dxf.dimension("A-WALL", (x + 0.3, y + 3), (x + 6, y + 3))
    dxf.leader("A-WALL", (x + 8, y + 6), (x + 10, y + 9))


def site_plan(unit: str = "mm", stated: str = "") -> Dxf:
    """A fenced yard of 80 × 50 m, in a frame with a title block."""
    dxf = Dxf(unit, stated)
    dxf.hide("C-BLDG-FUTURE", is_frozen=False)
    dxf.path("C-FENC", [(34, 0), (0, 0), (0, 50), (80, 50), (80, 0), (40, 0)])
    for east, start in ((34, 0), (40, 90)):
        dxf.arc("C-FENC-GATE", (east, 0), 3, start, start + 90)
        dxf.line("C-FENC-GATE", (east, 0), (east, 3))
    dxf.box("C-BLDG", (8, 28), (42, 44))
    corners = [(58, 30), (72, 30), (72, 44), (58, 44), (58, 30)]
    for ends in zip(corners, corners[1:]):
        dxf.line("C-BLDG", *ends)
    dxf.circle("C-BLDG", (50, 40), 3, thickness_m=8)
    dxf.line("A-DOOR", (22, 28), (24, 28))
    dxf.box("Canopy", (28, 23), (40, 28))
    dxf.box("C-PRKG", (6, 6), (30, 22))
    dxf.box("Loading yard", (46, 6), (74, 26))
    for east in range(8, 30, 3):
        dxf.line("C-PRKG-STRP", (east, 6), (east, 11))
    with dxf.block("LAMP"):
        dxf.circle("0", (0, 0), 0.3)
        dxf.point("0", (0, 0))
    for place in ((37, 12), (44, 16)):
        dxf.insert("E-POLE", "LAMP", place)
    dxf.text("C-ANNO", (16, 16), "Visitors")
    dxf.box("C-BLDG-FUTURE", (50, 8), (60, 18))
    dxf.dimension("C-BLDG", (8, 20), (42, 20))
    dxf.box("G-ANNO-TTLB", (-15, -15), (125, 65))
    dxf.box("G-ANNO-TTLB", (95, -15), (125, 10))
    dxf.text("G-ANNO-TTLB", (97, 0), "Site plan 1:500")
    dxf.box("0", (0, 0), (0.42, 0.297), on_paper=True)
    return dxf


class Extract:
    """OpenStreetMap's XML, in metres east and north of a place on a UTM zone's central meridian."""

    def __init__(self) -> None:
        self._nodes: list[str] = []
        self._ways: list[str] = []

    def node(self, place: Place, tags: str = "") -> int:
        """`tags` are as in "building=yes height=8"."""
        latitude, number = 45 + place[1] / 111_132, len(self._nodes) + 1
        longitude = 15 + place[0] / (111_506 * math.cos(math.radians(45)))
        where = f'lat="{latitude:.7f}" lon="{longitude:.7f}"'
        self._nodes.append(f'<node id="{number}" {where}>{_tags(tags)}</node>')
        return number

    def way(self, places: Sequence[Place], tags: str) -> None:
        numbers = {place: self.node(place) for place in dict.fromkeys(places)}
        members = "".join(f'<nd ref="{numbers[place]}"/>' for place in places)
        self._ways.append(f'<way id="{len(self._ways) + 1}">{members}{_tags(tags)}</way>')

    def box(self, low: Place, high: Place, tags: str) -> None:
        self.way([low, (high[0], low[1]), high, (low[0], high[1]), low], tags)

    def save(self, path: Path) -> str:
        lines = [
            '<?xml version="1.0"?>',
            '<osm version="0.6">',
            *self._nodes,
            *self._ways,
            "</osm>",
        ]
        path.write_text("\n".join(lines), "utf-8")
        return str(path)


def _tags(tags: str) -> str:
    pairs = (each.split("=") for each in tags.split())
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


def school() -> Extract:
    """Grounds of 90 × 60 m, with a street and neighbours."""
    osm = Extract()
    osm.box((0, 0), (90, 60), "amenity=school name=Hillside barrier=fence")
    osm.way(
        [(10, 30), (55, 30), (55, 42), (24, 42), (24, 54), (10, 54), (10, 30)],
        "building=school building:levels=2",
    )
    osm.box((64, 36), (84, 54), "building=yes height=9 name=Gym")
    osm.box((55, 36), (64, 40), "building=roof")
    osm.box((6, 4), (30, 18), "amenity=parking")
    osm.box((56, 6), (84, 26), "leisure=pitch name=Court")
    osm.box((28, 45), (58, 57), "landuse=grass")
    osm.box((32, 6), (52, 22), "building=parking location=underground layer=-1")
    osm.way([(42, -8), (42, 30)], "highway=footway")
    osm.way([(32, 2), (32, 20)], "barrier=hedge height=1.4")
    osm.way([(6, 19), (30, 19)], "barrier=kerb")
    osm.way([(-900, -8), (900, -8)], "highway=residential name=Hill")
    osm.way([(96, -16), (96, 4)], "highway=footway bridge=yes layer=1")
    osm.node((42, 0), "barrier=gate")
    osm.node((42, 30), "entrance=main")
    osm.node((64, 46), "entrance=yes")
    osm.node((46, 12), "highway=street_lamp")
    osm.node((36, 26), "natural=tree")
    for east in range(0, 90, 22):
        osm.box((east, -30), (east + 12, -18), "building=house height=tall")
        osm.node((east + 6, -18), "entrance=yes")
    osm.box((-40, 0), (-10, 20), "amenity=parking")
    return osm
