"""Line of sight, one ray to each target, under either rule."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import inner_kernel, kernel
from .scene import Eye, Scene, cell_index, is_in_sector, offset_m, rise_m, target_rise_m

CLEAR = 0


@inner_kernel
def blocking_step(scene: Scene, eye: Eye, row: int, col: int, target_m: float, hint: int) -> int:
    """A step at which terrain blocks the line to a target `target_m` above the eye, or CLEAR.

    Steps count along the line's longer axis. The walk starts at `hint` and wraps round:
    what hid a neighbouring target most likely hides this one too.
    """
    down, right = row - eye.row, col - eye.col
    width = scene.window.right - scene.window.left
    row_move, col_move = width if down > 0 else -width, 1 if right > 0 else -1
    if abs(down) >= abs(right):
        steps, sidesteps, move, side_move = abs(down), abs(right), row_move, col_move
        step_m, side_m = scene.cell_height_m, scene.cell_width_m
    else:
        steps, sidesteps, move, side_move = abs(right), abs(down), col_move, row_move
        step_m, side_m = scene.cell_width_m, scene.cell_height_m
    if steps < 2:
        return CLEAR
    origin = cell_index(scene.window, eye.row, eye.col)
    per_step, per_length2 = 1.0 / steps, 1.0 / (steps * steps + sidesteps * sidesteps)

    # At each step the line passes `excess / steps` of the way from cell `side` to `side + 1`.
    step = hint if 0 < hint < steps else 1
    side = step * sidesteps // steps
    excess = step * sidesteps - side * steps
    for _ in range(steps - 1):
        cell = origin + step * move + side * side_move
        ahead_m2 = (step * step_m) ** 2
        near_m = rise_m(
            scene, eye, scene.surface_m[np.uint64(cell)], ahead_m2 + (side * side_m) ** 2
        )
        far_m = near_m
        if excess > 0:
            height_m = scene.surface_m[np.uint64(cell + side_move)]
            far_m = rise_m(scene, eye, height_m, ahead_m2 + ((side + 1) * side_m) ** 2)
        # Nodata is NaN, for which every comparison is false: it blocks nothing.
        if scene.whole_cells:
            along = (step * steps + side * sidesteps) * per_length2
            crosses_near = 2 * excess < steps + sidesteps
            crosses_far = 2 * (steps - excess) < steps + sidesteps
            hits_near = near_m > target_m * along + CLEARANCE_M
            hits_far = far_m > target_m * (along + sidesteps * per_length2) + CLEARANCE_M
            if (crosses_near & hits_near) | (crosses_far & hits_far):
                return step
        elif near_m + (far_m - near_m) * excess * per_step > (
            target_m * step * per_step + CLEARANCE_M
        ):
            return step
        if step == steps - 1:
            step, side, excess = 0, 0, 0
        step += 1
        excess += sidesteps
        carry = excess >= steps
        side += carry
        excess -= steps * carry
    return CLEAR


@kernel
def mark_by_rays(scene: Scene, eye: Eye, box: Window, seen: NDArray[np.bool_]) -> None:
    """Set `seen`, the flattened `box`, where a target in reach and in the sector is visible."""
    hint = CLEAR
    for row in range(box.top, box.bottom):
        for col in range(box.left, box.right):
            if not is_in_sector(scene, eye, row, col):
                continue
            east_m, north_m = offset_m(scene, eye, row, col)
            flat_m2 = east_m**2 + north_m**2
            target_m = target_rise_m(scene, eye, cell_index(scene.window, row, col), flat_m2)
            if not math.isnan(target_m):
                step = blocking_step(scene, eye, row, col, target_m, hint)
                seen[cell_index(box, row, col)] = step == CLEAR
                hint = step or hint


@kernel
def measure_by_rays(scene: Scene, eye: Eye, box: Window, shortfalls_m: NDArray[np.float32]) -> None:
    """Find how much higher each target in reach and in the sector must be, by bisection."""
    for row in range(box.top, box.bottom):
        for col in range(box.left, box.right):
            if not is_in_sector(scene, eye, row, col):
                continue
            east_m, north_m = offset_m(scene, eye, row, col)
            cell = cell_index(scene.window, row, col)
            target_m = target_rise_m(scene, eye, cell, east_m**2 + north_m**2)
            hidden_m, clear_m, tried_m, hint = 0.0, math.inf, 0.0, CLEAR
            while clear_m > hidden_m * (1 + 1e-7) + CLEARANCE_M:
                step = blocking_step(scene, eye, row, col, target_m + tried_m, hint)
                if step == CLEAR:
                    clear_m = tried_m
                else:
                    hidden_m, hint = tried_m, step
                tried_m = min(2 * hidden_m + 1, (hidden_m + clear_m) / 2)
            shortfalls_m[cell_index(box, row, col)] = clear_m
