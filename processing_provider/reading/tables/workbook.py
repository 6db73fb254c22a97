"""Reads the sheets of an Excel or OpenDocument workbook."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

from osgeo import gdal

from ...host.gdal_errors import gdal_errors
from ...translation import tr
from .sheet import Sheet, SheetRow, sheet_of

# GDAL would guess the header from the first row alone, and each column's type from the rest.
_AS_TYPED = {
    f"OGR_{driver}_{option}": value
    for driver in ("XLSX", "XLS", "ODS")
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}


def read_workbook(path: str) -> dict[str, Sheet]:
    """By the name of the sheet, in the workbook's order."""
    failure = tr("It cannot be read as a workbook. Open it in a spreadsheet, and save it again.")
    with _thread_options(_AS_TYPED), gdal_errors(failure):
        dataset = gdal.OpenEx(path, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        sheets = {}
        for index in range(dataset.GetLayerCount()):
            layer = dataset.GetLayer(index)
            rows = [
                SheetRow(
                    row.GetFID(), [row.GetFieldAsString(i) for i in range(row.GetFieldCount())]
                )
                for row in layer
            ]
            sheets[layer.GetName()] = sheet_of(rows)
        return sheets


@contextmanager
def _thread_options(options: dict[str, str]) -> Iterator[None]:
    before = {name: gdal.GetThreadLocalConfigOption(name, None) for name in options}
    try:
        for name, value in options.items():
            gdal.SetThreadLocalConfigOption(name, value)
        yield
    finally:
        for name, old_value in before.items():
            gdal.SetThreadLocalConfigOption(name, old_value)
