"""How high a sensor is mounted on each site."""

from __future__ import annotations

from qgis.core import QgsFeature

from ....core.domain.sensor import SensorType
from ...translation import tr
from ..tables.features import Features
from ..tables.units import METRES


def site_heights_m(
    features: Features, chosen: list[QgsFeature], field: str, default_m: float
) -> dict[int, float]:
    """By the id of the feature. Without a field, and where it is NULL, the default holds."""
    heights_m = dict.fromkeys((feature.id() for feature in chosen), default_m)
    if not field:
        return heights_m
    features.require_field(field)
    label, null_count = features.field_label(field), 0
    for feature in chosen:
        height_m = features.number(feature, field, METRES)
        if height_m is None:
            null_count += 1
        else:
            with features.blaming(feature, label):
                heights_m[feature.id()] = SensorType(height_m=height_m).height_m
    if null_count:
        message = tr("Sites with NULL in the {field} get the sensor height ({count:,}).")
        features.log.log(message.format(field=label, count=null_count))
    return heights_m
