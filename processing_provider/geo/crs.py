"""What a CRS is called, and what it says of lengths."""

from __future__ import annotations

import math

from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ...core.domain.model import EARTH_RADIUS_M
from ..translation import tr

# Venus, the nearest in size, is 5% smaller.
_EARTH_TOLERANCE = 0.01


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


def is_on_globe(crs: QgsCoordinateReferenceSystem) -> bool:
    """False for no CRS, and for a site's own grid."""
    reference = osr.SpatialReference(wkt_of(crs))
    return bool(reference.IsProjected() or reference.IsGeographic())


def body_radius_m(crs: QgsCoordinateReferenceSystem) -> float:
    """The mean radius of the planet or moon that the CRS maps. All the Earth's ellipsoids agree."""
    if not is_on_globe(crs):
        return EARTH_RADIUS_M
    reference = osr.SpatialReference(wkt_of(crs))
    mean_m = (2 * reference.GetSemiMajor() + reference.GetSemiMinor()) / 3
    is_earth = math.isclose(mean_m, EARTH_RADIUS_M, rel_tol=_EARTH_TOLERANCE)
    return EARTH_RADIUS_M if is_earth else mean_m


def is_on_earth(crs: QgsCoordinateReferenceSystem) -> bool:
    return body_radius_m(crs) == EARTH_RADIUS_M


def describe_extent(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> str:
    return (
        f"x {extent.xMinimum():.9g} to {extent.xMaximum():.9g}, "
        f"y {extent.yMinimum():.9g} to {extent.yMaximum():.9g} ({name_of(crs)})"
    )


def degrees_crs(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """What plain longitudes and latitudes mean: WGS 84, or the degrees of another planet."""
    if is_on_earth(crs):
        return QgsCoordinateReferenceSystem("EPSG:4326")
    geographic = osr.SpatialReference(wkt_of(crs)).CloneGeogCS()
    return QgsCoordinateReferenceSystem.fromWkt(geographic.ExportToWkt())
