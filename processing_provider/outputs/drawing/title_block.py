"""The corner of a sheet that says what it is, who drew it, when, and at what scale."""

from __future__ import annotations

import datetime

from qgis.core import QgsLayoutItemLabel, QgsLayoutItemMap
from qgis.PyQt.QtCore import QRectF, Qt

from ...geo.legend import shortened
from ...geo.presentation import Presentation
from ...translation import tr
from .items import Page

HEIGHT_MM = 32
_FIELD_MM, _CAPTION_MM = 9, 3.2
_MAP_ID = "plan"
# A title of more letters takes a smaller font, and then is cut short.
_LETTERS_BY_PT = ((12, 50), (9, 100), (7, 190))
_MOST_FIELD_LETTERS = 60


def add_title_block(
    page: Page, box: QRectF, presentation: Presentation, drawn: QgsLayoutItemMap, sheet: str
) -> None:
    """In the lowest `HEIGHT_MM` of `box`. The scale follows the map if the user changes that."""
    left, width, top = box.left(), box.width(), box.bottom() - HEIGHT_MM
    title = presentation.title or tr("Sensor plan")
    size_pt, letters = next((p for p in _LETTERS_BY_PT if len(title) <= p[1]), _LETTERS_BY_PT[-1])
    title_box = QRectF(left, top, width, HEIGHT_MM - 2 * _FIELD_MM)
    heading = page.add_text(title_box, shortened(title, letters), size_pt, is_bold=True)
    heading.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    heading.setMarginX(1.5 * page.zoom)
    page.frame(heading)

    def add_field(row: int, is_right: bool, caption: str, text: str) -> QgsLayoutItemLabel:
        start, end = (0.66 * width, width) if is_right else (0, 0.66 * width)
        cell = QRectF(left + start, title_box.bottom() + row * _FIELD_MM, end - start, _FIELD_MM)
        outline = page.add_text(cell, caption, 6, colour="#555555")
        outline.setMarginX(1.5 * page.zoom)
        outline.setMarginY(0.5 * page.zoom)
        page.frame(outline)
        size_pt = 9 if len(text) <= _MOST_FIELD_LETTERS / 2.4 else 6
        text = shortened(text, _MOST_FIELD_LETTERS)
        return page.add_text(cell.adjusted(1.5, _CAPTION_MM, 0, 0), text, size_pt)

    add_field(0, False, tr("Drawn by"), presentation.author)
    add_field(0, True, tr("Date"), datetime.date.today().isoformat())
    add_field(1, True, tr("Sheet"), sheet)
    drawn.setId(_MAP_ID)
    scale = f"[% format_number(map_get(item_variables('{_MAP_ID}'), 'map_scale'), 0, 'en') %]"
    words = tr("1:{scale} on {paper}").format(scale=scale, paper=presentation.paper)
    add_field(1, False, tr("Scale"), "").setText(words)
