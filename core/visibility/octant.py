"""An eighth of the view, in which a sweep steps ahead and aside whichever way it lies."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..domain.window import Window
from ..runtime.jit import inner_kernel
from .scene import Eye, Scene, cell_index, wrapped_deg


class Octant(NamedTuple):
    """Cells are k steps ahead of the eye and j aside, in the direction t = j / k."""

    eye_cell: int  # the start and the moves in the flattened scene
    cell_ahead: int
    cell_aside: int
    eye_mark: int  # the same in the flattened box
    mark_ahead: int
    mark_aside: int
    ahead_m: float
    aside_m: float
    first_k: int  # the box, inclusive
    last_k: int
    first_j: int
    last_j: int
    ahead_deg: float  # the bearing of t = 0
    turn: float  # 1 if bearings grow with t, else -1


@inner_kernel
def octant_of(scene: Scene, eye: Eye, box: Window, number: int) -> Octant:
    south, east = 1 if number & 1 else -1, 1 if number & 2 else -1
    top, bottom = (box.top - eye.row) * south, (box.bottom - 1 - eye.row) * south
    left, right = (box.left - eye.col) * east, (box.right - 1 - eye.col) * east
    cell_down = south * (scene.window.right - scene.window.left)
    rows = (cell_down, south * (box.right - box.left), min(top, bottom), max(top, bottom))
    cols = (east, east, min(left, right), max(left, right))
    if number & 4:
        ahead, ahead_m, aside, aside_m = rows, scene.cell_height_m, cols, scene.cell_width_m
        ahead_deg, turn = 90.0 + 90.0 * south, -1.0 * south * east
    else:
        ahead, ahead_m, aside, aside_m = cols, scene.cell_width_m, rows, scene.cell_height_m
        ahead_deg, turn = 90.0 * east, 1.0 * south * east
    return Octant(
        cell_index(scene.window, eye.row, eye.col), ahead[0], aside[0],
        cell_index(box, eye.row, eye.col), ahead[1], aside[1],
        ahead_m, aside_m, ahead[2], ahead[3], aside[2], aside[3], ahead_deg, turn,
    )  # fmt: skip


@inner_kernel
def is_wanted(eye: Eye, octant: Octant, start: float, stop: float) -> bool:
    """Whether the wedge between two directions meets both the box and the sector."""
    if stop * octant.last_k < octant.first_j or start * octant.first_k > octant.last_j:
        return False
    start_deg = math.degrees(math.atan(start * octant.aside_m / octant.ahead_m))
    stop_deg = math.degrees(math.atan(stop * octant.aside_m / octant.ahead_m))
    middle_deg = octant.ahead_deg + octant.turn * (start_deg + stop_deg) / 2
    return abs(wrapped_deg(middle_deg - eye.azimuth_deg)) <= (
        eye.span_deg + (stop_deg - start_deg) / 2 + 1e-6
    )


@inner_kernel
def cell_at(octant: Octant, k: int, j: int) -> int:
    """No ray to a target in the box passes aside of the box, so any cell will do there."""
    return octant.eye_cell + k * octant.cell_ahead + min(j, octant.last_j) * octant.cell_aside


@inner_kernel
def flat_m2_at(octant: Octant, k: int, j: int) -> float:
    return (k * octant.ahead_m) ** 2 + (j * octant.aside_m) ** 2
