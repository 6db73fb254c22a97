"""Views: the targets that each site sees, kept so that any aim is quick to score.

Visibility, distance and elevation angle depend on the site alone. A view lists them by
bearing, so that a field of view is one stretch of it, or two across north. Angles are whole
steps, and the angular memberships are tables.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import inner_kernel, kernel
from ..sensing.membership import AngularLimit, Optics, angular_membership
from ..sensing.poisson_binomial import highest_undoable_chance
from ..visibility.scene import wrapped_deg

# Memberships under this are left out of the search.
NEGLIGIBLE = 2e-3
STEPS = 2**14  # in a full turn
SECTORS = 64
STEPS_PER_SECTOR = STEPS // SECTORS
# After the sectors comes the sensor's own cell, which has no bearing.
BINS = SECTORS + 1
FULL_STRENGTH = 2**16 - 1
ENTRY = np.dtype(
    [
        ("target", np.uint32),
        ("bearing", np.uint16),
        ("elevation", np.uint16),
        ("strength", np.uint16),  # the range membership
    ]
)


class VisibilityMatrix(NamedTuple):
    """Bin b of site s starts at `entries[bin_starts[s * BINS + b]]`."""

    entries: NDArray
    bin_starts: NDArray[np.int64]
    pan_table: NDArray[np.float32]  # also scales a strength to a chance
    tilt_table: NDArray[np.float32]
    pan_span: int  # steps to either side of the azimuth

    @classmethod
    def of(
        cls, entries: NDArray, bin_starts: NDArray[np.int64], optics: Optics, redundancy: int
    ) -> VisibilityMatrix:
        scale = np.float32(highest_undoable_chance(redundancy) / FULL_STRENGTH)
        pan_span = math.ceil(optics.pan.span_deg(NEGLIGIBLE) * STEPS / 360)
        return cls(entries, bin_starts, _table(optics.pan) * scale, _table(optics.tilt), pan_span)


@functools.lru_cache(16)
def _table(limit: AngularLimit) -> NDArray[np.float32]:
    """Membership by steps from the axis. One value stands for all if there is no limit."""
    table = np.empty(STEPS if limit.limited else 1, np.float32)
    _fill_table(limit, table)
    return table


@kernel
def _fill_table(limit: AngularLimit, table: NDArray[np.float32]) -> None:
    for step in range(len(table)):
        table[step] = angular_membership(limit, wrapped_deg(step * 360 / STEPS))


@inner_kernel
def to_steps(angle_deg: float) -> int:
    return math.floor(angle_deg * (STEPS / 360) + 0.5) & (STEPS - 1)


@inner_kernel
def stretch(matrix: VisibilityMatrix, site: int, azimuth: int, part: int) -> tuple[int, int, int]:
    """One of the three parts of a field of view: its entries, and the mask of its bearings."""
    bins = site * BINS
    if part == 2:
        return matrix.bin_starts[bins + SECTORS], matrix.bin_starts[bins + BINS], 0
    first = ((azimuth - matrix.pan_span) & (STEPS - 1)) // STEPS_PER_SECTOR
    width = ((azimuth - matrix.pan_span) & (STEPS_PER_SECTOR - 1)) + 2 * matrix.pan_span
    stop = first + min(width // STEPS_PER_SECTOR + 1, SECTORS)
    first, stop = (first, min(stop, SECTORS)) if part == 0 else (0, max(stop - SECTORS, 0))
    return (
        matrix.bin_starts[bins + first],
        matrix.bin_starts[bins + stop],
        len(matrix.pan_table) - 1,
    )


@inner_kernel
def chance_of(
    matrix: VisibilityMatrix, entry: NDArray, azimuth: int, tilt: int, mask: int
) -> float:
    pan_step = (np.int64(entry["bearing"]) - azimuth) & mask
    tilt_step = (np.int64(entry["elevation"]) - tilt) & (len(matrix.tilt_table) - 1)
    membership = matrix.pan_table[np.uint64(pan_step)] * matrix.tilt_table[np.uint64(tilt_step)]
    return np.float32(entry["strength"]) * membership
