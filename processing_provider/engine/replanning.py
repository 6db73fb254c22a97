"""Places the sensors of a plan again, but for those that are locked or were there before."""

from __future__ import annotations

import copy
from collections import Counter
from dataclasses import replace
from typing import Any, Sequence

from qgis.core import QgsFeature

from ..geo.fields import (
    EXISTING_FIELD,
    LOCKED_FIELD,
    OWN_FIELDS,
    PIXELS_FIELD,
    RELAY_FIELD,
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

    locked_count = sum(not is_set(row, RELAY_FIELD) for row in locked)
    values: dict[str, Any] = {}
    if not inputs.is_set(BUDGET):
        values[placement.SENSOR_COUNT] = _count_to_place(inputs, len(free), locked_count)
    if not inputs.is_set(CATALOGUE):
        values.update(_commonest_type(inputs, records, free))
    narrowed = inputs
    if kept:
        staying = copy.copy(layer)
        staying.only_ids = sorted(kept_ids)
        narrowed = replace(inputs, layers={**inputs.layers, placement.EXISTING: staying})
        values[placement.EXISTING] = layer.id
    subject, found = search(narrowed.extended([], values), outputs, all_are_built=False)
    return finish(inputs, subject, found, outputs, destinations)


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


def _count_to_place(inputs: Inputs, free: int, locked: int) -> int:
    """With a coverage to reach, the plan's number is only the most that there may be."""
    if inputs.optional_number(placement.TARGET_COVERAGE) is None:
        return free
    return max(inputs.whole(placement.SENSOR_COUNT) - locked, free)
