"""Exact viewsheds in near-linear time, for the interpolated rule.

An octant is swept outward, one column of cells at a time. Cell j of column k lies in the
direction t = j / k, and a height h there has the gradient h / k from the eye. Between two
cells the rule interpolates, so a column's gradient is piecewise linear in t. The horizon is
the upper envelope of the columns passed, and a target is visible if it is not under it.

Octants are cut into thin wedges, each with its own horizon. Wedges outside the sector or the
box are never swept, and a column wholly below a floor, a straight line under its wedge's
horizon, costs one comparison a cell.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import inner_kernel, kernel
from .horizon import Line, follow, get_piece, gradient_at, line_under, put_piece
from .scene import Eye, Scene, cell_index, rise_m, target_rise_m, wrapped_deg

# A wedge is at most this many cells wide at the rim.
_WEDGE_CELLS = 32
# Nodata as a pit so deep that any share of it drops the surface under every line of sight.
_VOID_M = -1e8
_NO_HORIZON = -1e30


class _Octant(NamedTuple):
    """An eighth of the view, as steps ahead (k) and aside (j) from the eye."""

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


class _Column(NamedTuple):
    """The cells of column k that span a wedge's directions, inclusive."""

    k: int
    start: float
    stop: float
    first_j: int
    last_j: int


@kernel
def mark_by_sweep(
    scene: Scene, eye: Eye, box: Window, seen: NDArray[np.bool_], horizons: NDArray
) -> bool:
    """Set `seen`, the flattened `box`, where a target in reach and in the sector is visible.

    Cells just outside the reach or the sector may be set too. Returns false, with `seen`
    unfinished, if a horizon outgrew `horizons`.
    """
    if box.top <= eye.row < box.bottom and box.left <= eye.col < box.right:
        seen[cell_index(box, eye.row, eye.col)] = True
    for number in range(8):
        octant = _octant(scene, eye, box, number)
        if octant.last_k < 1 or octant.last_j < 0:
            continue
        wedges = 1  # a power of two, so that the wedges' edges are exact
        while wedges * _WEDGE_CELLS < octant.last_k:
            wedges *= 2
        for wedge in range(wedges):
            start, stop = wedge / wedges, (wedge + 1) / wedges
            if _is_wanted(eye, octant, start, stop) and not _sweep_wedge(
                scene, eye, octant, start, stop, seen, horizons
            ):
                return False
    return True


@inner_kernel
def _octant(scene: Scene, eye: Eye, box: Window, number: int) -> _Octant:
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
    return _Octant(
        cell_index(scene.window, eye.row, eye.col), ahead[0], aside[0],
        cell_index(box, eye.row, eye.col), ahead[1], aside[1],
        ahead_m, aside_m, ahead[2], ahead[3], aside[2], aside[3], ahead_deg, turn,
    )  # fmt: skip


@inner_kernel
def _is_wanted(eye: Eye, octant: _Octant, start: float, stop: float) -> bool:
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
def _sweep_wedge(
    scene: Scene,
    eye: Eye,
    octant: _Octant,
    start: float,
    stop: float,
    seen: NDArray[np.bool_],
    horizons: NDArray,
) -> bool:
    columns_in_reach = eye.reach_m / math.hypot(octant.ahead_m, start * octant.aside_m)
    room = len(horizons) // 2
    old, new = 0, room
    piece_count = put_piece(horizons, old, stop, (_NO_HORIZON, 0.0))
    # A horizon only rises, so an old floor remains a lower bound.
    floor, ends_on_top = (_NO_HORIZON, 0.0), True
    for k in range(1, min(octant.last_k, int(columns_in_reach + 1e-6)) + 1):
        column = _Column(k, start, stop, int(start * k), math.ceil(stop * k))
        if column.first_j > octant.last_j:
            break
        if not ends_on_top and _is_under(scene, eye, octant, column, floor):
            continue
        if 2 * (piece_count + column.last_j - column.first_j) > room:
            return False
        piece_count, ends_on_top = _pass(scene, eye, octant, column, seen, horizons, old, new)
        old, new = new, old
        if not ends_on_top:
            floor = line_under(horizons, old, piece_count, start)
    return True


@inner_kernel
def _pass(
    scene: Scene,
    eye: Eye,
    octant: _Octant,
    column: _Column,
    seen: NDArray[np.bool_],
    horizons: NDArray,
    old: int,
    new: int,
) -> tuple[int, bool]:
    """Mark a column's targets, and write at `new` the higher of it and the horizon at `old`.

    Returns the number of pieces written, and whether the last of them is the column's.
    """
    k, per_k, written = column.k, 1.0 / column.k, new
    first_mark = max(math.ceil(column.start * k), octant.first_j)
    last_mark = min(int(column.stop * k), octant.last_j) if k >= octant.first_k else -1
    end, screen = get_piece(horizons, old)
    t, lead, last_m = column.start, 0.0, 0.0
    for j in range(column.first_j, column.last_j + 1):
        cell, flat_m2 = _cell(octant, k, j), _flat_m2(octant, k, j)
        wall_m = rise_m(scene, eye, scene.surface_m[np.uint64(cell)], flat_m2) - CLEARANCE_M
        wall_m = wall_m if wall_m > _VOID_M else _VOID_M
        if j > column.first_j:
            wall = (wall_m - j * (wall_m - last_m)) * per_k, wall_m - last_m
            wall_end = column.stop if j == column.last_j else j * per_k
            if j == column.first_j + 1:
                lead = gradient_at(wall, t) - gradient_at(screen, t)
            while end < wall_end:
                written, lead = follow(horizons, written, wall, screen, t, lead, end)
                if not lead > 0:
                    written = put_piece(horizons, written, end, screen)
                t, old = end, old + 1
                end, screen = get_piece(horizons, old)
            written, lead = follow(horizons, written, wall, screen, t, lead, wall_end)
            if lead > 0:
                written = put_piece(horizons, written, wall_end, wall)
            t = wall_end
        last_m = wall_m
        if first_mark <= j <= last_mark:
            mark = octant.eye_mark + k * octant.mark_ahead + j * octant.mark_aside
            target_m = target_rise_m(scene, eye, cell, flat_m2)
            seen[np.uint64(mark)] = target_m >= gradient_at(screen, t) * k
    if not lead > 0:
        written = put_piece(horizons, written, t, screen)
    return written - new, lead > 0


@inner_kernel
def _is_under(scene: Scene, eye: Eye, octant: _Octant, column: _Column, floor: Line) -> bool:
    """True only if every obstacle and target in the column is under a line."""
    nearest_m2 = _flat_m2(octant, column.k, column.first_j)
    limit_m = floor[0] * column.k - rise_m(scene, eye, eye.target_height_m, nearest_m2)
    for j in range(column.first_j, min(column.last_j, octant.last_j) + 1):
        cell, own_limit_m = np.uint64(_cell(octant, column.k, j)), limit_m + floor[1] * j
        if scene.surface_m[cell] >= own_limit_m:
            return False
        if scene.has_bare_earth and scene.ground_m[cell] >= own_limit_m:
            return False
    return True


@inner_kernel
def _cell(octant: _Octant, k: int, j: int) -> int:
    """No ray to a target in the box passes aside of the box, so any cell will do there."""
    return octant.eye_cell + k * octant.cell_ahead + min(j, octant.last_j) * octant.cell_aside


@inner_kernel
def _flat_m2(octant: _Octant, k: int, j: int) -> float:
    return (k * octant.ahead_m) ** 2 + (j * octant.aside_m) ** 2
