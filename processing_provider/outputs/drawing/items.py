"""A page of a layout, and the text and tables on it."""

from __future__ import annotations

from typing import Sequence

from qgis.core import (
    QgsLayout,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutItemTextTable,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsLayoutTableStyle,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from ...parameters.presentation import PAPERS_MM

ROW_MM = 5.2
_TABLE_PT, _CELL_MARGIN_MM, _MARGIN_MM = 8, 1.0, 10
_RULE_GREY, _HEADING_GREY = "#c8c8c8", "#ececec"


class Page:
    """Places and sizes are millimetres on A4. On larger paper all grows by `zoom`.

    That is less than the paper grows, so `box` has more room too.
    """

    def __init__(self, layout: QgsLayout, size_mm: Sequence[float] = PAPERS_MM["A4"]) -> None:
        self.layout, self.zoom = layout, max((size_mm[0] / PAPERS_MM["A4"][0]) ** 0.6, 1)
        self.box = QRectF(0, 0, size_mm[0] / self.zoom, size_mm[1] / self.zoom)
        self.body = self.box.adjusted(_MARGIN_MM, _MARGIN_MM, -_MARGIN_MM, -_MARGIN_MM)
        paper = QgsLayoutItemPage(layout)
        paper.setPageSize(QgsLayoutSize(*size_mm))
        self._number = layout.pageCollection().pageCount()
        layout.pageCollection().addPage(paper)

    def place(self, item: QgsLayoutItem, box: QRectF) -> None:
        self.layout.addLayoutItem(item)
        self._move(item, box)

    def font(self, size_pt: float, is_bold: bool = False) -> QFont:
        return font(size_pt * self.zoom, is_bold)

    def text_format(self, size_pt: float, is_bold: bool = False) -> QgsTextFormat:
        return QgsTextFormat.fromQFont(self.font(size_pt, is_bold))

    def add_text(
        self, box: QRectF, text: str, size_pt: float, is_bold: bool = False, colour: str = "black"
    ) -> QgsLayoutItemLabel:
        label = QgsLayoutItemLabel(self.layout)
        label.setText(literal(text))
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        if hasattr(label, "setTextFormat"):  # since QGIS 3.24
            look = self.text_format(size_pt, is_bold)
            look.setColor(QColor(colour))
            label.setTextFormat(look)
        else:
            label.setFont(self.font(size_pt, is_bold))
            label.setFontColor(QColor(colour))
        self.place(label, box)
        return label

    def frame(self, item: QgsLayoutItem) -> None:
        item.setFrameEnabled(True)
        item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25 * self.zoom))

    def add_table(
        self,
        box: QRectF,
        headings: Sequence[tuple[str, bool]],
        rows: Sequence[Sequence[str]],
        shares: Sequence[float] = (),
    ) -> None:
        """Each heading says too whether its column is of numbers. `box` must hold all the rows.

        With `shares`, the columns fill its width in those proportions.
        """
        table = QgsLayoutItemTextTable(self.layout)
        self.layout.addMultiFrame(table)
        columns = [QgsLayoutTableColumn(heading) for heading, _ in headings]
        for column, (_, is_number) in zip(columns, headings):
            column.setHAlignment(
                Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
            )
        for column, share in zip(columns, shares):
            width_mm = box.width() * share / sum(shares) - 2 * _CELL_MARGIN_MM - 0.2
            column.setWidth(width_mm * self.zoom)
        table.setColumns(columns)
        if not any(heading for heading, _ in headings):
            table.setHeaderMode(QgsLayoutItemTextTable.HeaderMode.NoHeaders)
            table.setShowGrid(bool(shares))
        table.setCellMargin(_CELL_MARGIN_MM * self.zoom)
        table.setHeaderTextFormat(self.text_format(_TABLE_PT, is_bold=True))
        table.setContentTextFormat(self.text_format(_TABLE_PT))
        table.setGridColor(QColor(_RULE_GREY))
        table.setGridStrokeWidth(0.15)
        shaded = QgsLayoutTableStyle()
        shaded.enabled, shaded.cellBackgroundColor = True, QColor(_HEADING_GREY)
        table.setCellStyle(QgsLayoutItemTextTable.CellStyleGroup.HeaderRow, shaded)
        table.setContents([list(row) for row in rows])
        frame = QgsLayoutFrame(self.layout, table)
        self._move(frame, box)
        table.addFrame(frame)

    def _move(self, item: QgsLayoutItem, box: QRectF) -> None:
        left, top, width, height = (self.zoom * each for each in box.getRect())
        item.attemptResize(QgsLayoutSize(width, height))
        item.attemptMove(QgsLayoutPoint(left, top), page=self._number)


def font(size_pt: float, is_bold: bool = False) -> QFont:
    chosen = QFont("Arial")
    chosen.setStyleHint(QFont.StyleHint.SansSerif)
    chosen.setPointSizeF(size_pt)
    chosen.setBold(is_bold)
    return chosen


def literal(text: str) -> str:
    """A layout would run what stands between [% and %]. The mark put in has no width."""
    return text.replace("[%", "[\u2060%")
