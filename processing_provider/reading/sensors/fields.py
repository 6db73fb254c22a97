"""The fields that give a sensor's values: ours, ArcGIS's and the Visibility Analysis plugin's."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ....core.runtime.errors import InputError, require_between
from ...mapped.fields import ARCGIS_DISTANCES, ARCGIS_HEIGHTS, OWN_FIELDS
from ...parameters import sensor as names
from ...translation import tr
from ..tables.numbers import DEGREES, METRES


class Rule(NamedTuple):
    """How fields give the value of a parameter.

    `fields` maps each name to its value in a layer that has only the other one of a pair.
    """

    parameter: str
    fields: dict[str, float | None]
    unit: str
    convert: Callable[..., float] = float


_ANGLES = (names.AZIMUTH, names.TILT, names.HORIZONTAL_FOV, names.VERTICAL_FOV)


def unit_of(parameter: str) -> str:
    """What may follow the number in a text."""
    return DEGREES if parameter in _ANGLES else METRES if parameter in OWN_FIELDS else ""


def rules(height_unit_m: float, map_unit_m: float) -> list[Rule]:
    """Where several give one value, the first that is not NULL holds."""
    return [
        *(Rule(name, {field: None}, unit_of(name)) for name, field in OWN_FIELDS.items()),
        *(
            Rule(name, {field: None}, _unit(height_unit_m), lambda height: height * height_unit_m)
            for name, field in ARCGIS_HEIGHTS.items()
        ),
        # A negative radius is ArcGIS's way of saying that it is measured on the map.
        *(
            Rule(name, {field: None}, _unit(map_unit_m), lambda radius: abs(radius) * map_unit_m)
            for name, field in ARCGIS_DISTANCES.items()
        ),
        *_sector("AZIMUTH1", "AZIMUTH2"),
        *_vertical_span("VERT2", "VERT1"),
        Rule(names.SENSOR_HEIGHT, {"observ_hgt": None}, METRES),
        Rule(names.RANGE, {"radius": None}, METRES),
        *_sector("azim_1", "azim_2"),
        *_vertical_span("angle_down", "angle_up"),
    ]


def _unit(unit_m: float) -> str:
    return METRES if unit_m == 1 else ""


def _sector(start: str, end: str) -> list[Rule]:
    fields: dict[str, float | None] = {start: 0, end: FULL_HFOV_DEG}
    return [
        Rule(names.AZIMUTH, fields, DEGREES, _sector_middle_deg),
        Rule(names.HORIZONTAL_FOV, fields, DEGREES, _sector_width_deg),
    ]


def _sector_width_deg(start_deg: float, end_deg: float) -> float:
    """Clockwise from the start, across north if need be."""
    for azimuth_deg in (start_deg, end_deg):
        require_between(tr("The azimuth"), azimuth_deg, -360, 720)
    if start_deg == end_deg:
        message = tr("The sector starts and ends at {azimuth:g}°. For all round, give 0 and 360.")
        raise InputError(message.format(azimuth=start_deg))
    return min(end_deg - start_deg, FULL_HFOV_DEG) % FULL_HFOV_DEG or FULL_HFOV_DEG


def _sector_middle_deg(start_deg: float, end_deg: float) -> float:
    width_deg = _sector_width_deg(start_deg, end_deg)
    return (start_deg + width_deg / 2) % 360 if width_deg < FULL_HFOV_DEG else 0.0


def _vertical_span(lower: str, upper: str) -> list[Rule]:
    fields: dict[str, float | None] = {lower: -FULL_VFOV_DEG / 2, upper: FULL_VFOV_DEG / 2}
    return [
        Rule(names.TILT, fields, DEGREES, lambda low, high: low + _span_deg(low, high) / 2),
        Rule(names.VERTICAL_FOV, fields, DEGREES, _span_deg),
    ]


def _span_deg(lower_deg: float, upper_deg: float) -> float:
    if not -FULL_VFOV_DEG / 2 <= lower_deg < upper_deg <= FULL_VFOV_DEG / 2:
        message = tr(
            "The view runs from {lower:g}° up to {upper:g}°. Give angles from -90 to 90, "
            "negative below the horizon, with the lower one under the upper."
        )
        raise InputError(message.format(lower=lower_deg, upper=upper_deg))
    return upper_deg - lower_deg
