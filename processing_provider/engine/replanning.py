"""Places the sensors of a plan again, but for those that are locked or were there before."""

from __future__ import annotations

import copy
from collections import Counter
from dataclasses import replace
from typing import Any, Sequence

from qgis.core import QgsFeature

from ...core.runtime.errors import InputError
from ..geo.deployment import Deployment
from ..geo.fields import (
    COST_FIELD,
    EXISTING_FIELD,
    LOCKED_FIELD,
    OWN_FIELDS,
    PIXELS_FIELD,
    RELAY_FIELD,
    SITE_FEE_FIELD,
)
from ..outputs.base import Output
from ..outputs.files.destinations import Destinations
from ..parameters import placement, sensor
from ..parameters.costs import BUDGET, CATALOGUE
from ..parameters.inputs import Inputs, as_flag
from ..reading.tables.records import Records
from ..translation import tr
from .layouts import check_layout, finish, search


def place_again(
    inputs: Inputs, sensors_parameter: str, outputs: Sequence[Output], destinations: Destinations
) -> dict[str, Any]:
    layer = inputs.vector(sensors_parameter)
    records = Records(layer, inputs.log)

    def is_set(row: QgsFeature, field: str) -> bool:
        return bool(as_flag(records.value(row, field)))

    rows = records.rows()
    kept = [row for row in rows if is_set(row, EXISTING_FIELD) or is_set(row, LOCKED_FIELD)]
    kept_ids = {row.id() for row in kept}
    free = [row for row in rows if row.id() not in kept_ids and not is_set(row, RELAY_FIELD)]
    locked = [row for row in kept if not is_set(row, EXISTING_FIELD)]
    message = tr("Sensors that stay: {kept:,}. To be placed again: {free:,}.")
    inputs.log.log(message.format(kept=len(kept), free=len(free)))
    if not free:
        return check_layout(inputs, sensors_parameter, outputs, destinations)

    fees = _fees_left_behind(records, rows, kept_ids, locked)
    spent = sum(_cost(records, row) for row in locked) + sum(fee for _, fee in fees)
    locked_count = sum(not is_set(row, RELAY_FIELD) for row in locked)
    values = _what_is_left(inputs, len(free), locked_count, spent)
    if not inputs.is_set(CATALOGUE):
        values.update(_commonest_type(inputs, records, free))
    narrowed = inputs
    if kept:
        staying = copy.copy(layer)
        staying.only_ids = sorted(kept_ids)
        narrowed = replace(inputs, layers={**inputs.layers, placement.EXISTING: staying})
        values[placement.EXISTING] = layer.id
    subject, found = search(narrowed.extended([], values), outputs, all_are_built=False)
    subject = subject._replace(deployment=_with_fees(fees, subject.deployment))
    return finish(inputs, subject, found, outputs, destinations)


def _fees_left_behind(
    records: Records, rows: list[QgsFeature], kept_ids: set[int], locked: list[QgsFeature]
) -> list[tuple[QgsFeature, float]]:
    """The first sensor on a site bears its cost. If that goes, a locked one there takes it over."""
    heirs = {row.geometry().asWkt(): row for row in locked if row.hasGeometry()}
    gone = [row for row in rows if row.id() not in kept_ids and row.geometry().asWkt() in heirs]
    fees = [(heirs[row.geometry().asWkt()], records.number(row, SITE_FEE_FIELD)) for row in gone]
    return [(heir, fee) for heir, fee in fees if fee]


def _with_fees(fees: list[tuple[QgsFeature, float]], deployment: Deployment) -> Deployment:
    sensors = list(deployment.sensors)
    for heir, fee in fees:
        for index, each in enumerate(sensors):
            if each.attributes == heir.attributes():
                sensors[index] = replace(each, site_cost=(each.site_cost or 0.0) + fee)
                break
    return replace(deployment, sensors=sensors)


def _cost(records: Records, row: QgsFeature) -> float:
    cost = records.number(row, COST_FIELD)
    return (1.0 if cost is None else cost) + (records.number(row, SITE_FEE_FIELD) or 0.0)


def _commonest_type(inputs: Inputs, records: Records, rows: list[QgsFeature]) -> dict[str, float]:
    """The sensors' own values outrank the plan's, as they may come from fields or from edits."""
    left_out = {sensor.AZIMUTH, sensor.TILT}
    if inputs.is_set(placement.SITE_HEIGHT_FIELD):
        left_out.add(sensor.SENSOR_HEIGHT)
    fields = {name: field for name, field in OWN_FIELDS.items() if name not in left_out}
    if inputs.is_set(sensor.PIXEL_DENSITY):
        fields[sensor.CAMERA_PIXELS] = PIXELS_FIELD
    types = Counter(tuple(records.number(row, field) for field in fields.values()) for row in rows)
    ((commonest, _),) = types.most_common(1)
    return {name: value for name, value in zip(fields, commonest) if value is not None}


def _what_is_left(inputs: Inputs, free: int, locked: int, spent: float) -> dict[str, Any]:
    """Of the plan's goal, for the sensors to be placed."""
    budget = inputs.optional_number(BUDGET)
    if budget is not None:
        if spent >= budget:
            message = tr(
                "The locked sensors cost {spent:,.10g}, which leaves nothing of the budget of "
                "{budget:,.10g}. Unlock some, or run the planner again with a larger budget."
            )
            raise InputError(message.format(spent=spent, budget=budget))
        return {BUDGET: budget - spent}
    if inputs.optional_number(placement.TARGET_COVERAGE) is not None:
        return {placement.SENSOR_COUNT: max(inputs.whole(placement.SENSOR_COUNT) - locked, free)}
    return {placement.SENSOR_COUNT: free}
