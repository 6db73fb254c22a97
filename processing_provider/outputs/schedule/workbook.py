"""Writes sheets as an Excel workbook. Text is stored as text, so none of it is a formula."""

from __future__ import annotations

from typing import Sequence

from osgeo import gdal, ogr

from ...host.gdal_errors import gdal_errors
from ..files.in_memory import bytes_of, memory_folder
from ..files.staging import StagedFile, unwritable
from ..files.xml_text import xml_text
from .tables import Listing, ScheduleTable


def write_workbook(sheets: Sequence[ScheduleTable], file: StagedFile) -> None:
    with memory_folder() as folder, gdal_errors(str(unwritable(file.destination))):
        path = f"{folder}/schedule.xlsx"
        workbook = gdal.GetDriverByName("XLSX").Create(path, 0, 0, 0, gdal.GDT_Unknown)
        for sheet in sheets:
            _add(workbook.CreateLayer(sheet.title, None, ogr.wkbNone), sheet)
        del workbook
        file.write_bytes(bytes_of(path))


def _add(layer: ogr.Layer, sheet: ScheduleTable) -> None:
    for column in sheet.columns:
        layer.CreateField(ogr.FieldDefn(xml_text(column.heading), _field_type(column)))
    for row in range(sheet.row_count):
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, column in enumerate(sheet.columns):
            if column.values[row] is not None:
                feature.SetField(index, xml_text(column.text(row)))
        layer.CreateFeature(feature)


def _field_type(column: Listing) -> int:
    if column.decimals is None:
        return ogr.OFTString
    return ogr.OFTReal if column.decimals else ogr.OFTInteger64
