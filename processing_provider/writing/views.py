"""The layer of wedges that show where each sensor looks."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...core.domain.results import CoverageFigures
from ..log import Log
from ..reading.sensors.layer import MappedSensor, Network
from ..reading.study import Study
from .sensors import sensor_columns
from .table import Table

_ARC_STEP_DEG = 3


def view_table(network: Network, figures: CoverageFigures, study: Study, log: Log) -> Table:
    wedges = []
    for each in network.sensors:
        log.stop_if_cancelled()
        wedges.append(_wedge(each, study))
    return Table(sensor_columns(network, figures), wedges, QgsWkbTypes.Type.Polygon, study.grid.crs)


def _wedge(mapped: MappedSensor, study: Study) -> QgsGeometry:
    """From the minimum range out to the range, in metres on the ground whatever the CRS."""
    kind = mapped.sensor.kind
    offsets_deg = (
        np.linspace(-0.5, 0.5, math.ceil(kind.hfov_deg / _ARC_STEP_DEG) + 1) * kind.hfov_deg
    )
    bearings = np.radians(mapped.sensor.azimuth_deg + offsets_deg)
    row, col = study.grid.to_cells(mapped.point.x(), mapped.point.y())

    def arc(radius_m: float) -> list[QgsPointXY]:
        rows = row - radius_m * np.cos(bearings) / study.cell.height_m
        cols = col + radius_m * np.sin(bearings) / study.cell.width_m
        return [QgsPointXY(x, y) for x, y in zip(*study.grid.to_map(rows, cols))]

    outer, inner = arc(kind.range_m), arc(kind.min_range_m)[::-1] if kind.min_range_m else []
    if kind.pans:
        rings = [outer + (inner or [QgsPointXY(mapped.point)])]
    else:
        rings = [ring[:-1] for ring in (outer, inner) if ring]
    return QgsGeometry.fromPolygonXY([[*ring, ring[0]] for ring in rings])
