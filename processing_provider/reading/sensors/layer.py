"""Reads a layer of sensors that are in place."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Iterator, NamedTuple

from qgis.core import QgsFeature, QgsFields, QgsPoint

from ....core.domain.sensor import Sensor
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.baseline import plain_number
from ...geo.deployment import Deployment, MappedSensor
from ...geo.fields import (
    EXISTING_FIELD,
    ID_FIELD,
    SITE_FIELD,
    TYPE_FIELD,
    plain_name,
)
from ...host.log import listed
from ...parameters.inputs import Inputs, as_flag, is_null
from ...parameters.sensor import AZIMUTH, SENSOR_HEIGHT
from ...translation import tr
from ..cells.shapes import points_of
from ..checks.north import warn_of_grid_north
from ..checks.voids import void_error
from ..edits.revision import Revision
from ..edits.rows import SensorRows
from ..study.study_area import StudyArea
from ..tables.features import Features
from ..tables.numbers import as_number
from ..targets.cameras import check_cameras
from .field_warnings import warn_of_fields, warn_of_vertical_limit
from .fields import keeps_optics
from .values import SensorValues, StatedAim
from .vocabulary import meaning_of

_LARGEST_ID = 2e9


class _Standing(NamedTuple):
    feature: QgsFeature
    mapped: MappedSensor
    aim: StatedAim
    is_buried: bool


def read_sensors(
    inputs: Inputs,
    name: str,
    study: StudyArea,
    *,
    use_fields: bool = True,
    as_existing: bool = False,
) -> Deployment:
    """A sensor for each point that has a height. Only existing sensors may be none at all."""
    features = Features(inputs.vector(name), study.grid, inputs.log)
    rows = [each for row in features.read() for each in _one_for_each_direction(features, row)]
    if as_existing and not rows:
        inputs.log.warn(
            tr('"{layer}" has no features, or none is selected.').format(layer=features.layer.name)
        )
        return Deployment()

    fields, placed = features.fields, list(points_of(features, rows, study.grid))
    revision = None
    if use_fields and placed and keeps_optics(features):
        revision = Revision(inputs, SensorRows(features, placed, study, as_existing))
        rows = [each.feature for each in revision.rows]
    values = SensorValues(inputs, features, rows, study, use_fields)
    standing, on_voids = [], []
    for feature, point, row, col in placed:
        if each := _standing(values, study, feature, point, row, col):
            standing.append(each)
        else:
            features.skip(feature, tr("on nodata"))
            on_voids.append(features.label(feature))
    if not standing:
        raise _none_left(features, on_voids, study)
    features.warn_of_skipped()
    values.log_sources()
    _warn(features, values, standing, study)
    who = tr('the sensors of "{layer}"').format(layer=features.layer.name)
    check_cameras(study.targets, [each.mapped.sensor.kind for each in standing], who, inputs.log)
    if not inputs.is_data_defined(SENSOR_HEIGHT):
        remedy = tr('If they are the sensors\' heights, copy them to "altitude_m" or "height_m".')
        features.warn_of_z(rows, remedy)

    sensors = [
        replace(
            mapped,
            sensor_id=sensor_id,
            existing=as_existing or bool(as_flag(features.value(feature, EXISTING_FIELD))),
            type_name=str(features.value(feature, TYPE_FIELD) or ""),
            site_name=features.site_name(feature),
            equipment=values.equipment_of(feature),
        )
        for sensor_id, (feature, mapped, *_) in zip(_ids(features, standing), standing)
    ]
    currency, sensors = "", study.joined(sensors)
    if revision is not None:
        sensors = revision.billed([each.feature for each in standing], sensors)
        currency = revision.currency
    return Deployment(sensors, fields, _id_fields(fields, sensors), currency=currency)


def cell_seen_from(
    study: StudyArea, row: float, col: float, height_m: float, azimuth_deg: float
) -> Window:
    """That which holds a sensor's position, unless the sensor hangs on a wall."""
    if walls := study.landscape.walls:
        return Window.of_cell(*walls.cell_of(row, col, height_m, azimuth_deg))
    return Window.of_cell(math.floor(row), math.floor(col))


def _one_for_each_direction(features: Features, feature: QgsFeature) -> Iterator[QgsFeature]:
    """OpenStreetMap gives the cameras of one pole as one point, with directions such as 0;180."""
    for index, value in enumerate(feature.attributes()):
        if isinstance(value, str) and ";" in value:
            meaning = meaning_of(features.fields[index].name())
            if meaning and meaning.name == AZIMUTH:
                for direction in filter(str.strip, value.split(";")):
                    one = QgsFeature(feature)
                    one.setAttribute(index, direction.strip())
                    yield one
                return
    yield feature


def _standing(
    values: SensorValues,
    study: StudyArea,
    feature: QgsFeature,
    point: QgsPoint,
    row: float,
    col: float,
) -> _Standing | None:
    """None where there is no ground. The sensor has no id yet."""
    cell = Window.of_cell(math.floor(row), math.floor(col))
    terrain = study.read_terrain(cell)
    if not terrain.has_height((0, 0)):
        return None
    ground_m = float(terrain.ground_m[0, 0])
    aim, kind = values.of_sensor(feature, ground_m)
    is_true = study.azimuths_are_true if aim.from_true_north is None else aim.from_true_north
    turn_deg = study.ruler.true_north_deg(point) if is_true and kind.pans else 0.0
    azimuth_deg = (aim.azimuth_deg + turn_deg) % 360
    on_grid_deg = (azimuth_deg - study.cell.up_deg) % 360
    if (seen_from := cell_seen_from(study, row, col, kind.height_m, on_grid_deg)) != cell:
        cell = seen_from
        terrain = study.read_terrain(cell)
        ground_m = float(terrain.ground_m[0, 0])
    offset_cells = (row - cell.top - 0.5, col - cell.left - 0.5)
    sensor = Sensor(cell.top, cell.left, on_grid_deg, aim.tilt_deg, kind, offset_cells)
    mapped = MappedSensor(sensor, 0, point, azimuth_deg, ground_m, attributes=feature.attributes())
    return _Standing(feature, mapped, aim, bool(terrain.buries((0, 0), kind.height_m)))


def _none_left(features: Features, on_voids: list[str], study: StudyArea) -> InputError:
    if on_voids:
        return void_error(tr("No sensor is left."), features, on_voids, study.dem.name)
    problem = tr("No sensor is left: all lie outside the DEM, or are no points.")
    return features.none_inside(problem, study.grid.window)


def _warn(
    features: Features, values: SensorValues, standing: list[_Standing], study: StudyArea
) -> None:
    warn_of_fields(features, values, study)
    warn_of_vertical_limit(features, values, min(s.mapped.sensor.kind.vfov_deg for s in standing))
    buried = [features.label(each.feature) for each in standing if each.is_buried]
    if buried:
        message = tr(
            'Inside an obstacle, where they see little or nothing, in "{layer}": {features}. '
            "Move them out, or give a height above the bare earth that clears the DEM."
        )
        features.log.warn(message.format(layer=features.layer.name, features=listed(buried)))
    unsure = [
        each.mapped
        for each in standing
        if each.aim.from_true_north is None and each.mapped.sensor.kind.pans
    ]
    if unsure and not study.azimuths_are_true:
        angle_deg = max((study.ruler.true_north_deg(each.point) for each in unsure), key=abs)
        hfov_deg = min(each.sensor.kind.hfov_deg for each in unsure)
        warn_of_grid_north(features.layer.name, angle_deg, hfov_deg, features.log)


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
    def repeats(index: int, name: str, each: MappedSensor) -> bool:
        value = each.attributes[index]
        if name == SITE_FIELD:
            return is_null(value) if each.site_id is None else plain_number(value) == each.site_id
        return name == ID_FIELD and _as_id(value) == each.sensor_id

    return frozenset(
        index
        for index, name in enumerate(map(plain_name, fields.names()))
        if all(repeats(index, name, each) for each in sensors)
    )


def _ids(features: Features, standing: list[_Standing]) -> list[int]:
    """The layer's own ids if they will do, and else 1, 2, 3 and so on."""
    given = [_as_id(features.value(each.feature, ID_FIELD)) for each in standing]
    ids = [each for each in dict.fromkeys(given) if each is not None]
    if len(ids) == len(standing):
        return ids
    if features.index_of(ID_FIELD) is not None:
        message = tr(
            'The {field} of "{layer}" does not give each sensor a whole number of its own, '
            "so they are numbered from 1."
        )
        features.log.warn(
            message.format(field=features.field_label(ID_FIELD), layer=features.layer.name)
        )
    return list(range(1, len(standing) + 1))
