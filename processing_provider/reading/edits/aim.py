"""Keeps a sensor's `bearing`, `lat` and `lon` in line with its azimuth and its point."""

from __future__ import annotations

from qgis.core import QgsPointXY

from ...geo.baseline import is_same
from ...geo.fields import BEARING_FIELD, LATITUDE_FIELD, LONGITUDE_FIELD, OWN_FIELDS
from ...parameters.sensor import AZIMUTH
from ...translation import tr
from .rows import Row, SensorRows

_AZIMUTH_FIELD = OWN_FIELDS[AZIMUTH]
# Coarser than the rounding of what is written, and than the drift of north over a short move.
_SAME_DEG = 0.05
_SAME_PLACE_M = 0.05


def follow_bearing(row: Row, sheet: SensorRows) -> None:
    """Whichever of the bearing and the azimuth was edited sets the other."""
    bearing_deg, azimuth_deg = row.number(BEARING_FIELD), row.number(_AZIMUTH_FIELD)
    was = row.baseline
    if bearing_deg is None or not (was or sheet.is_ours(BEARING_FIELD)):
        return
    north_deg = sheet.study.ruler.true_north_deg(row.point)
    is_retyped = was is not None and not is_same(bearing_deg, was.bearing_deg)
    is_turned = was is not None and not is_same(azimuth_deg, was.azimuth_deg)
    if row[_AZIMUTH_FIELD] is None or (is_retyped and not is_turned):
        row[_AZIMUTH_FIELD] = (bearing_deg + north_deg) % 360
        sheet.remarks.note(row, tr("turned to the new bearing."))
    elif azimuth_deg is not None and (is_turned or was is None):
        is_apart = abs((azimuth_deg - north_deg - bearing_deg + 180) % 360 - 180) > _SAME_DEG
        row[BEARING_FIELD] = round(azimuth_deg - north_deg, 4) % 360
        if is_apart and is_retyped:
            message = tr('both "azimuth" and "bearing" were changed. The azimuth holds.')
            sheet.remarks.warn(row, message)
        elif is_apart and was is None:
            message = tr(
                '"azimuth" and "bearing" differ, and the layer does not record which was changed. '
                "The azimuth holds: if the bearing was meant, type it again now."
            )
            sheet.remarks.note(row, message)


def follow_point(row: Row, sheet: SensorRows) -> None:
    """Also in the user's own `lat` and `lon`, if those are what placed the sensor."""
    written = sheet.position_of(row.number(LONGITUDE_FIELD), row.number(LATITUDE_FIELD))
    if written is None or sheet.to_degrees is None:
        return
    if sheet.distance_m(written, row.old_position) <= _SAME_PLACE_M:
        if row.is_moved:
            place = sheet.to_degrees.transform(QgsPointXY(row.point))
            row[LONGITUDE_FIELD], row[LATITUDE_FIELD] = round(place.x(), 8), round(place.y(), 8)
    elif sheet.is_ours(LATITUDE_FIELD) and sheet.distance_m(written, row.position) > _SAME_PLACE_M:
        message = tr('"lat" and "lon" were changed, but they follow the point. Move it on the map.')
        sheet.remarks.warn(row, message)
