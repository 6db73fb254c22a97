"""How much of a line of sight gets through the screens, by their own shapes.

Positions are rows and columns on the screens' grid, and t is the share of the way to the target.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..domain.screens import ScreenIndex
from ..runtime.jit import as_int, inner_kernel, kernel
from .scene import Eye, Scene, cell_index, rise_m


class _Line(NamedTuple):
    row: float
    col: float
    down: float
    right: float
    up_m: float
    flat_m2: float


@kernel
def transmission(
    scene: Scene, screens: ScreenIndex, eye: Eye, row: int, col: int, up_m: float
) -> float:
    """The share that gets to a target on that cell, `up_m` above the eye."""
    down, right = float(row - eye.row), float(col - eye.col)
    flat_m2 = (down * scene.cell_height_m) ** 2 + (right * scene.cell_width_m) ** 2
    start_row, start_col = eye.row + 0.5 - screens.top, eye.col + 0.5 - screens.left
    line, side = _Line(start_row, start_col, down, right, up_m, flat_m2), screens.side
    through, first_row = 1.0, max(math.floor(min(start_row, start_row + down) / side), 0)
    last_row = min(math.floor(max(start_row, start_row + down) / side), screens.rows - 1)
    # Squares are met row by row. A screen is tested in the first of its own, and so once.
    before_first, before_last = 0, -1
    for square_row in range(first_row, last_row + 1):
        near, far = 0.0, 1.0
        if down != 0:
            near = min(max((square_row * side - start_row) / down, 0.0), 1.0)
            far = min(max(((square_row + 1) * side - start_row) / down, 0.0), 1.0)
        first = max(math.floor((start_col + min(near * right, far * right)) / side), 0)
        last = math.floor((start_col + max(near * right, far * right)) / side)
        last = min(last, screens.cols - 1)
        for square_col in range(first, last + 1):
            square = square_row * screens.cols + square_col
            for member in range(screens.members[square], screens.members[square + 1]):
                shape = screens.shapes[screens.members[member]]
                left, top = int(shape["left"] // side), int(shape["top"] // side)
                was_met = top < square_row and max(left, before_first) <= min(
                    int(shape["right"] // side), before_last
                )
                if not was_met and square_col == max(left, first) and _may_cross(line, shape):
                    through *= 1.0 - _stopped(scene, screens, eye, line, shape)
        if through == 0:
            break
        before_first, before_last = first, last
    return through


@inner_kernel
def _may_cross(line: _Line, box: np.void) -> bool:
    """Whether the line, drawn on both ways, passes through the box."""
    down, right = box["bottom"] - box["top"], box["right"] - box["left"]
    aside = _aside(line, box["top"] + down / 2, box["left"] + right / 2)
    return abs(aside) <= (abs(down * line.right) + abs(right * line.down)) / 2 + 1e-9


@inner_kernel
def _aside(line: _Line, row: float, col: float) -> float:
    return (row - line.row) * line.right - (col - line.col) * line.down


@inner_kernel
def _stopped(scene: Scene, screens: ScreenIndex, eye: Eye, line: _Line, shape: np.void) -> float:
    """The share that one screen stops."""
    # Straight down there is no direction on the map, and any will tell what lies inside.
    is_plumb = line.flat_m2 == 0
    probe = _Line(line.row, line.col, line.down, line.right + is_plumb, 0.0, 0.0)
    most, behind, beyond, ends_above = 0.0, as_int(0), as_int(0), as_int(0)
    for run in screens.runs[shape["first"] : shape["stop"]]:
        for edge in range(run["first"], run["stop"] if _may_cross(probe, run) else 0):
            row, col = screens.edges[edge, 0], screens.edges[edge, 1]
            down, right = screens.edges[edge, 2] - row, screens.edges[edge, 3] - col
            start = _aside(probe, row, col)
            end = _aside(probe, screens.edges[edge, 2], screens.edges[edge, 3])
            if (start > 0) == (end > 0):
                continue
            t = ((row - line.row) * right - (col - line.col) * down) / (start - end)
            if t < 0 or t > 1 or is_plumb:
                behind, beyond = behind + (t < 0), beyond + (t >= 0)
                continue
            level = _level(scene, eye, line, shape, t)
            ends_above += level > 0
            if level == 0:
                length_m = math.hypot(down * scene.cell_height_m, right * scene.cell_width_m)
                across_m2 = abs(end - start) * scene.cell_height_m * scene.cell_width_m
                cosine = across_m2 / (length_m * math.sqrt(line.flat_m2))
                most = max(most, shape["opacity"] / (1.0 if shape["is_area"] else cosine))
    if not shape["is_area"]:
        return min(most, 1.0) if most > 0 and not _is_at_an_end(screens, line, shape) else 0.0
    # Each stretch inside the area has two ends. One above and one below, it passes through.
    for t, crossings in ((0.0, behind), (1.0, beyond)):
        if crossings % 2:
            level = _level(scene, eye, line, shape, t)
            most, ends_above = max(most, 1.0 if level == 0 else 0.0), ends_above + (level > 0)
    return shape["opacity"] if most > 0 or ends_above % 2 else 0.0


@inner_kernel
def _level(scene: Scene, eye: Eye, line: _Line, shape: np.void, t: float) -> int:
    """1 where the line is above the screen, -1 below it, and else 0."""
    row, col = eye.row + math.floor(t * line.down + 0.5), eye.col + math.floor(t * line.right + 0.5)
    ground_m = scene.ground_m[cell_index(scene.window, row, col)]
    height_m = t * line.up_m - rise_m(scene, eye, ground_m, t * t * line.flat_m2)
    return as_int(height_m > shape["top_m"]) - as_int(height_m < shape["base_m"])


@inner_kernel
def _is_at_an_end(screens: ScreenIndex, line: _Line, shape: np.void) -> bool:
    """Whether a fence passes within a cell of the sensor or of the target."""
    for t in (0.0, 1.0):
        row, col = line.row + t * line.down, line.col + t * line.right
        for run in screens.runs[shape["first"] : shape["stop"]]:
            off = max(run["top"] - row, row - run["bottom"], run["left"] - col, col - run["right"])
            for edge in range(run["first"], run["stop"] if off <= 1 else 0):
                to_row, to_col = row - screens.edges[edge, 0], col - screens.edges[edge, 1]
                down = screens.edges[edge, 2] - screens.edges[edge, 0]
                right = screens.edges[edge, 3] - screens.edges[edge, 1]
                share = min(max((to_row * down + to_col * right) / (down**2 + right**2), 0.0), 1.0)
                if (to_row - share * down) ** 2 + (to_col - share * right) ** 2 <= 1 + 1e-9:
                    return True
    return False
