"""The fields of a sensor that are written where they apply: what it is, and how to find it."""

from __future__ import annotations

from dataclasses import astuple

from qgis.core import QgsPointXY

from ....core.domain.network import NO_ROUTE, Network
from ...geo.baseline import Baseline, plain_number, to_degrees
from ...geo.crs import is_on_globe
from ...geo.deployment import Deployment
from ...geo.fields import (
    BASELINE_FIELD,
    BEARING_FIELD,
    COST_FIELD,
    EQUIPMENT_FIELDS,
    FOCAL_FIELD,
    HOPS_FIELD,
    HUB_FIELD,
    LATITUDE_FIELD,
    LOAD_FIELD,
    LONGITUDE_FIELD,
    PIXELS_FIELD,
    PRIVATE_FIELD,
    RADIO_FIELDS,
    RELAY_FIELD,
    RUN_FIELD,
    SITE_FEE_FIELD,
    SITE_NAME_FIELD,
    TYPE_FIELD,
    USED_RANGE_FIELD,
    plain_name,
)
from ...geo.grid import Grid
from ...geo.network import MappedNetwork
from ...geo.ruler import Ruler, ruler_of
from ...parameters.inputs import is_null
from ..files.columns import Column, column

# About a millimetre.
_DEGREE_DECIMALS = 8
_BEARING_DECIMALS = 4


def detail_columns(
    deployment: Deployment, grid: Grid, network: MappedNetwork | None
) -> list[Column]:
    sensors, kinds = deployment.sensors, [each.kind for each in deployment.on_grid]
    columns = [
        column(TYPE_FIELD, str, [each.type_name or None for each in sensors]),
        column(COST_FIELD, float, [each.cost for each in sensors]),
        column(SITE_FEE_FIELD, float, [each.site_cost for each in sensors]),
        column(PIXELS_FIELD, float, [kind.pixels for kind in kinds]),
        column(USED_RANGE_FIELD, float, [kind.range_m if kind.pixels else None for kind in kinds]),
        *(
            column(name, float, [each.equipment[index] for each in sensors])
            for index, name in enumerate((FOCAL_FIELD, *EQUIPMENT_FIELDS))
        ),
        *(
            column(name, float, [astuple(kind.radio)[index] for kind in kinds])
            for index, name in enumerate(RADIO_FIELDS)
        ),
        column(HUB_FIELD, str, [each.run and each.run.hub.name for each in sensors]),
        column(RUN_FIELD, float, [each.run and each.run.length_m for each in sensors]),
        column(PRIVATE_FIELD, float, [each.private_m2 for each in sensors]),
    ]
    columns = [each for each in columns if any(value is not None for value in each.values)]
    if any(each.site_name and each.site_id is not None for each in sensors):
        columns.append(column(SITE_NAME_FIELD, str, [each.site_name or None for each in sensors]))
    if any(kind.relay for kind in kinds):
        columns.append(column(RELAY_FIELD, bool, [kind.relay for kind in kinds]))
    if network is not None:
        columns += _routes(network.on_grid)
    if is_on_globe(grid.crs):
        places = _places(deployment, grid)
        columns += [
            _bearings(deployment, ruler_of(grid)),
            column(LATITUDE_FIELD, float, [latitude for _, latitude in places]),
            column(LONGITUDE_FIELD, float, [longitude for longitude, _ in places]),
        ]
    return columns


def baseline_column(deployment: Deployment, grid: Grid, written: list[Column]) -> Column:
    """`written` are the layer's other columns, of which `bearing` may be the user's own."""
    sensors, places = deployment.sensors, _places(deployment, grid)
    bearings = next(
        (each.values for each in written if plain_name(each.field.name()) == BEARING_FIELD),
        [None] * len(sensors),
    )
    site_costs: dict[tuple[float, float], float] = {}
    for place, each in zip(places, sensors):
        if each.site_cost is not None:
            site_costs[place] = site_costs.get(place, 0.0) + each.site_cost
    baselines = (
        Baseline(*place, each.azimuth_deg, plain_number(bearing), site_costs.get(place), each.given)
        for place, each, bearing in zip(places, sensors, bearings)
    )
    return column(BASELINE_FIELD, str, [each.to_text() for each in baselines])


def with_new_sensors(theirs: Column, ours: Column, deployment: Deployment) -> Column:
    """A user's field, with our values for the sensors that were not in their layer."""
    if all(each.attributes for each in deployment.sensors):
        return theirs
    values = [
        (None if is_null(their_value) else their_value) if sensor.attributes else our_value
        for sensor, their_value, our_value in zip(deployment.sensors, theirs.values, ours.values)
    ]
    kinds = {type(value) for value in values if value is not None}
    kind = kinds.pop() if len(kinds) == 1 else float if kinds <= {int, float, bool} else str
    return column(theirs.field.name(), kind, values)


def _routes(network: Network) -> list[Column]:
    """NULL for a sensor that reaches no gateway."""
    is_connected = network.hops[: network.first_gateway] != NO_ROUTE
    return [
        column(name, int, [value if has else None for value, has in zip(values, is_connected)])
        for name, values in ((HOPS_FIELD, network.hops), (LOAD_FIELD, network.load))
    ]


def _bearings(deployment: Deployment, ruler: Ruler) -> Column:
    """From true north, as a compass app shows it. NULL for a sensor that looks all round."""
    bearings_deg = [
        round(each.azimuth_deg - ruler.true_north_deg(each.point), _BEARING_DECIMALS) % 360
        if each.sensor.kind.pans and not each.sensor.kind.relay
        else None
        for each in deployment.sensors
    ]
    return column(BEARING_FIELD, float, bearings_deg)


def _places(deployment: Deployment, grid: Grid) -> list[tuple[float, float]]:
    """Longitudes and latitudes, or X and Y where the job has no place on a globe."""
    places = [QgsPointXY(each.point) for each in deployment.sensors]
    if transform := to_degrees(grid.crs):
        places = list(map(transform.transform, places))
    return [(round(p.x(), _DEGREE_DECIMALS), round(p.y(), _DEGREE_DECIMALS)) for p in places]
