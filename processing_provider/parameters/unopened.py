"""Why a path that was given for a layer cannot be opened, and what to do about it."""

from __future__ import annotations

import os
from pathlib import Path

from osgeo import gdal

from ..host.gdal_errors import gdal_silence
from ..translation import tr
from .layer_files import members_of

_POINT_CLOUDS = (".las", ".laz", ".e57")
_POINT_LISTS = (".xyz", ".csv", ".txt", ".pts")


def why_unopened(source: str, is_raster: bool) -> str:
    """QGIS says "not found" even of a file that is there, so GDAL is asked for its reason."""
    inside = members_of(source, "gdal" if is_raster else "ogr")
    if len(inside) > 1:
        return tr("It holds several layers. Give one, such as {}").format(inside[0])
    path, _, options = source.partition("|")
    if not os.path.isfile(path):  # noqa: PTH113 - Path raises on a name that is too long.
        if is_raster:
            return tr("Check that it exists, and is a raster that QGIS can show.")
        return tr("Check that it exists, and is a vector layer or a table that QGIS can show.")
    if not Path(path).stat().st_size:
        return tr("The file is empty. Fetch or export it again.")
    own, other = (gdal.OF_RASTER, gdal.OF_VECTOR)[:: 1 if is_raster else -1]
    reason, suffix = _failure(path, own), Path(path).suffix.lower()
    if is_raster and suffix in _POINT_CLOUDS:
        return tr("It is a point cloud. Export its heights to a raster, and give that.")
    if is_raster and suffix in _POINT_LISTS:
        remedy = advice_on_points()
    elif reason and not _failure(path, other):
        if is_raster:
            return tr(
                "It holds features, not a raster. Make a DEM of points or contours with "
                '"TIN interpolation", and a raster of other features with "Rasterize".'
            )
        return tr("It is a raster. Choose a vector layer or a table.")
    elif options and not reason:
        remedy = tr('The file itself opens: check what follows the "|".')
    else:
        remedy = tr("The file is there, but may be damaged, or in a format that QGIS cannot read.")
    return (
        tr("GDAL says: {cause}. {remedy}").format(cause=reason, remedy=remedy) if reason else remedy
    )


def advice_on_points() -> str:
    return tr(
        "A list of x, y and z is a raster only if its points lie on a regular grid, row by row. "
        "Sort them by y and then by x, or load them as delimited text and grid them with "
        '"Rasterize" or "TIN interpolation".'
    )


def _failure(path: str, kind: int) -> str:
    """Empty if it opens."""
    dataset = None
    with gdal_silence() as failures:
        dataset = gdal.OpenEx(path, kind | gdal.OF_VERBOSE_ERROR)
    return "" if dataset is not None else " ".join(failures[:1]).rstrip(". \n") or tr("no cause")
