"""What one sensor detects, by the exact model."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.listed import indices_in
from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.jit import as_int, inner_kernel, kernel
from ..visibility import viewshed
from ..visibility.radio.loss_map import losses_db
from ..visibility.radio.reception import Reception, apply_signal
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index, is_in_sector
from .detection import Offset, in_view, offset_to, sighting
from .membership import Optics
from .picture import axes_of, bearing_span_deg
from .world import OWN, Target, World, target_of

# Bearings whose membership is under this are not looked at.
_NEGLIGIBLE_PAN = 1e-6
# Listed targets of one height get a sweep if their rays would take more steps for each cell.
_STEPS_PER_SWEPT_CELL = 16


class Footprint(NamedTuple):
    """The chance of detection of some targets, by their rising numbers in a frame."""

    cells: NDArray[np.uint32]
    chances: NDArray[np.float32]

    def on_cells_of(self, frame: Window) -> Footprint:
        """Without the listed targets."""
        count = self.cells.searchsorted(np.uint32(frame.cell_count))
        return Footprint(self.cells[:count], self.chances[:count])


class VisibleCells:
    """The targets of `frame` that a sensor sees, as it stands or turned by up to `slack_deg`.

    It may also tilt by as large a share of its field of view. A signal gets to every target in
    reach, with `losses_db`.
    """

    def __init__(
        self, world: World, sensor: Sensor, model: Model, frame: Window, slack_deg: float = 0.0
    ) -> None:
        scene, optics = world.scene, Optics.of(sensor.kind, model, world.least_need)
        self.world, self.frame, self.optics = world, frame, optics
        span_deg = optics.pan.span_deg(_NEGLIGIBLE_PAN)
        if optics.takes_picture:
            nod_deg = slack_deg * sensor.kind.vfov_deg / sensor.kind.hfov_deg
            half_height_deg = optics.tilt.span_deg(_NEGLIGIBLE_PAN)
            span_deg = bearing_span_deg(span_deg, half_height_deg, abs(sensor.tilt_deg) + nod_deg)
        self.eye = eye_of(scene, sensor, optics.reach_m, min(span_deg + slack_deg, 180.0))
        box = reach_window(sensor.cell, optics.reach_m, scene.cell_width_m, scene.cell_height_m)
        box = box.intersection(frame)
        self.cells: NDArray[np.uint32] = np.empty(0, np.uint32)
        self.losses_db: NDArray[np.float64] = np.empty(0)
        self.reception = Reception.of(scene, model, sensor.kind.radio)
        if box.cell_count and not sensor.kind.relay:
            self._look(box)

    def only(self, kept: NDArray[np.bool_]) -> VisibleCells:
        narrowed = copy.copy(self)
        vars(narrowed).pop("sightings", None)
        narrowed.cells = self.cells[kept]
        if self.reception is not None:
            narrowed.losses_db = self.losses_db[kept]
        return narrowed

    def footprint(self, azimuth_deg: float, tilt_deg: float) -> Footprint:
        footprint = self.memberships(azimuth_deg, tilt_deg)
        if self.reception is not None:
            footprint = Footprint(self.cells, footprint.chances.copy())
            apply_signal(self.reception, self.losses_db, footprint.chances)
        return footprint

    def memberships(self, azimuth_deg: float, tilt_deg: float) -> Footprint:
        """The footprint but for the signal."""
        if not (self.optics.pan.limited or self.optics.tilt.limited):
            return Footprint(self.cells, self.sightings)
        chances, aim = self.sightings.copy(), (float(azimuth_deg), float(tilt_deg))
        _turn(self.world, self.eye, self.optics, aim, self.frame, self.cells, chances)
        return Footprint(self.cells, chances)

    @cached_property
    def sightings(self) -> NDArray[np.float32]:
        """The part of each chance that no aim changes, but for the signal."""
        chances = np.empty(len(self.cells), np.float32)
        _sight(self.world, self.eye, self.optics, self.frame, self.cells, chances)
        return chances

    def offsets_m(self) -> NDArray[np.float64]:
        """A row for each target, with the members of its `Offset`."""
        offsets_m = np.empty((len(self.cells), len(Offset._fields)))
        _measure(self.world, self.eye, self.frame, self.cells, offsets_m)
        return offsets_m

    def _look(self, box: Window) -> None:
        world, eye, listed = self.world, self.eye, indices_in(self.world.listed, box)
        heights_m = np.nan_to_num(world.listed["height_m"][listed], nan=eye.target_height_m)
        if self.reception is None:
            seen = viewshed(world.scene, eye, box)
            listed = listed[self._sees(listed, heights_m, box, seen)] if len(listed) else listed
        else:
            seen = np.ones(box.shape, bool)
        cells = np.empty(np.count_nonzero(seen) + len(listed) + 1, np.uint32)
        _list_cells(seen, box, self.frame, cells)
        self.cells = cells[:-1]
        self.cells[len(self.cells) - len(listed) :] = self.frame.cell_count + listed
        if self.reception is not None:
            self._find_losses(np.append(np.full(box.cell_count, eye.target_height_m), heights_m))

    def _find_losses(self, heights_m: NDArray) -> None:
        assert self.reception is not None  # nosec B101
        rows, cols, _ = self.world.places_of(self.cells, self.frame)
        found_db = losses_db(self.world.scene, self.eye, self.reception.wave, rows, cols, heights_m)
        is_reached = np.isfinite(found_db)
        self.cells, self.losses_db = self.cells[is_reached], found_db[is_reached]

    def _sees(
        self, listed: NDArray[np.int64], heights_m: NDArray, box: Window, usual: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        """Which of those listed targets are in sight. `usual` is the viewshed at the eye's own."""
        world, eye, own = self.world, self.eye, self.world.listed[listed]
        cells = own["row"] - box.top, own["col"] - box.left
        is_seen, is_settled = usual[cells], heights_m == eye.target_height_m
        for height_m, count in zip(*np.unique(heights_m[~is_settled], return_counts=True)):
            if count * max(box.shape) > _STEPS_PER_SWEPT_CELL * box.cell_count:
                is_own = heights_m == height_m
                seen = viewshed(world.scene, eye._replace(target_height_m=float(height_m)), box)
                is_seen, is_settled = np.where(is_own, seen[cells], is_seen), is_settled | is_own
        _trace(world, eye, listed, is_settled, is_seen)
        return is_seen


class VisibleListed(VisibleCells):
    """The same for the listed targets alone, which is far quicker where they are few."""

    def _look(self, box: Window) -> None:
        world, eye, listed = self.world, self.eye, indices_in(self.world.listed, box)
        if len(listed) * max(box.shape) > _STEPS_PER_SWEPT_CELL * box.cell_count:
            super()._look(box)
            is_listed = self.cells >= self.frame.cell_count
            vars(self).update(vars(self.only(is_listed)))
        elif self.reception is None:
            is_settled, is_seen = np.zeros((2, len(listed)), bool)
            _trace(world, eye, listed, is_settled, is_seen)
            self.cells = (self.frame.cell_count + listed[is_seen]).astype(np.uint32)
        else:
            self.cells = (self.frame.cell_count + listed).astype(np.uint32)
            self._find_losses(
                np.nan_to_num(world.listed["height_m"][listed], nan=eye.target_height_m)
            )


def footprint_of(world: World, sensor: Sensor, model: Model, frame: Window) -> Footprint:
    return VisibleCells(world, sensor, model, frame).footprint(sensor.azimuth_deg, sensor.tilt_deg)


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


@inner_kernel
def _numbered(world: World, eye: Eye, frame: Window, number: int) -> Target:
    width = frame.right - frame.left
    listed = as_int(number) - width * (frame.bottom - frame.top)
    if listed >= 0:
        own = world.listed[np.uint64(listed)]
        return target_of(world, eye.target_height_m, as_int(own["row"]), as_int(own["col"]), listed)
    # A product is far quicker than a division, and exact for numbers of this size.
    down = int((number + 0.5) * (1.0 / width))
    row, col = frame.top + down, frame.left + as_int(number) - down * width
    return target_of(world, eye.target_height_m, row, col, as_int(OWN))


@kernel
def _sight(
    world: World, eye: Eye, optics: Optics, frame: Window, cells: NDArray, chances: NDArray
) -> None:
    width, index = frame.right - frame.left, np.uint64(0)
    # The cells' own targets go a row at a time, in a loop that is compiled without screens.
    plain_count = width * (frame.bottom - frame.top)
    while index < len(cells) and cells[index] < plain_count and len(world.screens.shapes) == 0:
        down = as_int(cells[index]) // width
        while index < len(cells) and cells[index] < (down + 1) * width:
            col = frame.left + as_int(cells[index]) - down * width
            own = target_of(world, eye.target_height_m, frame.top + down, col, as_int(OWN))
            chances[index] = sighting(world, eye, optics, own, offset_to(world.scene, eye, own))
            index += np.uint64(1)
    for other in range(as_int(index), len(cells)):
        target = _numbered(world, eye, frame, cells[other])
        chances[other] = sighting(world, eye, optics, target, offset_to(world.scene, eye, target))


@kernel
def _turn(
    world: World,
    eye: Eye,
    optics: Optics,
    aim_deg: tuple[float, float],
    frame: Window,
    cells: NDArray[np.uint32],
    chances: NDArray[np.float32],
) -> None:
    axes = axes_of(aim_deg[0], aim_deg[1])
    for index in range(len(cells)):
        if chances[index] > 0:
            target = _numbered(world, eye, frame, cells[index])
            chances[index] *= in_view(optics, axes, offset_to(world.scene, eye, target))


@kernel
def _measure(world: World, eye: Eye, frame: Window, cells: NDArray, offsets_m: NDArray) -> None:
    for index in range(len(cells)):
        offset = offset_to(world.scene, eye, _numbered(world, eye, frame, cells[index]))
        for member in range(len(offset)):
            offsets_m[index, member] = offset[member]


@kernel
def _trace(
    world: World, eye: Eye, listed: NDArray[np.int64], is_settled: NDArray, is_seen: NDArray
) -> None:
    scene, hint = world.scene, as_int(CLEAR)
    for index in range(len(listed)):
        own = world.listed[listed[index]]
        row, col = as_int(own["row"]), as_int(own["col"])
        if not is_in_sector(scene, eye, row, col):
            is_seen[index] = False
        elif not is_settled[index]:
            target = target_of(world, eye.target_height_m, row, col, listed[index])
            step = blocking_step(scene, eye, row, col, offset_to(scene, eye, target).up_m, hint)
            is_seen[index], hint = step == CLEAR, step or hint
