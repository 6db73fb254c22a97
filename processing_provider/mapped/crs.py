"""What a CRS is called, and what it says of lengths."""

from __future__ import annotations

from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ..translation import tr


def wkt_of(crs: QgsCoordinateReferenceSystem) -> str:
    """Empty where there is no CRS."""
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)


def name_of(crs: QgsCoordinateReferenceSystem) -> str:
    if not crs.isValid():
        return tr("no CRS")
    name = crs.authid() or osr.SpatialReference(wkt_of(crs)).GetName()
    return tr("a custom CRS") if name == "unknown" else name


def metres_per_unit(crs: QgsCoordinateReferenceSystem) -> float:
    """The CRS's own unit of length. One in degrees, or none at all, counts as metres."""
    if not crs.isValid() or crs.isGeographic():
        return 1.0
    return osr.SpatialReference(wkt_of(crs)).GetLinearUnits()


def describe_extent(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> str:
    return (
        f"x {extent.xMinimum():.9g} to {extent.xMaximum():.9g}, "
        f"y {extent.yMinimum():.9g} to {extent.yMaximum():.9g} ({name_of(crs)})"
    )
