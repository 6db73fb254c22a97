"""The layer of sensors."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsWkbTypes

from ...core.domain.results import CoverageFigures
from ..mapped.deployment import Deployment
from ..mapped.fields import (
    ARCGIS_DISTANCES,
    ARCGIS_HEIGHTS,
    EXISTING_FIELD,
    GROUND_FIELD,
    ID_FIELD,
    KIND_ATTRIBUTES,
    OWN_FIELDS,
    plain_name,
)
from ..parameters import sensor as names
from .columns import Column, column, portable_column
from .table import Table

# A GeoPackage takes the field of this name for its key.
_KEY_FIELD = "fid"
# A GeoPackage and a CSV file keep the geometry under these.
_GEOMETRY_FIELDS = ("geom", "wkt")
_SITE_FIELD = "site_id"
# Short enough for a shapefile.
_NEW_NAMES = {ID_FIELD: "input_id", _SITE_FIELD: "input_site"}


def sensor_table(
    deployment: Deployment, figures: CoverageFigures, crs: QgsCoordinateReferenceSystem
) -> Table:
    """Points, with the fields of the layer that they came from and then ours."""
    own = sensor_columns(deployment, figures)
    points = [each.point.clone() for each in deployment.sensors]
    # Z and M stay if every point has them. New sensors never do.
    types = {point.wkbType() for point in points}
    wkb_type = types.pop() if len(types) == 1 else QgsWkbTypes.Type.Point
    for point in points:
        point.convertTo(wkb_type)
    geometries = [QgsGeometry(point) for point in points]
    return Table(_inherited_columns(deployment, own) + own, geometries, wkb_type, crs)


def sensor_columns(deployment: Deployment, figures: CoverageFigures) -> list[Column]:
    sensors = deployment.sensors

    def of_kind(name: str) -> Column:
        values = [getattr(each.sensor.kind, KIND_ATTRIBUTES[name]) for each in sensors]
        return column(OWN_FIELDS[name], float, values)

    columns = [
        column(ID_FIELD, int, [each.sensor_id for each in sensors]),
        column(OWN_FIELDS[names.AZIMUTH], float, [each.azimuth_deg for each in sensors]),
        column(OWN_FIELDS[names.TILT], float, [each.sensor.tilt_deg for each in sensors]),
        *map(of_kind, (names.SENSOR_HEIGHT, names.RANGE, names.HORIZONTAL_FOV, names.VERTICAL_FOV)),
        column(GROUND_FIELD, float, [round(each.ground_m, 4) for each in sensors]),
        column("alone_pct", float, figures.alone_percent),
        column("unique_pct", float, figures.unique_percent),
        column(EXISTING_FIELD, bool, [each.existing for each in sensors]),
    ]
    if any(each.site_id is not None for each in sensors):
        columns.append(column(_SITE_FIELD, int, [each.site_id for each in sensors]))
    # These two are written only where the layer would otherwise be read back differently.
    inherited = {plain_name(name) for name in deployment.fields.names()}
    for name in (names.TARGET_HEIGHT, names.MIN_RANGE):
        rivals = {OWN_FIELDS[name], {**ARCGIS_HEIGHTS, **ARCGIS_DISTANCES}[name].lower()}
        if any(of_kind(name).values) or inherited & rivals:
            columns.append(of_kind(name))
    return columns


def _inherited_columns(deployment: Deployment, own: list[Column]) -> list[Column]:
    """The input's fields, but for those that ours replace. Any that would clash is renamed."""
    own_names = {each.field.name() for each in own}
    columns: list[Column] = []
    for index, field in enumerate(deployment.fields):
        values = [
            each.attributes[index] if each.attributes else None for each in deployment.sensors
        ]
        name = plain_name(field.name())
        if name == _KEY_FIELD:
            keys = [value for value in values if isinstance(value, int)]
            is_displaced = keys != sorted(set(keys)) or len(keys) < len(values)
        elif name == ID_FIELD:
            is_displaced = index not in deployment.id_fields
        else:
            is_displaced = name in _GEOMETRY_FIELDS or (name == _SITE_FIELD and name in own_names)
        if name in own_names and not is_displaced:
            continue
        copy = portable_column(field, values)
        # Most formats ignore the case of names.
        is_twin = field.name().lower() in (each.field.name().lower() for each in columns)
        if is_displaced or is_twin:
            wanted = _NEW_NAMES.get(name, f"input_{name}") if is_displaced else field.name()
            taken = [*deployment.fields.names(), *(each.field.name() for each in columns)]
            copy.field.setName(_unused(wanted, taken))
        columns.append(copy)
    return columns


def _unused(name: str, taken: list[str]) -> str:
    while name.lower() in map(str.lower, taken):
        name += "_"
    return name
