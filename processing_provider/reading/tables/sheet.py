"""Finds the table among the rows of a text file or a workbook, as people lay them out."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple, Sequence

from .headers import header_of
from .numbers import is_number, tidied
from .units import unit_named

# A header is the row with most of these.
_TELLING = """
    x y lon long lng longitude lat latitude easting northing wkt geometry coordinates name id type
    model cost price height range azimuth direction heading bearing tilt hfov vfov fov pixels
    focal weight density offseta radius2 count resolution lens msrp rrp typ modell preis auflösung
    modèle prix modelo precio modello prezzo prijs
"""
_TELLING_WORDS = frozenset(_TELLING.split())
_MOST_WORDS_IN_A_NAME = 5
_MOST_ROWS_ABOVE = 100
_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum|average):?")
_SHAPE = re.compile(r"(srid=\d+;)?(multi)?(point|linestring|polygon)\b.*", re.IGNORECASE)
_CODE_FENCE = "```"


class SheetRow(NamedTuple):
    """`number` is that of its line or row in the file, from 1."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Sheet(NamedTuple):
    """`notes` are the rows under the header that are no records: remarks, headings, totals.

    A record may have more cells than `width`, the header's, or fewer; `names` covers the longest.
    """

    names: list[str]
    width: int
    records: list[SheetRow]
    notes: list[SheetRow]
    header_number: int

    @property
    def telling_names(self) -> int:
        """How many of its names are those of a table that the plugin reads."""
        return telling_names(self.names)


def sheet_of(rows: Sequence[SheetRow]) -> Sheet:
    rows = [SheetRow(row.number, [cell.strip() for cell in row.cells]) for row in rows]
    rows = [row for row in rows if row.filled and not row.filled[0].startswith(_CODE_FENCE)]
    if not rows:
        return Sheet([], 0, [], [], 0)
    at = _header_index(rows[:_MOST_ROWS_ABOVE])
    header, body = rows[at], rows[at + 1 :]
    names = list(header.cells)
    if at and len(rows[at - 1].filled) > 1:
        # A name that spans two rows of a header stands in the upper one.
        above = rows[at - 1].cells + [""] * len(names)
        names = [name or upper for name, upper in zip(names, above)]
    if body and _is_row_of_units(body[0]):
        units = [tidied(cell).strip("()[]") for cell in body.pop(0).cells] + [""] * len(names)
        names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units)]
    named = names[: _last_filled(names)]

    records: list[SheetRow] = []
    notes: list[SheetRow] = []
    for row in body:
        if row.cells != header.cells:
            (notes if _is_note(row, len(named)) else records).append(row)
    widest = max((_last_filled(row.cells) for row in records), default=0)
    all_names = _distinct(named + [""] * (widest - len(named)))
    return Sheet(all_names, len(names), records, notes, header.number)


def _header_index(rows: Sequence[SheetRow]) -> int:
    usual_width = Counter(len(row.filled) for row in rows).most_common(1)[0][0]

    def merit(index: int) -> tuple[bool, int, bool]:
        filled = rows[index].filled
        is_text = 2 * sum(map(is_number, filled)) < len(filled)
        # One telling word may as well be in a title or a record.
        telling = telling_names(filled)
        return is_text, telling if telling > 1 else 0, len(filled) >= max(usual_width - 1, 2)

    return max(range(len(rows)), key=merit)


def telling_names(cells: Sequence[str]) -> int:
    names = {header_of(cell[:100]).words for cell in cells}
    return sum(
        len(words) <= _MOST_WORDS_IN_A_NAME and not _TELLING_WORDS.isdisjoint(words)
        for words in names
    )


def _is_row_of_units(row: SheetRow) -> bool:
    words = [word for word in (tidied(cell).strip("()[]") for cell in row.filled) if word]
    units = [word for word in words if unit_named(word)]
    return bool(units) and 2 * len(units) >= len(words) and not re.search(r"\d", "".join(words))


def _is_note(row: SheetRow, width: int) -> bool:
    first, *others = row.filled
    if _TOTAL.fullmatch(first.lower()) or not any(row.cells[:width]):
        return True
    is_alone = not others and (width > 2 or len(row.cells) < width)
    return is_alone and not is_number(first) and not _SHAPE.match(first)


def _last_filled(cells: list[str]) -> int:
    return max(place for place, cell in enumerate(cells, 1) if cell)


def _distinct(names: list[str]) -> list[str]:
    """A column without a name is called by its place, and a second of one name gets a number."""
    distinct: dict[str, str] = {}
    for place, name in enumerate(names, 1):
        wanted = " ".join(name.split()) or f"field_{place}"
        unused, count = wanted, 1
        while unused.lower() in distinct:
            count += 1
            unused = f"{wanted}_{count}"
        distinct[unused.lower()] = unused
    return list(distinct.values())
