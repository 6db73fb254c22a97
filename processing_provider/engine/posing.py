"""Moves and aims one sensor of a plan, as a hand on a mouse does."""

from __future__ import annotations

import functools
import math
from dataclasses import replace
from typing import Sequence

import numpy as np
from qgis.core import QgsPointXY

from ...core.domain.model import Model
from ...core.domain.sensor import Sensor
from ...core.domain.window import Window
from ...core.views import best_aim
from ..geo.deployment import MappedSensor
from ..reading.sensors.layer import cell_seen_from
from ..reading.study.study_area import StudyArea
from ..reading.study.views import read_world, view_window

_AIM_DECIMALS = 1


def standing(study: StudyArea, mapped: MappedSensor) -> MappedSensor | None:
    """With the cell that its point gives it now. None where there is no ground."""
    row, col = study.grid.to_cells(mapped.point.x(), mapped.point.y())
    if _ground_m(study, row, col) is None:
        return None
    sensor = mapped.sensor
    cell = cell_seen_from(study, row, col, sensor.kind.height_m, sensor.azimuth_deg)
    ground_m = _ground_m(study, cell.top, cell.left)
    if ground_m is None:
        return None
    return replace(mapped, sensor=replace(sensor, row=cell.top, col=cell.left), ground_m=ground_m)


def aimed_at(study: StudyArea, mapped: MappedSensor, place: QgsPointXY) -> MappedSensor:
    """So that a target at that place is in the middle of its view."""
    row, col = study.grid.to_cells(place.x(), place.y())
    # Twice, as a sensor on a wall hangs on the face that it looks from.
    for _ in range(2):
        mapped = standing(study, mapped) or mapped
        sensor = mapped.sensor
        east_m = (col - sensor.col - 0.5) * study.cell.width_m
        north_m = (sensor.row + 0.5 - row) * study.cell.height_m
        there_m = _ground_m(study, row, col)
        rise_m = 0.0 if there_m is None else there_m - mapped.ground_m
        up_m = rise_m + sensor.kind.target_height_m - sensor.kind.height_m
        azimuth_deg = math.degrees(math.atan2(east_m, north_m))
        tilt_deg = math.degrees(math.atan2(up_m, math.hypot(east_m, north_m)))
        mapped = _turned(study, mapped, azimuth_deg, tilt_deg)
    return mapped


def best_aimed(
    study: StudyArea, model: Model, mapped: MappedSensor, others: Sequence[Sensor]
) -> MappedSensor:
    """At what it would add most to, beside the `others`."""
    start = standing(study, mapped)
    if start is None or start.sensor.kind.relay:
        return mapped
    # A wall has a face to either side, and each sees another half.
    faces = (standing(study, _turned(study, start, turn, 0)) for turn in (0, 90, 180, 270))
    cells = {each.sensor.cell for each in faces if each} - {start.sensor.cell}
    stances = [start.sensor, *(replace(start.sensor, row=c.top, col=c.left) for c in sorted(cells))]
    frame = view_window(study, start.sensor, model).intersection(study.watched.window)
    if not frame.cell_count:
        return start
    near = [e for e in others if view_window(study, e, model).intersection(frame).cell_count]
    window = functools.reduce(Window.union, (each.cell for each in (*stances, *near)), frame)
    given = study.read_weights(frame)
    weights = np.ones(frame.shape, np.float32) if given is None else np.nan_to_num(given)
    best = best_aim(read_world(study, window, model), frame, weights, stances, near, model)
    return _turned(study, start, best.azimuth_deg, best.tilt_deg)


def _turned(
    study: StudyArea, mapped: MappedSensor, on_grid_deg: float, tilt_deg: float
) -> MappedSensor:
    """To whole tenths of a degree, as an installer can do no better."""
    sensor, up_deg = mapped.sensor, study.cell.up_deg
    azimuth_deg = mapped.azimuth_deg
    if sensor.kind.pans:
        azimuth_deg = round((on_grid_deg + up_deg) % 360, _AIM_DECIMALS) % 360
    tilt_deg = round(tilt_deg, _AIM_DECIMALS) if sensor.kind.tilts else sensor.tilt_deg
    turned = replace(sensor, azimuth_deg=(azimuth_deg - up_deg) % 360, tilt_deg=tilt_deg)
    return replace(mapped, sensor=turned, azimuth_deg=azimuth_deg)


def _ground_m(study: StudyArea, row: float, col: float) -> float | None:
    cell = Window.of_cell(math.floor(row), math.floor(col))
    if not study.grid.window.holds(cell.top, cell.left):
        return None
    terrain = study.read_terrain(cell)
    return float(terrain.ground_m[0, 0]) if terrain.has_height((0, 0)) else None
