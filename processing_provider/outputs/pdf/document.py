"""The whole PDF: the map, and then the schedule over as many pages as it takes."""

from __future__ import annotations

import textwrap
from dataclasses import replace
from typing import Mapping, NamedTuple, Sequence

from osgeo import gdal, osr
from qgis.core import (
    Qgis,
    QgsLayout,
    QgsLayoutExporter,
    QgsLayoutItemPage,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from ...geo.date_line import shifted
from ...geo.legend import shortened
from ...translation import tr
from ..files.staging import StagedFile, unwritable
from ..files.table import Table
from ..schedule.tables import Listing, Sheet
from ..styles.style import Style
from .items import BODY, PAGE, add_table, add_text
from .map_page import add_map_page

_DOTS_PER_INCH = 200
_TITLE_MM, _ROW_MM = 8, 5.2
# A longer table is for a workbook, and a wider one would run off the page.
_MOST_ROWS, _MOST_LETTERS, _NOTE_LETTERS = 500, 24, 170


class MapLayer(NamedTuple):
    table: Table
    style: Style
    is_in_legend: bool = True


class Contents(NamedTuple):
    """`picture` is the path of the map's background, and `keys` explain its colours."""

    picture: str
    keys: Sequence[tuple[QColor, str]]
    layers: Sequence[MapLayer]
    figures: Mapping[str, str]
    sheets: Sequence[Sheet]
    warnings: Sequence[str]
    notes: Sequence[str]


def write_pdf(contents: Contents, file: StagedFile) -> None:
    """Call it in the main thread. The layout has a project of its own."""
    project = QgsProject()
    layout = QgsPrintLayout(project)
    try:
        _add_page(layout)
        shift = _turn_from_date_line(contents.picture)
        tables = [
            replace(table, geometries=[shifted(each, shift) for each in table.geometries])
            for table, _, _ in contents.layers
        ]
        layers = [table.as_layer() for table in tables]
        for layer, each in zip(layers, contents.layers):
            each.style.paint(layer)
        listed = [layer for layer, each in zip(layers, contents.layers) if each.is_in_legend]
        picture = QgsRasterLayer(contents.picture, "", "gdal")
        add_map_page(layout, picture, layers, listed, contents.keys, contents.figures)
        warnings = _prose(tr("Read the figures with these warnings"), contents.warnings)
        _add_sheets(layout, [warnings, *contents.sheets, _prose(tr("Notes"), contents.notes)])
        _number_pages(layout)
        _export(layout, file)
    finally:
        layout.clear()
        project.clear()


def _turn_from_date_line(picture: str) -> float:
    """Move a picture in degrees that passes ±180° to 0°, and return by how much x changes.

    QGIS draws nothing past the end of the map. The page shows no longitudes, so it looks the same.
    """
    dataset = gdal.Open(picture, gdal.GA_Update)
    left, *others = transform = dataset.GetGeoTransform()
    right, _ = gdal.ApplyGeoTransform(transform, dataset.RasterXSize, dataset.RasterYSize)
    # The map reaches beyond the picture, so one that only nears the line is moved too.
    reach = abs(left + right) / 2 + abs(right - left)
    if not (osr.SpatialReference(dataset.GetProjection()).IsGeographic() and reach > 179):
        return 0.0
    shift = -(left + right) / 2
    dataset.SetGeoTransform((left + shift, *others))
    return shift


def _add_page(layout: QgsLayout) -> int:
    page = QgsLayoutItemPage(layout)
    page.setPageSize(QgsLayoutSize(PAGE.width(), PAGE.height()))
    layout.pageCollection().addPage(page)
    return layout.pageCollection().pageCount() - 1


def _prose(title: str, texts: Sequence[str]) -> Sheet:
    lines = [line for text in texts for line in textwrap.wrap(text, _NOTE_LETTERS)]
    return Sheet(title, [Listing("", lines)])


def _add_sheets(layout: QgsLayout, sheets: Sequence[Sheet]) -> None:
    page, top_mm = 0, BODY.bottom()
    for sheet in sheets:
        most_letters = (
            _MOST_LETTERS if len(sheet.columns) > 5 else _NOTE_LETTERS // len(sheet.columns)
        )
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
            count = min(len(rows), int((BODY.bottom() - top_mm - _TITLE_MM) / _ROW_MM) - 1)
            if count < min(len(rows), 3):
                page, top_mm = _add_page(layout), BODY.top()
                continue
            box = QRectF(BODY.left(), top_mm, BODY.width(), _TITLE_MM + (count + 1) * _ROW_MM)
            add_text(layout, page, box, title, 12, is_bold=True)
            add_table(layout, page, box.adjusted(0, _TITLE_MM - 2, 0, 0), headings, rows[:count])
            top_mm, rows = box.bottom() + 2, rows[count:]


def _number_pages(layout: QgsLayout) -> None:
    count = layout.pageCollection().pageCount()
    for page in range(count):
        text = tr("Sensor plan, page {} of {}").format(page + 1, count)
        add_text(layout, page, QRectF(BODY.left(), BODY.bottom() + 3, BODY.width(), 5), text, 7)


def _export(layout: QgsLayout, file: StagedFile) -> None:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi, settings.forceVectorOutput = _DOTS_PER_INCH, True
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    # Either would have GDAL write the file again.
    settings.appendGeoreference = settings.exportMetadata = False
    outcome = QgsLayoutExporter(layout).exportToPdf(str(file.path), settings)
    # Qt passes over a full disk in silence.
    is_whole = file.path.exists() and file.path.read_bytes().rstrip().endswith(b"%%EOF")
    if outcome != QgsLayoutExporter.ExportResult.Success or not is_whole:
        raise unwritable(file.destination)
