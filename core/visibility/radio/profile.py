"""The terrain along a radio path, which is that under the interpolated line of sight."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_int, inner_kernel
from ..scene import Scene, cell_index

# A position across the line is a whole number: a cell, a share of the way to the next, and
# spare bits. Those take up the rounding of the slope on lines of up to a million cells.
_SHARE_BITS = _SPARE_BITS = 20
_WHOLE_SHARE = 1 << _SHARE_BITS


class Profile(NamedTuple):
    """Room for the points of one path. Kernels overwrite it, so each task needs its own."""

    along: NDArray[np.float32]  # the share of the way, from 0 at the first point to 1 at the last
    surface_m: NDArray[np.float32]
    ground_m: NDArray[np.float32]
    smooth_m: NDArray[np.float32]  # zeros: the same path over a smooth Earth

    @classmethod
    def for_scene(cls, scene: Scene) -> Profile:
        return cls(*np.zeros((len(cls._fields), max(scene.window.shape) + 1), np.float32))


class Path(NamedTuple):
    """Two antennas, each on a cell and at a height above the ground."""

    start_row: int
    start_col: int
    start_height_m: float
    end_row: int
    end_col: int
    end_height_m: float


@inner_kernel
def path_steps(path: Path) -> int:
    """The cells that a path advances along its longer axis."""
    return max(abs(path.end_row - path.start_row), abs(path.end_col - path.start_col))


@inner_kernel
def path_length_m(scene: Scene, path: Path) -> float:
    """On the map."""
    south_m = (path.end_row - path.start_row) * scene.cell_height_m
    east_m = (path.end_col - path.start_col) * scene.cell_width_m
    return math.sqrt(south_m**2 + east_m**2)


@inner_kernel
def trace_profile(scene: Scene, path: Path, stride: int, profile: Profile) -> int:
    """Fill `profile` for a path between two cells, without nodata. Returns its count of points.

    A `stride` of 1 takes every point. A longer one takes some of those, and more of them near
    the antennas, where a small obstacle casts a long shadow.
    """
    down, right = path.end_row - path.start_row, path.end_col - path.start_col
    width = scene.window.right - scene.window.left
    row_move, col_move = width if down > 0 else -width, 1 if right > 0 else -1
    if abs(down) >= abs(right):
        steps, sidesteps, move, side_move = abs(down), abs(right), row_move, col_move
    else:
        steps, sidesteps, move, side_move = abs(right), abs(down), col_move, row_move
    origin = cell_index(scene.window, path.start_row, path.start_col)
    slope = (sidesteps << (_SHARE_BITS + _SPARE_BITS)) // steps + 1
    per_step = np.float32(1 / steps)

    points, step = 1, 1
    while step < steps:
        across = (step * slope) >> _SPARE_BITS
        near = origin + step * move + (across >> _SHARE_BITS) * side_move
        excess = across & (_WHOLE_SHARE - 1)
        far = near + side_move if excess else near
        share = np.float32(excess) * np.float32(1 / _WHOLE_SHARE)
        surface_m = ground_m = _between(scene.surface_m, near, far, share)
        if scene.has_bare_earth:
            ground_m = _between(scene.ground_m, near, far, share)
            ground_m = surface_m if math.isnan(ground_m) else ground_m
        if not math.isnan(surface_m):
            _set_point(profile, points, np.float32(step) * per_step, surface_m, ground_m)
            points += 1
        step += 1 if stride == 1 else min(1 + (min(step, steps - step) >> 2), stride)

    start_m = scene.ground_m[np.uint64(origin)]
    end_m = scene.ground_m[np.uint64(cell_index(scene.window, path.end_row, path.end_col))]
    _set_point(profile, as_int(0), np.float32(0), start_m, start_m)
    _set_point(profile, points, np.float32(1), end_m, end_m)
    return points + 1


@inner_kernel
def _between(heights_m: NDArray[np.float32], near: int, far: int, share: np.float32) -> np.float32:
    near_m = heights_m[np.uint64(near)]
    return near_m + (heights_m[np.uint64(far)] - near_m) * share


@inner_kernel
def _set_point(
    profile: Profile, point: int, along: np.float32, surface_m: np.float32, ground_m: np.float32
) -> None:
    index = np.uint64(point)
    profile.along[index] = along
    profile.surface_m[index], profile.ground_m[index] = surface_m, ground_m
