"""The aim of one sensor on the exact model: the best, and of equal ones the most central."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...domain.model import Model
from ...domain.sensor import Sensor
from ...domain.window import Window
from ...runtime.jit import kernel
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...sensing.footprint import VisibleCells, eye_of, rows_and_cols
from ...sensing.picture import axes_of, picture_angles_deg
from ...visibility.scene import Eye, Scene, cell_index, offset_m, target_rise_m, wrapped_deg

# Steps and the furthest turn of the search, as shares of the field of view.
_STEPS = (1 / 64, 1 / 256, 1 / 1024)
SLACK = 1 / 12
# A turn must add this share of the gain, or it only follows the rounding.
_LEAST_RISE = 1e-7
# Soft edges make no two aims equal. Centring may cost this share of the sensor's gain.
_SOFT_LOSS = 2e-6
# A sensor is there for the cells where it makes this much difference.
_DECISIVE = 0.02
# Where the whole way to the centre loses coverage, these shares of it are tried.
_APPROACHES = (1.0, 0.5, 0.25)
# Finer than any mount.
_NEGLIGIBLE_TURN_DEG = 1e-3
_AZIMUTH, _TILT = range(2)


class Aiming:
    """`decisive` is, for each visible cell, the chance that the sensor's detection would matter."""

    def __init__(
        self,
        sensor: Sensor,
        visible: VisibleCells,
        weights: NDArray[np.float32],
        decisive: NDArray[np.float64],
        context: SearchContext,
    ) -> None:
        matters = weights * decisive > 0
        self._sensor, self._context, self._visible = sensor, context, visible.only(matters)
        self._decisive, self._worth = decisive[matters], (weights * decisive)[matters]
        self._aim_deg = np.array([sensor.azimuth_deg, sensor.tilt_deg])
        self._chances, self._gain = self._score(self._aim_deg)

    @property
    def sensor(self) -> Sensor:
        return replace(self._sensor, azimuth_deg=self._aim_deg[0], tilt_deg=self._aim_deg[1])

    def improve(self) -> None:
        """A pattern search, with ever smaller steps."""
        sensor_type, start_deg = self._sensor.kind, self._aim_deg
        fovs_deg, turn_deg = np.array([sensor_type.hfov_deg, sensor_type.vfov_deg]), np.zeros(2)
        axes_deg = np.diag(fovs_deg)[[sensor_type.pans, sensor_type.tilts]]
        for step_deg in (sign * s * axis for s in _STEPS for axis in axes_deg for sign in (1, -1)):
            while (abs(turn_deg + step_deg) <= SLACK * fovs_deg).all() and self._turn_to(
                start_deg + (turn_deg + step_deg), np.nextafter(self._gain * (1 + _LEAST_RISE), 1e9)
            ):
                turn_deg = turn_deg + step_deg

    def centre(self, scene: Scene, model: Model, frame: Window) -> None:
        """Leave equal margins round what the sensor is there for, as far as that costs nothing."""
        sensor_type, is_picture = self._sensor.kind, bool(model.takes_picture(self._sensor.kind))
        least_gain = self._gain * (1 - (1e-12 if model.crisp else _SOFT_LOSS))
        cells = self._visible.cells[self._chances * self._decisive > _DECISIVE]
        if len(cells) == 0:
            return
        rows, cols = rows_and_cols(cells, frame)
        # A picture's axes turn with it, so each angle moves the other.
        axes = [_TILT] * sensor_type.tilts + [_AZIMUTH] * sensor_type.pans
        for axis in axes * (1 + is_picture):
            eye, tilt_deg = eye_of(scene, self.sensor, 0.0), float(self._aim_deg[1])
            off_centre_deg = _middle_deg(scene, eye, tilt_deg, is_picture, rows, cols)[axis]
            if is_picture and axis == _AZIMUTH:
                off_centre_deg /= max(math.cos(math.radians(tilt_deg)), 0.5)
            for share in _APPROACHES if abs(off_centre_deg) > _NEGLIGIBLE_TURN_DEG else ():
                turn_deg = share * off_centre_deg * np.eye(2)[axis]
                if self._turn_to(self._aim_deg + turn_deg, least_gain):
                    break

    def _turn_to(self, aim_deg: NDArray[np.float64], least_gain: float) -> bool:
        if abs(aim_deg[1]) > 90 or self._context.is_out_of_time():
            return False
        chances, gain = self._score(aim_deg)
        if gain >= least_gain:
            self._aim_deg, self._chances, self._gain = aim_deg, chances, gain
        return gain >= least_gain

    def _score(self, aim_deg: NDArray[np.float64]) -> tuple[NDArray[np.float32], float]:
        checkpoint(self._context.monitor, 0.0)
        self._context.stats.count(1)
        chances = self._visible.footprint(*aim_deg).chances
        return chances, float((chances * self._worth).sum())


@kernel
def _middle_deg(
    scene: Scene, eye: Eye, tilt_deg: float, is_picture: bool, rows: NDArray, cols: NDArray
) -> tuple[float, float]:
    """How far right of the axis, and above it, the middle of the targets' extent lies."""
    axes = axes_of(eye.azimuth_deg, tilt_deg)
    left = bottom = 180.0
    right = top = -180.0
    for index in range(len(rows)):
        east_m, north_m = offset_m(scene, eye, rows[index], cols[index])
        flat_m2 = east_m**2 + north_m**2
        up_m = target_rise_m(
            scene, eye, cell_index(scene.window, rows[index], cols[index]), flat_m2
        )
        if is_picture:
            aside_deg, above_deg = picture_angles_deg(axes, east_m, north_m, up_m)
        else:
            aside_deg = wrapped_deg(math.degrees(math.atan2(east_m, north_m)) - eye.azimuth_deg)
            above_deg = math.degrees(math.atan2(up_m, math.sqrt(flat_m2))) - tilt_deg
        if is_picture or flat_m2 > 0:
            left, right = min(left, aside_deg), max(right, aside_deg)
        bottom, top = min(bottom, above_deg), max(top, above_deg)
    return (left + right) / 2, (bottom + top) / 2
