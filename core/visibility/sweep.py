"""Exact viewsheds in near-linear time, for the interpolated rule.

An octant is swept outward, one column of cells at a time. Cell j of column k lies in the
direction t = j / k, and a height h there has the gradient h / k from the eye. Between two
cells the rule interpolates, so a column's gradient is piecewise linear in t. The horizon is
the upper envelope of the columns passed, and a target is visible if it is not under it.

An octant starts as one wedge, which is halved whenever it grows too wide. Each half goes on with
its part of the horizon. Wedges outside the sector or the box are never swept, and a column wholly
below a floor, a straight line under its wedge's horizon, costs one comparison a cell.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import CLEARANCE_M
from ..domain.window import Window
from ..runtime.jit import inner_kernel, kernel
from .horizon import Line, copy_between, follow, get_piece, gradient_at, line_under, put_piece
from .octant import Octant, cell_at, flat_m2_at, is_wanted, octant_of
from .scene import Eye, Scene, cell_index, rise_m

# A wedge is at most this many cells wide.
_WEDGE_CELLS = 24
# Nodata as a pit so deep that any share of it drops the surface under every line of sight.
_VOID_M = -1e8
_NO_HORIZON = -1e30


class _Wedge(NamedTuple):
    """The directions from `start` to `stop`, which `level` halvings of the octant have left."""

    level: int
    start: float
    stop: float


class _Column(NamedTuple):
    """The cells of column k that span a wedge's directions, inclusive."""

    k: int
    start: float
    stop: float
    first_j: int
    last_j: int


class _Cell(NamedTuple):
    """One of a column, from which the next follows by additions alone."""

    place: int  # in the flattened scene
    j: float
    level_m: float  # the height that is level with the eye there, on the curved Earth
    wall_m: float  # how far above that it blocks the view


@kernel
def mark_by_sweep(
    scene: Scene,
    eye: Eye,
    box: Window,
    seen: NDArray[np.bool_],
    horizons: NDArray,
    shortfalls_m: NDArray[np.float32] | None,
) -> bool:
    """Set `seen`, the flattened `box`, where a target in reach and in the sector is visible.

    Cells just outside the reach or the sector may be set too. `shortfalls_m` is told how far
    each target is under the horizon. Returns false, unfinished, if `horizons` is outgrown.
    """
    if box.top <= eye.row < box.bottom and box.left <= eye.col < box.right:
        seen[cell_index(box, eye.row, eye.col)] = True
    for number in range(8):
        octant = octant_of(scene, eye, box, number)
        if octant.last_k < 1 or octant.last_j < 0:
            continue
        depth = 0
        while _WEDGE_CELLS << depth < octant.last_k:
            depth += 1
        # Two slots take turns to hold a wedge's horizon. The next hold what each level starts from.
        slot = len(horizons) // (depth + 4)
        put_piece(horizons, 2 * slot, 1.0, (_NO_HORIZON, 0.0))
        for narrowest in range(1 << depth):
            for level in range(depth + 1):
                index, rest = divmod(narrowest, 1 << (depth - level))
                wedge = _Wedge(level, index / (1 << level), (index + 1) / (1 << level))
                if rest > 0 or not is_wanted(eye, octant, wedge.start, wedge.stop):
                    continue
                if not _sweep_wedge(scene, eye, octant, wedge, seen, shortfalls_m, horizons, slot):
                    return False
    return True


@inner_kernel
def _sweep_wedge(
    scene: Scene,
    eye: Eye,
    octant: Octant,
    wedge: _Wedge,
    seen: NDArray[np.bool_],
    shortfalls_m: NDArray[np.float32] | None,
    horizons: NDArray,
    slot: int,
) -> bool:
    level, start, stop = wedge
    columns_in_reach = eye.reach_m / math.hypot(octant.ahead_m, start * octant.aside_m)
    first_k = (_WEDGE_CELLS << level) // 2 + 1 if level else 1
    last_k = min(_WEDGE_CELLS << level, octant.last_k, int(columns_in_reach + 1e-6))
    old, new = 0, slot
    piece_count = copy_between(horizons, (level + 2) * slot, old, start, stop)
    # A horizon only rises, so an old floor remains a lower bound.
    floor, may_be_under = (_NO_HORIZON, 0.0), False
    for k in range(first_k, last_k + 1):
        column = _Column(k, start, stop, int(start * k), math.ceil(stop * k))
        if column.first_j > octant.last_j:
            break
        if may_be_under and _is_under(scene, eye, octant, column, floor):
            continue
        if 2 * (piece_count + column.last_j - column.first_j) > slot:
            return False
        piece_count, has_risen = _pass(
            scene, eye, octant, column, seen, shortfalls_m, horizons, old, new
        )
        old, new, may_be_under = new, old, shortfalls_m is None and not has_risen
        if may_be_under:
            floor = line_under(horizons, old, piece_count, start)
    copy_between(horizons, old, (level + 3) * slot, start, stop)
    return True


@inner_kernel
def _pass(
    scene: Scene,
    eye: Eye,
    octant: Octant,
    column: _Column,
    seen: NDArray[np.bool_],
    shortfalls_m: NDArray[np.float32] | None,
    horizons: NDArray,
    old: int,
    new: int,
) -> tuple[int, bool]:
    """Mark a column's targets, and write at `new` the higher of it and the horizon at `old`.

    Returns the number of pieces written, and whether any cell of the column tops the horizon.
    """
    k, per_k, written, has_risen = column.k, 1.0 / column.k, new, False
    first_mark = max(math.ceil(column.start * k), octant.first_j)
    last_mark = min(int(column.stop * k), octant.last_j) if k >= octant.first_k else -1
    t, j = column.start, column.first_j
    mark = octant.eye_mark + k * octant.mark_ahead + j * octant.mark_aside
    cell = _first_cell(scene, eye, octant, k, j)
    end, screen = get_piece(horizons, old)
    if first_mark <= j <= last_mark:
        _mark(scene, eye, cell, gradient_at(screen, t) * k, mark, seen, shortfalls_m)
    cell, wall = _next_cell(scene, octant, cell, j < octant.last_j, per_k)
    lead = gradient_at(wall, t) - gradient_at(screen, t)
    for j in range(column.first_j + 1, column.last_j + 1):
        # A step early, so that it is ready when a branch below has been guessed wrong.
        next_cell, next_wall = _next_cell(scene, octant, cell, j < octant.last_j, per_k)
        wall_end = column.stop if j == column.last_j else cell.j * per_k
        while end < wall_end:
            written, lead = follow(horizons, written, wall, screen, t, lead, end)
            if not lead > 0:
                written = put_piece(horizons, written, end, screen)
            t, old = end, old + 1
            end, screen = get_piece(horizons, old)
        written, lead = follow(horizons, written, wall, screen, t, lead, wall_end)
        if lead > 0:
            written, has_risen = put_piece(horizons, written, wall_end, wall), True
        t, mark = wall_end, mark + octant.mark_aside
        if first_mark <= j <= last_mark:
            _mark(scene, eye, cell, gradient_at(screen, t) * k, mark, seen, shortfalls_m)
        cell, wall = next_cell, next_wall
    if not lead > 0:
        written = put_piece(horizons, written, t, screen)
    return written - new, has_risen


@inner_kernel
def _first_cell(scene: Scene, eye: Eye, octant: Octant, k: int, j: int) -> _Cell:
    level_m = -rise_m(scene, eye, 0.0, flat_m2_at(octant, k, j))
    return _read(scene, cell_at(octant, k, j), float(j), level_m)


@inner_kernel
def _next_cell(
    scene: Scene, octant: Octant, cell: _Cell, is_in_box: bool, per_k: float
) -> tuple[_Cell, Line]:
    """The one further aside, and the gradient between the two. Past the box any will do."""
    level_m = cell.level_m + scene.drop_per_m2 * octant.aside_m**2 * (2 * cell.j + 1)
    after = _read(scene, cell.place + octant.cell_aside * is_in_box, cell.j + 1, level_m)
    slope = after.wall_m - cell.wall_m
    return after, ((after.wall_m - after.j * slope) * per_k, slope)


@inner_kernel
def _read(scene: Scene, place: int, j: float, level_m: float) -> _Cell:
    wall_m = scene.surface_m[np.uint64(place)] - level_m - CLEARANCE_M
    return _Cell(place, j, level_m, wall_m if wall_m > _VOID_M else _VOID_M)


@inner_kernel
def _mark(
    scene: Scene,
    eye: Eye,
    cell: _Cell,
    horizon_m: float,
    mark: int,
    seen: NDArray[np.bool_],
    shortfalls_m: NDArray[np.float32] | None,
) -> None:
    target_m = scene.ground_m[np.uint64(cell.place)] + eye.target_height_m - cell.level_m
    seen[np.uint64(mark)] = target_m >= horizon_m
    if shortfalls_m is not None:
        shortfalls_m[np.uint64(mark)] = horizon_m - target_m


@inner_kernel
def _is_under(scene: Scene, eye: Eye, octant: Octant, column: _Column, floor: Line) -> bool:
    """True only if every obstacle and target in the column is under a line."""
    nearest_m2 = flat_m2_at(octant, column.k, column.first_j)
    limit_m = floor[0] * column.k + floor[1] * column.first_j
    limit_m -= rise_m(scene, eye, eye.target_height_m, nearest_m2)
    cell = cell_at(octant, column.k, column.first_j)
    for _ in range(column.first_j, min(column.last_j, octant.last_j) + 1):
        if scene.surface_m[np.uint64(cell)] >= limit_m:
            return False
        if scene.has_bare_earth and scene.ground_m[np.uint64(cell)] >= limit_m:
            return False
        cell, limit_m = cell + octant.cell_aside, limit_m + floor[1]
    return True
