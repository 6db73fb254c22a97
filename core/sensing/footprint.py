"""What one sensor detects, by the exact model."""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..visibility import viewshed
from ..visibility.scene import Eye, Scene, cell_index, offset_m, target_rise_m, wrapped_deg
from .membership import Optics, angular_membership, range_membership

# Bearings whose membership is under this are not looked at.
_NEGLIGIBLE_PAN = 1e-6


class Footprint(NamedTuple):
    """The chance of detection on some cells of a frame, named by rising flat index."""

    cells: NDArray[np.uint32]
    chances: NDArray[np.float32]


class VisibleCells:
    """The cells of `frame` that a sensor sees, as it stands or turned by up to `slack_deg`."""

    def __init__(
        self, scene: Scene, sensor: Sensor, crisp: bool, frame: Window, slack_deg: float = 0.0
    ) -> None:
        kind = sensor.kind
        self._scene, self._frame, self._optics = scene, frame, Optics.of(kind, crisp)
        ground_m = scene.ground_m.reshape(scene.window.shape)
        self._eye = Eye(
            sensor.row,
            sensor.col,
            ground_m[sensor.cell.relative_to(scene.window).slices].item() + kind.height_m,
            float(kind.target_height_m),
            float(kind.reach_m(crisp)),
            sensor.azimuth_deg,
            min(self._optics.pan.span_deg(_NEGLIGIBLE_PAN) + slack_deg, 180.0),
        )
        box = reach_window(sensor.cell, self._eye.reach_m, scene.cell_width_m, scene.cell_height_m)
        box = box.intersection(frame)
        self.cells: NDArray[np.uint32] = np.empty(0, np.uint32)
        if box.cell_count:
            seen = np.flatnonzero(viewshed(scene, self._eye, box))
            self.cells = np.empty(len(seen), np.uint32)
            _reframe(seen, box, frame, self.cells)

    def only(self, kept: NDArray[np.bool_]) -> VisibleCells:
        narrowed = copy.copy(self)
        narrowed.cells = self.cells[kept]
        return narrowed

    def footprint(self, azimuth_deg: float, tilt_deg: float) -> Footprint:
        footprint = Footprint(self.cells, np.empty(len(self.cells), np.float32))
        eye = self._eye._replace(azimuth_deg=float(azimuth_deg))
        _detect(self._scene, eye, self._optics, float(tilt_deg), self._frame, footprint)
        return footprint


def footprint_of(scene: Scene, sensor: Sensor, crisp: bool, frame: Window) -> Footprint:
    return VisibleCells(scene, sensor, crisp, frame).footprint(sensor.azimuth_deg, sensor.tilt_deg)


@inner_kernel
def sighting(
    scene: Scene, eye: Eye, optics: Optics, row: int, col: int
) -> tuple[float, float, float]:
    """A target's range membership, its horizontal distance, and its height above the eye."""
    east_m, north_m = offset_m(scene, eye, row, col)
    flat_m2 = east_m**2 + north_m**2
    flat_m = math.sqrt(flat_m2)
    up_m = target_rise_m(scene, eye, cell_index(scene.window, row, col), flat_m2)
    if flat_m > eye.reach_m:
        return 0.0, flat_m, up_m
    return range_membership(optics, math.sqrt(flat_m2 + up_m**2)), flat_m, up_m


@kernel
def _reframe(seen: NDArray[np.intp], box: Window, frame: Window, cells: NDArray[np.uint32]) -> None:
    """Turn rising flat indices of `box` into those of `frame`, which holds it."""
    width = box.right - box.left
    shift, row_end = cell_index(frame, box.top, box.left), width
    for index in range(len(seen)):
        while seen[index] >= row_end:
            shift += frame.right - frame.left - width
            row_end += width
        cells[index] = seen[index] + shift


@kernel
def _detect(
    scene: Scene, eye: Eye, optics: Optics, tilt_deg: float, frame: Window, footprint: Footprint
) -> None:
    width = frame.right - frame.left
    row, row_end = frame.top, width
    for index in range(len(footprint.cells)):
        cell = as_int(footprint.cells[index])
        while cell >= row_end:
            row, row_end = row + 1, row_end + width
        col = frame.right + cell - row_end
        chance, flat_m, up_m = sighting(scene, eye, optics, row, col)
        if optics.pan.limited and flat_m > 0 and chance > 0:
            east_m, north_m = offset_m(scene, eye, row, col)
            bearing_deg = math.degrees(math.atan2(east_m, north_m))
            chance *= angular_membership(optics.pan, wrapped_deg(bearing_deg - eye.azimuth_deg))
        if optics.tilt.limited and chance > 0:
            elevation_deg = math.degrees(math.atan2(up_m, flat_m))
            chance *= angular_membership(optics.tilt, elevation_deg - tilt_deg)
        footprint.chances[index] = chance
