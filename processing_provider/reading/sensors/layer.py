"""Reads a layer of sensors that are in place."""

from __future__ import annotations

import math

from qgis.core import QgsFeature, QgsFields

from ....core.domain.sensor import Sensor
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...inputs import Inputs, as_flag
from ...log import listed
from ...mapped.deployment import Deployment, MappedSensor
from ...mapped.fields import EXISTING_FIELD, ID_FIELD, plain_name
from ...translation import tr
from ..shapes import points_of
from ..study import Study
from ..tables.features import Features
from ..tables.numbers import as_number
from .values import SensorValues

_LARGEST_ID = 2e9


def read_sensors(
    inputs: Inputs, name: str, study: Study, *, use_fields: bool = True, as_existing: bool = False
) -> Deployment:
    """A sensor for each point that has a height. Only existing sensors may be none at all."""
    features = Features(inputs.vector(name), study.grid, inputs.log)
    values = SensorValues(inputs, features, study, use_fields)
    everything = features.read()
    if as_existing and not everything:
        inputs.log.warn(
            tr('"{layer}" has no features, or none is selected.').format(layer=features.layer.name)
        )
        return Deployment()

    standing, buried = [], []
    for feature, point, row, col in points_of(features, everything, study.grid):
        cell = Window.of_cell(math.floor(row), math.floor(col))
        terrain = study.read_terrain(cell)
        if not terrain.has_height((0, 0)):
            features.skip(feature, tr("on nodata"))
            continue
        azimuth_deg, tilt_deg, kind = values.of(feature)
        if terrain.buries((0, 0), kind.height_m):
            buried.append(features.label(feature))
        offset_cells = (row - cell.top - 0.5, col - cell.left - 0.5)
        on_grid_deg = (azimuth_deg - study.cell.up_deg) % 360
        sensor = Sensor(cell.top, cell.left, on_grid_deg, tilt_deg, kind, offset_cells)
        standing.append((feature, sensor, point, azimuth_deg % 360, float(terrain.ground_m[0, 0])))

    features.warn_of_skipped()
    if not standing:
        problem = tr("No sensor is left: all lie outside the DEM or on nodata.")
        raise features.none_inside(problem, study.grid.window)
    values.log_sources()
    if buried:
        message = tr(
            'Inside an obstacle, where they see little or nothing, in "{layer}": {features}. '
            "Move them out, or give a height above the bare earth that clears the DEM."
        )
        inputs.log.warn(message.format(layer=features.layer.name, features=listed(buried)))

    ids = _ids(features, [feature for feature, *_ in standing])
    sensors = [
        MappedSensor(
            sensor,
            sensor_id,
            point,
            azimuth_deg,
            ground_m,
            existing=as_existing or bool(as_flag(features.value(feature, EXISTING_FIELD))),
            attributes=feature.attributes(),
        )
        for sensor_id, (feature, sensor, point, azimuth_deg, ground_m) in zip(ids, standing)
    ]
    return Deployment(sensors, features.layer.fields, _id_fields(features.layer.fields, sensors))


def _as_id(value: object) -> int | None:
    """None unless it is a whole number that a raster of ids can hold."""
    try:
        number = as_number(value)
    except InputError:
        return None
    return (
        int(number)
        if number is not None and number.is_integer() and 0 <= number <= _LARGEST_ID
        else None
    )


def _id_fields(fields: QgsFields, sensors: list[MappedSensor]) -> frozenset[int]:
    return frozenset(
        index
        for index, name in enumerate(fields.names())
        if plain_name(name) == ID_FIELD
        and all(_as_id(each.attributes[index]) == each.sensor_id for each in sensors)
    )


def _ids(features: Features, chosen: list[QgsFeature]) -> list[int]:
    """The layer's own ids if they will do, and else 1, 2, 3 and so on."""
    given = [_as_id(features.value(feature, ID_FIELD)) for feature in chosen]
    ids = [each for each in dict.fromkeys(given) if each is not None]
    if len(ids) == len(chosen):
        return ids
    if features.index_of(ID_FIELD) is not None:
        message = tr(
            'The {field} of "{layer}" does not give each sensor a whole number of its own, '
            "so they are numbered from 1."
        )
        features.log.warn(
            message.format(field=features.field_label(ID_FIELD), layer=features.layer.name)
        )
    return list(range(1, len(chosen) + 1))
