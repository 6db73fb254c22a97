"""Writes small DXF files with what GDAL's own writer cannot: blocks, dimensions, paper space."""

from __future__ import annotations

import itertools
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence, Tuple

Place = Tuple[float, float]
UNITS = {"none": (0, 1.0), "in": (1, 0.0254), "ft": (2, 0.3048), "mm": (4, 0.001), "m": (6, 1.0)}


class Dxf:
    """Takes metres, and writes `unit`. The header says `stated`, which may be another."""

    def __init__(self, unit: str = "m", stated: str = "", has_handles: bool = True) -> None:
        self._per_m, self._code = 1 / UNITS[unit][1], UNITS[stated or unit][0]
        self._handles = itertools.count(256) if has_handles else None
        self._layers: list[object] = []
        self._blocks: list[object] = []
        self._entities: list[object] = []

    def hide(self, layer: str, is_frozen: bool = True) -> None:
        self._layers += [0, "LAYER", 2, layer, 70, int(is_frozen), 62, 7 if is_frozen else -7]

    def entity(self, kind: str, layer: str, *pairs: object, on_paper: bool = False) -> None:
        handle = [5, f"{next(self._handles):X}"] if self._handles else []
        self._entities += [0, kind, *handle, *([67, 1] if on_paper else []), 8, layer, *pairs]

    def line(self, layer: str, start: Place, end: Place) -> None:
        self.entity("LINE", layer, *self._at(start), *self._at(end, 11))

    def path(self, layer: str, places: Sequence[Place], on_paper: bool = False) -> None:
        pairs = [each for place in places for each in self._at(place)]
        self.entity("LWPOLYLINE", layer, 90, len(places), 70, 0, *pairs, on_paper=on_paper)

    def box(self, layer: str, low: Place, high: Place, on_paper: bool = False) -> None:
        self.path(layer, [low, (high[0], low[1]), high, (low[0], high[1]), low], on_paper)

    def arc(self, layer: str, centre: Place, radius_m: float, start: float, end: float) -> None:
        self.entity("ARC", layer, *self._at(centre), 40, radius_m * self._per_m, 50, start, 51, end)

    def circle(self, layer: str, centre: Place, radius_m: float, thickness_m: float = 0) -> None:
        sizes = 40, radius_m * self._per_m, 39, thickness_m * self._per_m
        self.entity("CIRCLE", layer, *self._at(centre), *sizes)

    def point(self, layer: str, place: Place) -> None:
        self.entity("POINT", layer, *self._at(place))

    def text(self, layer: str, place: Place, text: str) -> None:
        self.entity("TEXT", layer, *self._at(place), 40, 0.2 * self._per_m, 1, text)

    def leader(self, layer: str, start: Place, end: Place) -> None:
        self.entity("LEADER", layer, 100, "AcDbLeader", 76, 2, *self._at(start), *self._at(end))

    def insert(self, layer: str, block: str, place: Place, turn_deg: float = 0) -> None:
        self.entity(
            "INSERT", layer, 100, "AcDbBlockReference", 2, block, *self._at(place), 50, turn_deg
        )

    def dimension(self, layer: str, start: Place, end: Place) -> None:
        """As CAD programs do, with a block of plain lines that shows it."""
        name = f"*D{len(self._blocks)}"
        with self.block(name):
            self.line("0", start, end)
            self.text("0", start, "1234")
        self.entity("DIMENSION", layer, 2, name, *self._at(start), *self._at(end, 13), 70, 32)

    @contextmanager
    def block(self, name: str) -> Iterator[None]:
        outside, self._entities = self._entities, []
        yield
        self._blocks += [0, "BLOCK", 8, "0", 2, name, 70, 0, 10, 0, 20, 0, *self._entities]
        self._blocks += [0, "ENDBLK"]
        self._entities = outside

    def wrap(self, name: str, place: Place, turn_deg: float) -> None:
        """Put all that is drawn so far in one block, and place that."""
        drawn, self._entities = self._entities, []
        with self.block(name):
            self._entities += drawn
        self.insert("0", name, place, turn_deg)

    def save(self, path: Path) -> str:
        sections = {
            "HEADER": [9, "$ACADVER", 1, "AC1027", 9, "$INSUNITS", 70, self._code],
            "TABLES": [0, "TABLE", 2, "LAYER", *self._layers, 0, "ENDTAB"],
            "BLOCKS": self._blocks,
            "ENTITIES": self._entities,
        }
        parts = ([0, "SECTION", 2, name, *pairs, 0, "ENDSEC"] for name, pairs in sections.items())
        lines = [*itertools.chain.from_iterable(parts), 0, "EOF", ""]
        path.write_bytes("\r\n".join(map(str, lines)).encode())
        return str(path)

    def _at(self, place: Place, code: int = 10) -> list[object]:
        return [code, place[0] * self._per_m, code + 10, place[1] * self._per_m]
