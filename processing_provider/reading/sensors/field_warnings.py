"""Warns of fields that are not read in the way that their owner may expect."""

from __future__ import annotations

from ...mapped.fields import ARCGIS_DISTANCES, ARCGIS_HEIGHTS, OWN_FIELDS
from ...parameters import sensor as names
from ...translation import tr
from ..tables.features import Features

# Not read, as their unit or meaning is anyone's guess, but worth a word.
_LOOKALIKES = {
    **dict.fromkeys(("bearing", "direction", "heading"), names.AZIMUTH),
    "pitch": names.TILT,
    "height": names.SENSOR_HEIGHT,
    "range": names.RANGE,
    "fov": names.HORIZONTAL_FOV,
}


def warn_of_lookalikes(features: Features, constant_parameters: list[str]) -> None:
    message = tr('The {field} of "{layer}" is not used. If it should be, name it "{own}".')
    for field, name in _LOOKALIKES.items():
        if name in constant_parameters and features.index_of(field) is not None:
            label, layer = features.field_label(field), features.layer.name
            features.log.warn(message.format(field=label, layer=layer, own=OWN_FIELDS[name]))


def warn_of_arcgis_ways(features: Features, height_unit_m: float, map_unit_m: float) -> None:
    for fields, unit_m in ((ARCGIS_HEIGHTS, height_unit_m), (ARCGIS_DISTANCES, map_unit_m)):
        present = [field for field in fields.values() if features.index_of(field) is not None]
        if present and unit_m != 1:
            message = tr("As in ArcGIS, the DEM's unit ({metres:.4g} m) holds for the {fields}.")
            features.log.warn(message.format(metres=unit_m, fields=features.field_label(*present)))
    if features.index_of("SPOT") is not None:
        message = tr('The field "SPOT" of "{layer}" is ignored: sensors stand on the ground.')
        features.log.warn(message.format(layer=features.layer.name))
