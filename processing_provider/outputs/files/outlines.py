"""Turns cells into polygons."""

from __future__ import annotations

import functools
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, gdal_array
from qgis.core import QgsGeometry, QgsMultiPolygon

from ....core.domain.window import Window
from ...geo.memory_layer import memory_layer
from ...host.gdal_errors import gdal_errors
from ...translation import tr

_SMOOTH_CELLS = 0.75


class PackedCells(NamedTuple):
    """A mask on `window` with eight columns to a byte, as hundreds of towers' wait at once."""

    window: Window
    bits: NDArray[np.uint8]


def outline_of(parts: Sequence[PackedCells]) -> QgsGeometry:
    """A multipolygon whose x is the column and whose y is the row, or a null one for no parts."""
    if not parts:
        return QgsGeometry()
    whole = functools.reduce(Window.union, (part.window for part in parts))
    cells = np.zeros(whole.shape, np.uint8)
    for window, bits in parts:
        cells[window.relative_to(whole).slices] = np.unpackbits(bits, axis=1, count=window.shape[1])
    polygons = QgsMultiPolygon()
    with gdal_errors(tr("The cells cannot be turned into polygons.")), memory_layer() as layer:
        raster = gdal_array.OpenArray(cells)
        raster.SetGeoTransform((whole.left, 1, 0, whole.top, 0, 1))
        band = raster.GetRasterBand(1)
        gdal.Polygonize(band, band, layer, -1)
        for feature in layer:
            polygon = QgsGeometry()
            polygon.fromWkb(bytes(feature.GetGeometryRef().ExportToWkb()))
            polygons.addGeometry(polygon.constGet().clone())
    outline = QgsGeometry(polygons)
    # Before GDAL 3.7, a ring may touch itself at the corner of a cell.
    if not outline.isGeosValid():
        outline = outline.makeValid()
        outline.convertToMultiType()
    return outline


def smooth_outline(mask: NDArray[np.bool_], window: Window) -> QgsGeometry:
    """Of a mask on `window`, with its stairs cut off: it strays from them by under a cell."""
    rows, cols = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not len(rows):
        return QgsGeometry()
    box = Window.around(rows, cols)
    stairs = outline_of([PackedCells(box, np.packbits(mask[box.slices], axis=1))])
    stairs.translate(window.left, window.top)
    # Through the middle of each cell's side.
    middles = stairs.densifyByDistance(1.001).smooth(1, 0.5)
    smooth = middles.simplify(_SMOOTH_CELLS)
    return smooth if smooth.isGeosValid() and not smooth.isEmpty() else middles.buffer(0, 1)
