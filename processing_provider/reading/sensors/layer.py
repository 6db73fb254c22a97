"""Reads a layer of sensors that are in place."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsFeature, QgsFields, QgsPoint

from ....core.domain.sensor import Sensor
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...job import Job, as_flag
from ...log import listed
from ...translation import tr
from ..shapes import points_of
from ..study import Study
from ..tables.features import Features
from ..tables.numbers import as_number
from .values import SensorValues

ID_FIELD = "sensor_id"
EXISTING_FIELD = "existing"
_LARGEST_ID = 2e9


@dataclass(frozen=True)
class MappedSensor:
    """`sensor` counts its cell and azimuth on the DEM's grid; the rest is as on the map."""

    sensor: Sensor
    sensor_id: int
    point: QgsPoint
    azimuth_deg: float
    ground_m: float
    existing: bool = False
    site_id: int | None = None
    # Those of the feature that it was read from, if any.
    attributes: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Network:
    """Sensors, and the fields of the layer that some of them came from."""

    sensors: list[MappedSensor] = field(default_factory=list)
    fields: QgsFields = field(default_factory=QgsFields)


def read_sensors(
    job: Job, name: str, study: Study, *, use_fields: bool = True, as_existing: bool = False
) -> Network:
    """A sensor for each point that has a height. Only existing sensors may be none at all."""
    features = Features(job, name, study.grid)
    values = SensorValues(job, features, study, use_fields)
    everything = features.read()
    if as_existing and not everything:
        job.log.warn(
            tr('"{layer}" has no features, or none is selected.').format(layer=features.layer.name)
        )
        return Network()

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
        job.log.warn(message.format(layer=features.layer.name, features=listed(buried)))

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
    return Network(sensors, features.layer.fields)


def as_id(value: object) -> int | None:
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


def _ids(features: Features, chosen: list[QgsFeature]) -> list[int]:
    """The layer's own ids if they will do, and else 1, 2, 3 and so on."""
    given = [as_id(features.value(feature, ID_FIELD)) for feature in chosen]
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
