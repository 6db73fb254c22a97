"""The pages after the drawing: warnings, the schedule and notes, on A4."""

from __future__ import annotations

import textwrap
from typing import NamedTuple, Sequence

from qgis.core import QgsLayout
from qgis.PyQt.QtCore import QRectF

from ...geo.legend import shortened
from ...parameters.presentation import PAPERS_MM
from ...translation import tr
from ..drawing.items import ROW_MM, Page
from ..schedule.tables import Listing, ScheduleTable

_TOP_MM, _BOTTOM_MM, _TITLE_MM = 12, PAPERS_MM["A4"][1] - 14, 8
# A longer table is for a workbook, and a wider one would run off the page.
_MOST_ROWS, _MOST_LETTERS, _NOTE_LETTERS = 500, 24, 170
_FEWEST_ROWS = 3
_WIDTH_MM, _LETTER_MM, _CELL_MM = 277, 1.8, 2.2


class Block(NamedTuple):
    """As much of one table as lies on one page."""

    top_mm: float
    title: str
    headings: Sequence[tuple[str, bool]]
    rows: Sequence[Sequence[str]]


def prose(title: str, texts: Sequence[str]) -> ScheduleTable:
    lines = [line for text in texts for line in textwrap.wrap(text, _NOTE_LETTERS)]
    return ScheduleTable(title, [Listing("", lines)])


def paginated(sheets: Sequence[ScheduleTable]) -> list[list[Block]]:
    pages: list[list[Block]] = []
    top_mm: float = _BOTTOM_MM
    for sheet in (part for each in sheets for part in _narrowed(each)):
        most_letters = _most_letters(sheet)
        headings = [(each.heading, each.decimals is not None) for each in sheet.columns]
        rows = [
            [shortened(each.text(row), most_letters) for each in sheet.columns]
            for row in range(min(sheet.row_count, _MOST_ROWS))
        ]
        title = sheet.title
        if len(rows) < sheet.row_count:
            title = tr("{title}: the first {shown} of {count:,}. The workbook has them all.")
            title = title.format(title=sheet.title, shown=len(rows), count=sheet.row_count)
        while rows:
            count = min(len(rows), int((_BOTTOM_MM - top_mm - _TITLE_MM) / ROW_MM) - 1)
            # Neither end of a table stands alone on a page.
            count -= _FEWEST_ROWS if 0 < len(rows) - count < _FEWEST_ROWS else 0
            if count < min(len(rows), _FEWEST_ROWS):
                pages.append([])
                top_mm = _TOP_MM
                continue
            pages[-1].append(Block(top_mm, title, headings, rows[:count]))
            top_mm, rows = top_mm + _height_mm(count) + 2, rows[count:]
    return pages


def add_schedule_page(layout: QgsLayout, blocks: Sequence[Block], footer: str) -> None:
    page = Page(layout)
    left, width = page.body.left(), page.body.width()
    for top_mm, title, headings, rows in blocks:
        box = QRectF(left, top_mm, width, _height_mm(len(rows)))
        page.add_text(box, title, 12, is_bold=True)
        page.add_table(box.adjusted(0, _TITLE_MM - 2, 0, 0), headings, rows)
    page.add_text(QRectF(left, _BOTTOM_MM + 3, width, 5), footer, 7)


def _most_letters(sheet: ScheduleTable) -> int:
    return (
        max(_NOTE_LETTERS // len(sheet.columns), _MOST_LETTERS)
        if len(sheet.columns) < 4
        else _MOST_LETTERS
    )


def _narrowed(sheet: ScheduleTable) -> list[ScheduleTable]:
    """One that is too wide for the page goes on in others, each with its first column."""
    if len(sheet.columns) < 4:
        return [sheet]
    first, *others = sheet.columns
    parts: list[ScheduleTable] = []
    room_mm = 0.0
    for each in others:
        if _width_mm(each) > room_mm:
            title = tr("{}, continued").format(sheet.title) if parts else sheet.title
            parts.append(ScheduleTable(title, [first]))
            room_mm = _WIDTH_MM - _width_mm(first)
        parts[-1].columns.append(each)
        room_mm -= _width_mm(each)
    return parts


def _width_mm(listing: Listing) -> float:
    texts = (listing.text(row) for row in range(min(len(listing.values), _MOST_ROWS)))
    letters = min(max(map(len, texts), default=0), _MOST_LETTERS)
    return _LETTER_MM * max(letters, len(listing.heading)) + _CELL_MM


def _height_mm(row_count: int) -> float:
    return _TITLE_MM + (row_count + 1) * ROW_MM
