"""Warns of fields that are not read in the way that their owner may expect."""

from __future__ import annotations

import re

from ...geo.crs import metres_per_unit
from ...geo.fields import ARCGIS_DISTANCES, ARCGIS_HEIGHTS, OWN_FIELDS, PIXELS_FIELD
from ...parameters import sensor as names
from ...translation import tr
from ..study.study_area import StudyArea
from ..tables.numbers import tidied
from ..tables.records import Records
from .fields import SPOT_FIELD
from .values import SensorValues
from .vocabulary import lookalike_of, meaning_of

# Only ArcGIS and the Visibility Analysis plugin have these.
_FOREIGN_FIELDS = ("OFFSETA", "OFFSETB", "RADIUS2", "AZIMUTH1", SPOT_FIELD, "observ_hgt", "azim_1")


def warn_of_fields(records: Records, values: SensorValues, study: StudyArea) -> None:
    """Call it once all the rows are read. A layer that the plugin wrote has been through this."""
    if values.fields is None or values.fields.is_plugins:
        return
    layer, log = records.layer.name, records.log
    for field, complaint in values.fields.unreadable.items():
        message = tr('The {field} of "{layer}" is not used, as none of it can be read; {complaint}')
        log.warn(message.format(field=records.field_label(field), layer=layer, complaint=complaint))
    for field in records.fields.names():
        is_unused = field not in values.fields_in_use and field not in values.fields.unreadable
        if is_unused and any(_may_be_a_value(row[field]) for row in values.fields.rows):
            _name_if_lookalike(records, values, field)
    _warn_of_arcgis_units(records, study.dem.unit.metres, metres_per_unit(study.grid.crs))


def warn_of_vertical_limit(records: Records, values: SensorValues, vfov_deg: float) -> None:
    """`vfov_deg` is the narrowest of the sensors'."""
    is_foreign = any(records.field_name(each) in values.fields_in_use for each in _FOREIGN_FIELDS)
    if is_foreign and not values.has_source(names.VERTICAL_FOV) and vfov_deg < 180:
        message = tr(
            'The fields of "{layer}" are those of a tool that sets no vertical limit, but here the '
            "vertical field of view is {vfov:g}°, which hides the ground under a mast. For that "
            "tool's result, set the vertical field of view (VERTICAL_FOV) to 180."
        )
        records.log.warn(message.format(layer=records.layer.name, vfov=vfov_deg))


def _may_be_a_value(value: object) -> bool:
    """A number or a compass point, and not a word such as the altitudeMode of every KML file."""
    return bool(re.search(r"\d|^[nsew]{1,3}$|north|south|east|west", tidied(value)))


def _name_if_lookalike(records: Records, values: SensorValues, field: str) -> None:
    meaning = meaning_of(field)
    name = meaning.name if meaning else lookalike_of(field)
    if values.fields and field in values.fields.of_housing:
        message = tr('The {field} of "{layer}" is taken to be about the housing, and is not used.')
        records.log.note(message.format(field=records.field_label(field), layer=records.layer.name))
        return
    if field.upper() == SPOT_FIELD:
        name = names.SENSOR_HEIGHT
    if name is None:
        return
    message = tr('The {field} of "{layer}" is not used.')
    message = message.format(field=records.field_label(field), layer=records.layer.name)
    if values.has_source(name):
        records.log.note(message)
    else:
        own = {**OWN_FIELDS, names.CAMERA_PIXELS: PIXELS_FIELD}.get(name, name.lower())
        remedy = tr('If it should be, name it "{own}".').format(own=own)
        if name == names.SENSOR_HEIGHT:
            remedy += " " + tr('A height above the sea is "altitude_m".')
        records.log.warn(f"{message} {remedy}")


def _warn_of_arcgis_units(records: Records, height_unit_m: float, map_unit_m: float) -> None:
    heights = (*ARCGIS_HEIGHTS.values(), SPOT_FIELD)
    for fields, unit_m in ((heights, height_unit_m), (ARCGIS_DISTANCES.values(), map_unit_m)):
        present = [field for field in fields if records.index_of(field) is not None]
        if present and unit_m != 1:
            message = tr("As in ArcGIS, the DEM's unit ({metres:.4g} m) holds for the {fields}.")
            records.log.warn(message.format(metres=unit_m, fields=records.field_label(*present)))
