"""Exact viewsheds in near-linear time, for the interpolated rule.

An octant is swept outward, one column of cells at a time. Cell j of column k lies in the
direction t = j / k, and a height h there has the gradient h / k from the eye. Between two
cells the rule interpolates, so a column's gradient is piecewise linear in t. The horizon is
the upper envelope of the columns passed, and a target is visible if it is not under it.

Octants are cut into thin wedges, each with its own horizon. Wedges outside the sector or the
box are never swept, and a column wholly under the lowest point of its wedge's horizon costs
one comparison a cell.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import inner_kernel, kernel
from ..membership import wrapped_deg
from ..terrain import CLEARANCE_M
from ..window import Window
from .scene import Eye, Scene, cell_index, rise_m, target_rise_m

# The horizon's gradient is `base + slope * t` from the last piece's end to this one's.
PIECE = np.dtype([("end", np.float64), ("base", np.float64), ("slope", np.float64)])
_HORIZON_PIECES = 2048
# A wedge is at most this many cells wide at the rim.
_WEDGE_CELLS = 24
# Nodata as a pit so deep that any share of it drops the surface under every line of sight.
_VOID_M = -1e8
_NO_HORIZON = -1e30


class _Octant(NamedTuple):
    """An eighth of the view, as steps ahead (k) and aside (j) from the eye."""

    cell_ahead: int  # moves in the flattened scene
    cell_aside: int
    mark_ahead: int  # moves in the flattened box
    mark_aside: int
    ahead_m: float
    aside_m: float
    first_k: int  # the box, inclusive
    last_k: int
    first_j: int
    last_j: int
    ahead_deg: float  # the bearing of t = 0
    turn: float  # 1 if bearings grow with t, else -1


def new_horizons() -> NDArray:
    """Scratch space for `mark_by_sweep`."""
    return np.empty(2 * _HORIZON_PIECES, PIECE)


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
                scene, eye, box, octant, start, stop, seen, horizons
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
        ahead[0], aside[0], ahead[1], aside[1], ahead_m, aside_m,
        ahead[2], ahead[3], aside[2], aside[3], ahead_deg, turn,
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
    box: Window,
    octant: _Octant,
    start: float,
    stop: float,
    seen: NDArray[np.bool_],
    horizons: NDArray,
) -> bool:
    eye_cell = cell_index(scene.window, eye.row, eye.col)
    eye_mark = cell_index(box, eye.row, eye.col)
    columns_in_reach = eye.reach_m / math.hypot(octant.ahead_m, start * octant.aside_m)
    # The two halves of `horizons` take turns to hold the horizon and to receive the next one.
    room = len(horizons) // 2
    old, new, piece_count = 0, room, 1
    _set_piece(horizons, old, stop, _NO_HORIZON, 0.0)
    lowest = _NO_HORIZON

    for k in range(1, min(octant.last_k, int(columns_in_reach + 1e-6)) + 1):
        first_j, last_j = int(start * k), math.ceil(stop * k)
        if first_j > octant.last_j:
            break
        column = eye_cell + k * octant.cell_ahead
        if _highest_m(scene, eye, octant, column, k, first_j, last_j) < lowest * k:
            continue
        if 2 * (piece_count + last_j - first_j) > room:
            return False

        # Walk the column's segments and the horizon's pieces together, keeping the higher.
        per_k = 1.0 / k
        piece, last_piece, written = old, old + piece_count - 1, new
        end, base, slope = horizons[old]["end"], horizons[old]["base"], horizons[old]["slope"]
        t, lead, last_m = start, 0.0, 0.0
        for j in range(first_j, last_j + 1):
            # No ray to a target in the box passes a cell aside of the box.
            cell = column + min(j, octant.last_j) * octant.cell_aside
            flat_m2 = (k * octant.ahead_m) ** 2 + (j * octant.aside_m) ** 2
            wall_m = rise_m(scene, eye, scene.surface_m[np.uint64(cell)], flat_m2) - CLEARANCE_M
            wall_m = wall_m if wall_m > _VOID_M else _VOID_M
            if j > first_j:
                wall_slope = wall_m - last_m
                wall_base = (wall_m - j * wall_slope) * per_k
                wall_end = stop if j == last_j else j * per_k
                if j == first_j + 1:
                    lead = wall_base - base + (wall_slope - slope) * t
                    lowest = max(wall_base + wall_slope * t, base + slope * t)
                while True:
                    next_t = min(end, wall_end)
                    next_lead = wall_base - base + (wall_slope - slope) * next_t
                    if (lead > 0) != (next_lead > 0):
                        crossing = t + (next_t - t) * lead / (lead - next_lead)
                        if lead > 0:
                            level = _set_piece(horizons, written, crossing, wall_base, wall_slope)
                        else:
                            level = _set_piece(horizons, written, crossing, base, slope)
                        lowest, written = min(lowest, level), written + 1
                    t, lead = next_t, next_lead
                    if lead > 0:
                        if t == wall_end:
                            level = _set_piece(horizons, written, t, wall_base, wall_slope)
                            lowest, written = min(lowest, level), written + 1
                    elif t == end:
                        level = _set_piece(horizons, written, t, base, slope)
                        lowest, written = min(lowest, level), written + 1
                    if t == end and piece < last_piece:
                        piece += 1
                        end = horizons[np.uint64(piece)]["end"]
                        base = horizons[np.uint64(piece)]["base"]
                        slope = horizons[np.uint64(piece)]["slope"]
                    if t == wall_end:
                        break
            last_m = wall_m
            in_wedge = start * k <= j <= stop * k
            if in_wedge and k >= octant.first_k and octant.first_j <= j <= octant.last_j:
                mark = eye_mark + k * octant.mark_ahead + j * octant.mark_aside
                target_m = target_rise_m(scene, eye, cell, flat_m2)
                seen[np.uint64(mark)] = target_m >= (base + slope * t) * k
        old, new, piece_count = new, old, written - new
    return True


@inner_kernel
def _set_piece(horizons: NDArray, index: int, end: float, base: float, slope: float) -> float:
    """Returns the gradient at the piece's end."""
    piece = horizons[np.uint64(index)]
    piece["end"], piece["base"], piece["slope"] = end, base, slope
    return base + slope * end


@inner_kernel
def _highest_m(
    scene: Scene, eye: Eye, octant: _Octant, column: int, k: int, first_j: int, last_j: int
) -> float:
    """A bound on how far any obstacle or target in part of a column is above the eye."""
    highest_m = np.float32(_VOID_M)
    for j in range(first_j, min(last_j, octant.last_j) + 1):
        cell = np.uint64(column + j * octant.cell_aside)
        if scene.surface_m[cell] > highest_m:
            highest_m = scene.surface_m[cell]
        if scene.has_bare_earth and scene.ground_m[cell] > highest_m:
            highest_m = scene.ground_m[cell]
    nearest_m2 = (k * octant.ahead_m) ** 2 + (first_j * octant.aside_m) ** 2
    return rise_m(scene, eye, float(highest_m) + eye.target_height_m, nearest_m2)
