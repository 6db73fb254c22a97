"""What one sensor detects, by the exact model."""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..visibility import viewshed
from ..visibility.radio.loss_map import loss_map_db
from ..visibility.radio.reception import Reception, apply_signal
from ..visibility.scene import Eye, Scene, cell_index, need_of, offset_m, target_rise_m, wrapped_deg
from .membership import Optics, angular_membership, certain_within_m, range_membership
from .picture import Axes, axes_of, bearing_span_deg, picture_angles_deg

# Bearings whose membership is under this are not looked at.
_NEGLIGIBLE_PAN = 1e-6


class Footprint(NamedTuple):
    """The chance of detection on some cells of a frame, named by rising flat index."""

    cells: NDArray[np.uint32]
    chances: NDArray[np.float32]


class VisibleCells:
    """The cells of `frame` that a sensor sees, as it stands or turned by up to `slack_deg`.

    It may also tilt by as large a share of its field of view. A signal gets to every cell in
    reach, with `losses_db`.
    """

    def __init__(
        self, scene: Scene, sensor: Sensor, model: Model, frame: Window, slack_deg: float = 0.0
    ) -> None:
        sensor_type = sensor.kind
        self._scene, self._frame, self._optics = scene, frame, Optics.of(sensor_type, model.crisp)
        self._takes_picture = bool(model.takes_picture(sensor_type))
        span_deg = self._optics.pan.span_deg(_NEGLIGIBLE_PAN)
        if self._takes_picture:
            steepest_deg = (
                abs(sensor.tilt_deg) + slack_deg * sensor_type.vfov_deg / sensor_type.hfov_deg
            )
            half_height_deg = self._optics.tilt.span_deg(_NEGLIGIBLE_PAN)
            span_deg = bearing_span_deg(span_deg, half_height_deg, steepest_deg)
        reach_m = sensor_type.reach_m(model.crisp, least_need=scene.least_need)
        self._eye = eye_of(scene, sensor, reach_m, min(span_deg + slack_deg, 180.0))
        box = reach_window(sensor.cell, self._eye.reach_m, scene.cell_width_m, scene.cell_height_m)
        box = box.intersection(frame)
        self.cells: NDArray[np.uint32] = np.empty(0, np.uint32)
        self.losses_db: NDArray[np.float64] = np.empty(0)
        self._reception = Reception.of(model.signal, model) if model.signal else None
        if box.cell_count and not sensor_type.relay:
            if self._reception is None:
                seen = viewshed(scene, self._eye, box)
            else:
                losses_db = loss_map_db(scene, self._eye, self._reception.wave, box)
                seen = np.isfinite(losses_db).reshape(box.shape)
                self.losses_db = losses_db[seen.ravel()]
            cells = np.empty(np.count_nonzero(seen) + 1, np.uint32)
            _list_cells(seen, box, frame, cells)
            self.cells = cells[:-1]

    def only(self, kept: NDArray[np.bool_]) -> VisibleCells:
        narrowed = copy.copy(self)
        narrowed.cells = self.cells[kept]
        if self._reception is not None:
            narrowed.losses_db = self.losses_db[kept]
        return narrowed

    def footprint(self, azimuth_deg: float, tilt_deg: float) -> Footprint:
        footprint = self.memberships(azimuth_deg, tilt_deg)
        if self._reception is not None:
            apply_signal(self._reception, self.losses_db, footprint.chances)
        return footprint

    def memberships(self, azimuth_deg: float, tilt_deg: float) -> Footprint:
        """The footprint by range and field of view alone."""
        footprint = Footprint(self.cells, np.empty(len(self.cells), np.float32))
        eye = self._eye._replace(azimuth_deg=float(azimuth_deg))
        view = self._optics, float(tilt_deg), self._takes_picture
        _detect(self._scene, eye, *view, self._frame, footprint)
        return footprint

    def distances_m(self) -> NDArray[np.float64]:
        """In 3-D, to the target on each of the cells."""
        distances_m = np.empty(len(self.cells))
        cells = rows_and_cols(self.cells, self._frame)
        _measure(self._scene, self._eye, self._optics, *cells, distances_m)
        return distances_m


def footprint_of(scene: Scene, sensor: Sensor, model: Model, frame: Window) -> Footprint:
    return VisibleCells(scene, sensor, model, frame).footprint(sensor.azimuth_deg, sensor.tilt_deg)


def eye_of(scene: Scene, sensor: Sensor, reach_m: float, span_deg: float = 180.0) -> Eye:
    ground_m = scene.ground_m.reshape(scene.window.shape)
    return Eye(
        sensor.row,
        sensor.col,
        ground_m[sensor.cell.relative_to(scene.window).slices].item() + sensor.kind.height_m,
        float(sensor.kind.target_height_m),
        float(reach_m),
        sensor.azimuth_deg,
        float(span_deg),
    )


def rows_and_cols(cells: NDArray[np.uint32], frame: Window) -> tuple[NDArray, NDArray]:
    rows, cols = np.divmod(cells.astype(np.int64), frame.shape[1])
    return rows + frame.top, cols + frame.left


@inner_kernel
def sighting(
    scene: Scene, eye: Eye, optics: Optics, row: int, col: int
) -> tuple[float, float, float]:
    """A target's range membership, its horizontal distance, and its height above the eye."""
    east_m, north_m = offset_m(scene, eye, row, col)
    flat_m2 = east_m**2 + north_m**2
    flat_m = math.sqrt(flat_m2)
    cell = cell_index(scene.window, row, col)
    up_m = target_rise_m(scene, eye, cell, flat_m2)
    if flat_m > eye.reach_m:
        return 0.0, flat_m, up_m
    distance_m = math.sqrt(flat_m2 + up_m**2)
    return range_membership(optics, need_of(scene, cell), flat_m, distance_m), flat_m, up_m


@kernel
def _list_cells(
    seen: NDArray[np.bool_], box: Window, frame: Window, cells: NDArray[np.uint32]
) -> None:
    """The flat indices in `frame` of what is seen in `box`. The last of `cells` is scratch."""
    count = np.uint64(0)
    for row in range(len(seen)):
        first, own = cell_index(frame, box.top + row, box.left), seen[row]
        for col in range(len(own)):
            cells[count] = first + col
            count += np.uint64(own[np.uint64(col)])


@kernel
def _detect(
    scene: Scene,
    eye: Eye,
    optics: Optics,
    tilt_deg: float,
    takes_picture: bool,
    frame: Window,
    footprint: Footprint,
) -> None:
    cells, width, axes = (
        footprint.cells,
        frame.right - frame.left,
        axes_of(eye.azimuth_deg, tilt_deg),
    )
    certain_m2 = 0.0 if len(scene.needs) else min(certain_within_m(optics), eye.reach_m) ** 2
    index = np.uint64(0)
    while index < len(cells):
        down = as_int(cells[index]) // width
        row, first = frame.top + down, down * width
        while index < len(cells) and cells[index] < first + width:
            col = frame.left + cells[index] - first
            east_m, north_m = offset_m(scene, eye, row, col)
            flat_m2 = east_m**2 + north_m**2
            up_m = target_rise_m(scene, eye, cell_index(scene.window, row, col), flat_m2)
            chance = 1.0
            if not flat_m2 + up_m**2 < certain_m2:
                chance = _chance(scene, eye, optics, tilt_deg, takes_picture, axes, row, col)
            footprint.chances[index] = chance
            index += np.uint64(1)


@inner_kernel
def _chance(
    scene: Scene,
    eye: Eye,
    optics: Optics,
    tilt_deg: float,
    takes_picture: bool,
    axes: Axes,
    row: int,
    col: int,
) -> float:
    chance, flat_m, up_m = sighting(scene, eye, optics, row, col)
    if not chance > 0:
        return 0.0
    east_m, north_m = offset_m(scene, eye, row, col)
    if takes_picture:
        right_deg, above_deg = picture_angles_deg(axes, east_m, north_m, up_m)
        chance *= angular_membership(optics.pan, right_deg)
        return chance * angular_membership(optics.tilt, above_deg)
    if optics.pan.limited and flat_m > 0:
        bearing_deg = math.degrees(math.atan2(east_m, north_m))
        chance *= angular_membership(optics.pan, wrapped_deg(bearing_deg - eye.azimuth_deg))
    if optics.tilt.limited and chance > 0:
        elevation_deg = math.degrees(math.atan2(up_m, flat_m))
        chance *= angular_membership(optics.tilt, elevation_deg - tilt_deg)
    return chance


@kernel
def _measure(
    scene: Scene, eye: Eye, optics: Optics, rows: NDArray, cols: NDArray, distances_m: NDArray
) -> None:
    for index in range(len(rows)):
        _, flat_m, up_m = sighting(scene, eye, optics, rows[index], cols[index])
        distances_m[index] = math.hypot(flat_m, up_m)
