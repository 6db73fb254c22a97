"""The visibility matrix: the targets that each candidate sees, kept so that any aim is quick.

A candidate is a site with a type. Visibility, distance and elevation angle do not depend on its
aim. Its row lists them by bearing, so that a field of view is one stretch of the row, or two
across north. Angles are whole steps, and the angular memberships are tables.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import SensorType
from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.membership import AngularLimit, Optics, angular_membership
from ..sensing.picture import bearing_span_deg
from ..sensing.poisson_binomial import highest_undoable_chance
from ..visibility.scene import wrapped_deg
from .layout import Pose

# Memberships under this are left out of the search.
NEGLIGIBLE = 2e-3
STEPS = 2**14  # in a full turn
SECTORS = 64
STEPS_PER_SECTOR = STEPS // SECTORS
# After the sectors come the sensor's own cell, which has no bearing, and the required targets.
OWN_CELL, REQUIRED, BINS = SECTORS, SECTORS + 1, SECTORS + 2
# A field of view is read in parts: two runs of sectors, and those two bins.
PARTS, OWN_CELL_PART, REQUIRED_PART = 4, 2, 3
# A required target passes at 0.5. The margin is for the rounding of angles, and a lower chance
# counts a little, which leads a search toward it.
_PASSING_CHANCE, _FAILING_SHARE = 0.53, 0.2
CERTAIN = 2**16 - 1
ENTRY = np.dtype(
    [
        ("target", np.uint32),
        ("bearing", np.uint16),
        ("elevation", np.uint16),
        ("probability", np.uint16),  # the part of the chance that no aim changes
    ]
)
# A type's field of view. A span is the angle from the axis past which membership is negligible.
_VIEW = np.dtype(
    [
        ("pan_span_deg", np.float64),
        ("tilt_span_deg", np.float64),
        ("pan_mask", np.int64),  # of the steps that matter: all, or none if there is no limit
        ("tilt_mask", np.int64),
        ("is_picture", np.int64),
    ]
)
_SINES = np.sin(np.arange(STEPS + STEPS // 4) * math.tau / STEPS).astype(np.float32)


class VisibilityMatrix(NamedTuple):
    """Bin b of a candidate's row starts at `entries[bin_starts[site, type, b]]`."""

    entries: NDArray
    bin_starts: NDArray[np.int64]
    views: NDArray
    pan_tables: NDArray[np.float32]  # by type; they also scale a strength to a chance
    tilt_tables: NDArray[np.float32]
    highest_chance: float

    @classmethod
    def of(
        cls,
        entries: NDArray,
        bin_starts: NDArray[np.int64],
        sensor_types: Sequence[SensorType],
        model: Model,
    ) -> VisibilityMatrix:
        views: NDArray = np.empty(len(sensor_types), _VIEW)
        tables = np.empty((2, len(sensor_types), STEPS), np.float32)
        for type_id, sensor_type in enumerate(sensor_types):
            optics = Optics.of(sensor_type, model)
            limits, is_picture = (optics.pan, optics.tilt), optics.takes_picture
            spans_deg = [limit.span_deg(NEGLIGIBLE) for limit in limits]
            views[type_id] = (
                *spans_deg,
                *((STEPS - 1) * each.limited for each in limits),
                is_picture,
            )
            tables[:, type_id] = [_table(limit, is_picture) for limit in limits]
        highest = highest_undoable_chance(model.redundancy)
        tables[0] *= np.float32(highest / CERTAIN)
        return cls(entries, bin_starts, views, tables[0], tables[1], highest)

    @classmethod
    def empty(cls) -> VisibilityMatrix:
        return cls.of(np.empty(0, ENTRY), np.empty((0, 0, 0), np.int64), [], Model())

    @property
    def row_sizes(self) -> NDArray[np.int64]:
        """The number of entries, by site and type."""
        return self.bin_starts[..., -1] - self.bin_starts[..., 0]


class Aim(NamedTuple):
    """A candidate that looks one way. Angles are in steps."""

    site: int
    type_id: int
    azimuth: int
    tilt: int
    span: int  # of bearings, to either side of the azimuth
    pan_mask: int
    tilt_mask: int
    is_picture: bool


@inner_kernel
def to_steps(angle_deg: float) -> int:
    return math.floor(angle_deg * (STEPS / 360) + 0.5) & (STEPS - 1)


@inner_kernel
def aim_of(matrix: VisibilityMatrix, pose: Pose) -> Aim:
    site, azimuth_deg, tilt_deg, type_id = pose
    view = matrix.views[type_id]
    span_deg, is_picture = view["pan_span_deg"], view["is_picture"] != 0
    if is_picture:
        span_deg = bearing_span_deg(span_deg, view["tilt_span_deg"], tilt_deg)
    return Aim(
        as_int(site), as_int(type_id), to_steps(azimuth_deg), to_steps(tilt_deg),
        math.ceil(span_deg * STEPS / 360), view["pan_mask"], view["tilt_mask"], is_picture,
    )  # fmt: skip


@inner_kernel
def stretch(matrix: VisibilityMatrix, aim: Aim, part: int) -> tuple[int, int, int]:
    """One of the parts of a field of view: its entries, and the mask of its bearings."""
    starts = matrix.bin_starts[aim.site, aim.type_id]
    if part == OWN_CELL_PART:
        return starts[OWN_CELL], starts[REQUIRED], 0
    if part == REQUIRED_PART:
        return starts[REQUIRED], starts[BINS], aim.pan_mask
    first = ((aim.azimuth - aim.span) & (STEPS - 1)) // STEPS_PER_SECTOR
    width = ((aim.azimuth - aim.span) & (STEPS_PER_SECTOR - 1)) + 2 * aim.span
    stop = first + min(width // STEPS_PER_SECTOR + 1, SECTORS)
    first, stop = (first, min(stop, SECTORS)) if part == 0 else (0, max(stop - SECTORS, 0))
    return starts[first], starts[stop], aim.pan_mask


@inner_kernel
def chance_of(matrix: VisibilityMatrix, aim: Aim, entry: NDArray, pan_mask: int) -> float:
    pan_step = (as_int(entry["bearing"]) - aim.azimuth) & pan_mask
    if aim.is_picture:
        pan_step, tilt_step = _place_in_picture(pan_step, as_int(entry["elevation"]), aim.tilt)
    else:
        tilt_step = (as_int(entry["elevation"]) - aim.tilt) & aim.tilt_mask
    type_id = np.uint64(aim.type_id)
    pan = matrix.pan_tables[type_id, np.uint64(pan_step)]
    return np.float32(entry["probability"]) * (
        pan * matrix.tilt_tables[type_id, np.uint64(tilt_step)]
    )


@inner_kernel
def pass_mark(matrix: VisibilityMatrix, chance: float) -> float:
    """What a chance counts on a required target, which only has to pass."""
    return matrix.highest_chance if chance >= _PASSING_CHANCE else _FAILING_SHARE * chance


@inner_kernel
def _place_in_picture(turn: int, elevation: int, tilt: int) -> tuple[int, int]:
    """Indices of a picture's tables, for a target `turn` steps to the right of the azimuth."""
    level, rise = _cosine(elevation), _sine(elevation)
    ahead, right = level * _cosine(turn), level * _sine(turn)
    forward = ahead * _cosine(tilt) + rise * _sine(tilt)
    up = rise * _cosine(tilt) - ahead * _sine(tilt)
    return _pseudo_angle(right, forward), _pseudo_angle(up, forward)


@inner_kernel
def _sine(steps: int) -> np.float32:
    return _SINES[np.uint64(steps)]


@inner_kernel
def _cosine(steps: int) -> np.float32:
    return _SINES[np.uint64(steps + STEPS // 4)]


@inner_kernel
def _pseudo_angle(aside: np.float32, forward: np.float32) -> int:
    """Rises from 0 to STEPS - 1 with the angle off the axis, at a fraction of atan2's cost."""
    nearness = forward / (abs(forward) + abs(aside) + np.float32(1e-30))
    return int((np.float32(1) - nearness) * np.float32((STEPS - 1) / 2) + np.float32(0.5))


@functools.lru_cache(128)
def _table(limit: AngularLimit, is_picture: bool) -> NDArray[np.float32]:
    """Membership by steps from the axis or, in a picture, by pseudo-angle."""
    offsets_deg = np.arange(STEPS) * 360 / STEPS
    if is_picture:
        nearness = np.linspace(1, -1, STEPS)
        offsets_deg = np.degrees(np.arctan2(1 - abs(nearness), nearness))
    table = np.empty(STEPS, np.float32)
    _fill_table(limit, offsets_deg, table)
    return table


@kernel
def _fill_table(
    limit: AngularLimit, offsets_deg: NDArray[np.float64], table: NDArray[np.float32]
) -> None:
    for step in range(len(table)):
        table[step] = angular_membership(limit, wrapped_deg(offsets_deg[step]))
