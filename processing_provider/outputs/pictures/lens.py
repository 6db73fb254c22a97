"""From directions to places in a picture, and back. Offsets are metres east, north and up."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ....core.domain.sensor import FULL_VFOV_DEG, Sensor
from ....core.sensing.picture import axes_of, picture_coordinates

# A picture that is taller or wider than this is drawn squeezed.
_LEAST_ASPECT, _GREATEST_ASPECT = 0.4, 8.0


class Lens:
    """A place is x to the right and y downward, each from 0 to 1.

    The picture is flat. From 180° up none can be, so it is then a panorama in equal angles.
    """

    def __init__(self, sensor: Sensor) -> None:
        kind = sensor.kind
        self.is_flat = max(kind.hfov_deg, kind.vfov_deg) < FULL_VFOV_DEG
        self._azimuth = math.radians(sensor.azimuth_deg)
        self._tilt = math.radians(sensor.tilt_deg) if kind.tilts else 0.0
        halves = np.radians([kind.hfov_deg, kind.vfov_deg]) / 2
        self._halves = np.tan(halves) if self.is_flat else halves
        axes = axes_of.py_func(sensor.azimuth_deg, sensor.tilt_deg)  # type: ignore[attr-defined]
        # The model's own formula, as a matrix: its rows point right, up and forward.
        self._to_camera = np.array(picture_coordinates.py_func(axes, *np.eye(3)))  # type: ignore[attr-defined]

    @property
    def aspect(self) -> float:
        """The width over the height."""
        return float(np.clip(self._halves[0] / self._halves[1], _LEAST_ASPECT, _GREATEST_ASPECT))

    def place_of(self, offsets_m: NDArray) -> NDArray:
        """One row for each row of `offsets_m`. NaN for what is behind a flat picture."""
        if self.is_flat:
            right_m, above_m, forward_m = self._to_camera @ offsets_m.T
            spread = np.array([right_m, above_m]) / np.where(forward_m > 0, forward_m, np.nan)
        else:
            east_m, north_m, up_m = offsets_m.T
            pan = _wrapped(np.arctan2(east_m, north_m) - self._azimuth)
            spread = np.array([pan, np.arctan2(up_m, np.hypot(east_m, north_m)) - self._tilt])
        return 0.5 + spread.T / self._halves * (0.5, -0.5)

    def rays(self, shape: tuple[int, int]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """For each pixel, row by row: its bearing in radians, and its rise for each metre."""
        rows, cols = (((np.arange(size) + 0.5) * 2 / size - 1).astype(np.float32) for size in shape)
        across, upward = np.meshgrid(cols * float(self._halves[0]), rows * -float(self._halves[1]))
        if self.is_flat:
            right, above, forward = self._to_camera.astype(np.float32)[..., None, None]
            east, north, up = right * across + above * upward + forward
            across = _wrapped(np.arctan2(east, north) - self._azimuth)
            rise = up / np.hypot(east, north).clip(1e-6)
        else:
            rise = np.tan((upward + self._tilt).clip(-1.57, 1.57))
        return (across + self._azimuth).ravel(), rise.ravel()


def _wrapped(angle: NDArray) -> NDArray:
    return (angle + math.pi) % (2 * math.pi) - math.pi
