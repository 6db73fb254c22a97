"""Writes the made-up price list of the manual, as a supplier might send it."""

from __future__ import annotations

from pathlib import Path

from osgeo import ogr

_HEADER = (
    *("Model", "Price", "Resolution", "Lens (mm)", "Chip", "VFOV", "IR range (m)", "Max count"),
    *("Power (W)", "Bit rate (Mbps)"),
)
_ROWS = (
    ("dome", "€190", "2688 × 1520", "2,8", '1/2.8"', "48°", "30", "", "6", "4"),
    ("bullet", "€340", "3840 × 2160", "4", '1/2.8"', "37°", "50", "", "9", "8"),
    ("long lens", "€620", "3840 × 2160", "12", '1/2.8"', "14°", "120", "2", "13", "8"),
    ("zoom", "€480", "3840 × 2160", "2,8-12", '1/2.8"', "", "60", "", "12", "8"),
)


def write_price_list(path: Path, with_zoom: bool = True) -> None:
    path.unlink(missing_ok=True)
    workbook = ogr.GetDriverByName("XLSX").CreateDataSource(str(path))
    sheet = workbook.CreateLayer("Cameras", geom_type=ogr.wkbNone)
    for name in _HEADER:
        sheet.CreateField(ogr.FieldDefn(name, ogr.OFTString))
    for cells in _ROWS if with_zoom else _ROWS[:-1]:
        row = ogr.Feature(sheet.GetLayerDefn())
        for index, cell in enumerate(cells):
            row.SetField(index, cell)
        sheet.CreateFeature(row)
