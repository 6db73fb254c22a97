"""The outline of what a sensor could see on open ground."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from .deployment import MappedSensor
from .grid import CellSize, Grid

_ARC_STEP_DEG = 3


def wedge(mapped: MappedSensor, grid: Grid, cell: CellSize) -> QgsGeometry:
    """From the minimum range out to the range, in metres on the ground whatever the CRS."""
    kind = mapped.sensor.kind
    offsets_deg = (
        np.linspace(-0.5, 0.5, math.ceil(kind.hfov_deg / _ARC_STEP_DEG) + 1) * kind.hfov_deg
    )
    bearings = np.radians(mapped.sensor.azimuth_deg + offsets_deg)
    row, col = grid.to_cells(mapped.point.x(), mapped.point.y())

    def arc(radius_m: float) -> list[QgsPointXY]:
        rows = row - radius_m * np.cos(bearings) / cell.height_m
        cols = col + radius_m * np.sin(bearings) / cell.width_m
        return [QgsPointXY(x, y) for x, y in zip(*grid.to_map(rows, cols))]

    outer, inner = arc(kind.range_m), arc(kind.min_range_m)[::-1] if kind.min_range_m else []
    if kind.pans:
        rings = [outer + (inner or [QgsPointXY(mapped.point)])]
    else:
        rings = [ring[:-1] for ring in (outer, inner) if ring]
    return QgsGeometry.fromPolygonXY([[*ring, ring[0]] for ring in rings])
