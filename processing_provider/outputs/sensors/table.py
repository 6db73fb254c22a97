"""The layer of sensors."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.domain.results import CoverageFigures
from ...geo.baseline import stated_range_m
from ...geo.deployment import Deployment
from ...geo.fields import (
    ALONE_FIELD,
    BASELINE_FIELD,
    EXISTING_FIELD,
    GROUND_FIELD,
    ID_FIELD,
    KIND_ATTRIBUTES,
    LOCKED_FIELD,
    OWN_FIELDS,
    PASSING_FIELDS,
    SITE_FIELD,
    SLOPE_FIELDS,
    plain_name,
    users_fields,
)
from ...geo.grid import Grid
from ...geo.network import MappedNetwork
from ...parameters import sensor as names
from ..files.columns import Column, column, portable_column
from ..files.table import Table
from .details import baseline_column, detail_columns, with_new_sensors

# A GeoPackage takes the field of this name for its key.
_KEY_FIELD = "fid"
# A GeoPackage and a CSV file keep the geometry under these.
_GEOMETRY_FIELDS = ("geom", "wkt")
# Short enough for a shapefile.
_NEW_NAMES = {ID_FIELD: "input_id", SITE_FIELD: "input_site"}


def sensor_table(
    deployment: Deployment,
    figures: CoverageFigures | None,
    grid: Grid,
    network: MappedNetwork | None = None,
) -> Table:
    """Points, with the fields of the layer that they came from and then ours."""
    # A user's own field keeps its place and its values, even where a detail has that name.
    theirs = users_fields(deployment.fields.names())
    details = detail_columns(deployment, grid, network)
    shared = {each.field.name(): each for each in details if each.field.name() in theirs}
    own = [
        *sensor_columns(deployment, figures),
        *(each for each in details if each.field.name() not in shared),
        *(_kind_column(deployment, name, field) for name, field in SLOPE_FIELDS.items()),
    ]
    stale = {BASELINE_FIELD, *(PASSING_FIELDS - set(theirs))}
    inherited = [c for c in _inherited_columns(deployment, own) if c.field.name() not in stale]
    for index, each in enumerate(inherited):
        if ours := shared.get(plain_name(each.field.name())):
            inherited[index] = with_new_sensors(each, ours, deployment)
    if LOCKED_FIELD in (taken := [plain_name(each.field.name()) for each in inherited]):
        index = taken.index(LOCKED_FIELD)
        inherited[index] = with_new_sensors(inherited[index], _unlocked(deployment), deployment)
    else:
        own.append(_unlocked(deployment))
    own.append(baseline_column(deployment, grid, inherited + own))
    points = [each.point.clone() for each in deployment.sensors]
    # Z and M stay if every point has them. New sensors never do.
    types = {point.wkbType() for point in points}
    wkb_type = types.pop() if len(types) == 1 else QgsWkbTypes.Type.Point
    for point in points:
        point.convertTo(wkb_type)
    geometries = [QgsGeometry(point) for point in points]
    return Table(inherited + own, geometries, wkb_type, grid.crs)


def sensor_columns(deployment: Deployment, figures: CoverageFigures | None) -> list[Column]:
    """Without `figures`, each sensor's part is NULL."""
    sensors, unknown = deployment.sensors, [None] * len(deployment.sensors)

    def of_kind(name: str) -> Column:
        return _kind_column(deployment, name, OWN_FIELDS[name])

    columns = [
        column(ID_FIELD, int, [each.sensor_id for each in sensors]),
        column(OWN_FIELDS[names.AZIMUTH], float, [each.azimuth_deg for each in sensors]),
        column(OWN_FIELDS[names.TILT], float, [each.sensor.tilt_deg for each in sensors]),
        of_kind(names.SENSOR_HEIGHT),
        column(OWN_FIELDS[names.RANGE], float, [stated_range_m(s.sensor.kind) for s in sensors]),
        *map(of_kind, (names.HORIZONTAL_FOV, names.VERTICAL_FOV)),
        column(GROUND_FIELD, float, [round(each.ground_m, 4) for each in sensors]),
        column(ALONE_FIELD, float, figures.alone_percent if figures else unknown),
        column("unique_pct", float, figures.unique_percent if figures else unknown),
        column(EXISTING_FIELD, bool, [each.existing for each in sensors]),
    ]
    if any(each.site_id is not None for each in sensors):
        columns.append(column(SITE_FIELD, int, [each.site_id for each in sensors]))
    return [*columns, of_kind(names.TARGET_HEIGHT), of_kind(names.MIN_RANGE)]


def _unlocked(deployment: Deployment) -> Column:
    return column(LOCKED_FIELD, bool, [False] * len(deployment.sensors))


def _kind_column(deployment: Deployment, name: str, field: str) -> Column:
    values = [getattr(each.kind, KIND_ATTRIBUTES[name]) for each in deployment.on_grid]
    return column(field, float, values)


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
        elif name == ID_FIELD or (name == SITE_FIELD and name in own_names):
            is_displaced = index not in deployment.id_fields
        else:
            is_displaced = name in _GEOMETRY_FIELDS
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
