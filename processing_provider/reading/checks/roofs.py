"""Warns of a sensor that was meant for a wall, and stands on the roof."""

from __future__ import annotations

import numpy as np

from ...geo.deployment import Deployment, MappedSensor
from ...geo.fields import GROUND_FIELD
from ...host.log import Log, listed
from ...translation import tr
from ..study.study_area import StudyArea

# Coarser cells show no walls.
_COARSEST_CELL_M = 5.0
# A storey.
_LEAST_DROP_M = 2.5
# 63°, which hardly any ground keeps.
_LEAST_SLOPE = 2.0


def warn_of_roof_edges(deployment: Deployment, study: StudyArea, log: Log) -> None:
    cell_m = max(study.cell.width_m, study.cell.height_m)
    if cell_m > _COARSEST_CELL_M:
        return
    found = []
    for each in _positioned_by_hand(deployment):
        ground_m = study.read_terrain(each.sensor.cell.padded(1, 1)).ground_m
        drop_m = float(np.fmax.reduce(ground_m[1, 1] - ground_m, axis=None))
        if drop_m >= max(_LEAST_DROP_M, _LEAST_SLOPE * cell_m):
            above_m = drop_m + each.sensor.kind.height_m
            label = tr("sensor {id} ({height:.3g} m above its foot)")
            found.append(label.format(id=each.sensor_id, height=above_m))
    if found:
        message = tr(
            "On top of the DEM at the edge of a drop, as on a roof: {sensors}. For a camera on a "
            'wall, move its point one cell out from the wall, or give "Bare earth" (GROUND, '
            "Advanced), so that its height counts from the street."
        )
        log.warn(message.format(sensors=listed(found)))


def _positioned_by_hand(deployment: Deployment) -> list[MappedSensor]:
    """All but those that an earlier run wrote, and that still stand at the same height."""
    index = deployment.fields.lookupField(GROUND_FIELD)
    return [
        each
        for each in deployment.sensors
        if index < 0 or not each.attributes or each.attributes[index] != round(each.ground_m, 4)
    ]
