"""Text and tables on a layout's pages. Places and sizes are in millimetres."""

from __future__ import annotations

from typing import Sequence

from qgis.core import (
    QgsLayout,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemTextTable,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsLayoutTableStyle,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

PAGE = QRectF(0, 0, 297, 210)  # A4, on its side
BODY = PAGE.adjusted(12, 12, -12, -14)
TABLE_PT = 8
_RULE_GREY, _HEADING_GREY = "#c8c8c8", "#ececec"


def font(size_pt: float, is_bold: bool = False) -> QFont:
    chosen = QFont("Arial")
    chosen.setStyleHint(QFont.StyleHint.SansSerif)
    chosen.setPointSizeF(size_pt)
    chosen.setBold(is_bold)
    return chosen


def text_format(size_pt: float, is_bold: bool = False) -> QgsTextFormat:
    return QgsTextFormat.fromQFont(font(size_pt, is_bold))


def literal(text: str) -> str:
    """A layout would run what stands between [% and %]. The mark put in has no width."""
    return text.replace("[%", "[\u2060%")


def place(item: QgsLayoutItem, page: int, box: QRectF) -> None:
    item.layout().addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(box.width(), box.height()))
    item.attemptMove(QgsLayoutPoint(box.left(), box.top()), page=page)


def add_text(
    layout: QgsLayout, page: int, box: QRectF, text: str, size_pt: float, is_bold: bool = False
) -> None:
    label = QgsLayoutItemLabel(layout)
    label.setText(literal(text))
    if hasattr(label, "setTextFormat"):  # since QGIS 3.24
        label.setTextFormat(text_format(size_pt, is_bold))
    else:
        label.setFont(font(size_pt, is_bold))
    place(label, page, box)


def add_table(
    layout: QgsLayout,
    page: int,
    box: QRectF,
    headings: Sequence[tuple[str, bool]],
    rows: Sequence[Sequence[str]],
) -> None:
    """Each heading says too whether its column is of numbers. `box` must hold all the rows."""
    table = QgsLayoutItemTextTable(layout)
    layout.addMultiFrame(table)
    columns = [QgsLayoutTableColumn(heading) for heading, _ in headings]
    for column, (_, is_number) in zip(columns, headings):
        column.setHAlignment(
            Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
        )
    table.setColumns(columns)
    if not any(heading for heading, _ in headings):
        table.setHeaderMode(QgsLayoutItemTextTable.HeaderMode.NoHeaders)
        table.setShowGrid(False)
    table.setHeaderTextFormat(text_format(TABLE_PT, is_bold=True))
    table.setContentTextFormat(text_format(TABLE_PT))
    table.setGridColor(QColor(_RULE_GREY))
    table.setGridStrokeWidth(0.15)
    shaded = QgsLayoutTableStyle()
    shaded.enabled, shaded.cellBackgroundColor = True, QColor(_HEADING_GREY)
    table.setCellStyle(QgsLayoutItemTextTable.CellStyleGroup.HeaderRow, shaded)
    table.setContents([list(row) for row in rows])
    frame = QgsLayoutFrame(layout, table)
    frame.attemptResize(QgsLayoutSize(box.width(), box.height()))
    frame.attemptMove(QgsLayoutPoint(box.left(), box.top()), page=page)
    table.addFrame(frame)
