"""Vector layers of GDAL's own that are only ever in memory."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

from osgeo import gdal, ogr


@contextmanager
def memory_layer() -> Iterator[ogr.Layer]:
    """It lasts as long as the block does."""
    # GDAL 3.11 moved layers in memory to the driver of rasters in memory.
    driver = gdal.GetDriverByName("MEM")
    if not driver.GetMetadataItem(gdal.DCAP_VECTOR):
        driver = gdal.GetDriverByName("Memory")
    dataset = driver.Create("", 0, 0, 0, gdal.GDT_Unknown)
    yield dataset.CreateLayer("shapes")
