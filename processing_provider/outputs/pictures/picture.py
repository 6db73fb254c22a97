"""A camera's picture as data: its pixels, its horizon, and where its figures stand."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.PyQt.QtGui import QColor
from scipy import ndimage

from ...geo.detail import LEVEL_COLOURS, LEVEL_OPACITIES, levels_at
from ...geo.palette import COVERED_FEATURE, OBSTACLE
from .casting import FIRST_FACE, GROUND, Sight
from .lens import Lens
from .mask import Mask, mask_of
from .shot import Served, Shot

PERSON_M = 1.8
_SKY, _GROUND, _MESH = "#dcebf7", "#f1f0ea", "#55606a"
_WALL = QColor(OBSTACLE).lighter(125)
# Above the bare earth, from where the surface is drawn as an obstacle.
_RAISED_M = 0.15
_MOST_FIGURES, _RIM_PIXELS = 40, 5
# Of a figure's height, in looking for the part of it that something hides.
_FIGURE_STEPS = 19


class Figure(NamedTuple):
    """Places in the picture. Below `lowest` it is hidden. `mark` is the point that is watched."""

    served: Served
    foot: NDArray
    head: NDArray
    lowest: NDArray
    mark: NDArray


class Picture(NamedTuple):
    """`pixels` are red, green and blue. The figures are in order from the farthest.

    The lines on the ground are `grid_m` apart.
    """

    pixels: NDArray[np.uint8]
    horizon: float | None
    figures: Sequence[Figure]
    grid_m: float
    mask: Mask | None


def take_picture(shot: Shot, width: int, most_height: int) -> Picture:
    """As large as fits in that many pixels."""
    lens = Lens(shot.sensor)
    height = max(min(round(width / lens.aspect), most_height), 2)
    shape = height, max(round(height * lens.aspect), 2)
    bearings, rises = lens.rays(shape)
    sight = Sight(bearings, rises, shape[1] + 1)
    sight.add_ground(shot.surface, shot.cell_m.min() / 2, shot.horizon_m)
    sight.add_solids(shot.solids(), shot.ground)
    part, distance_m, light, clear = sight.finished()

    colours = np.array(list(map(_rgb, (_SKY, _GROUND, _GROUND, _WALL))))
    pixels = colours[part.clip(0, FIRST_FACE)] * light[:, None]
    on_ground = np.flatnonzero(part == GROUND)
    east_m, north_m = (distance_m[on_ground] * f(bearings[on_ground]) for f in (np.sin, np.cos))
    pixels[on_ground] = _ground_colours(shot, east_m, north_m, rises[on_ground])
    grid_m = _grid_step_m(shot)
    squares = np.zeros(len(part))
    squares[on_ground] = np.floor(east_m / grid_m) + 1e4 * np.floor(north_m / grid_m)
    pixels[_edges(squares, shape) & (distance_m < shot.sensor.kind.range_m)] *= 0.9
    is_watched = np.zeros(len(part), bool)
    is_watched[on_ground] = shot.in_view(shot.is_target, east_m, north_m)
    pixels[_rim(is_watched, part != GROUND, shape)] = _rgb(COVERED_FEATURE)
    pixels[_edges(np.where(part < FIRST_FACE, 0, part), shape)] *= 0.55
    pixels += (1 - clear[:, None]) * (_rgb(_MESH) - pixels)

    nearest = sorted(shot.served, key=lambda each: math.hypot(*each.at_m[:2]))
    depths_m = distance_m.reshape(shape)
    figures = [_figure(shot, lens, each, depths_m) for each in nearest[:_MOST_FIGURES]]
    shown = [each for each in reversed(figures) if each is not None]
    image = pixels.reshape(*shape, 3).clip(0, 255).astype(np.uint8)
    return Picture(image, _horizon(shot, lens), shown, grid_m, mask_of(shot, lens, shape))


def _ground_colours(shot: Shot, east_m: NDArray, north_m: NDArray, rises: NDArray) -> NDArray:
    """Tinted as on the map, and shaded where it slopes."""
    kind, plain = shot.sensor.kind, _rgb(_GROUND)
    bands = [plain + a * (_rgb(c) - plain) for c, a in zip(LEVEL_COLOURS, LEVEL_OPACITIES)]
    tints = np.array([plain, *bands])
    flat_m = np.hypot(east_m, north_m)
    levels = levels_at(kind, flat_m, rises * flat_m + kind.target_height_m)
    colours = tints[levels]
    if shot.has_raised_surface:
        colours[rises * flat_m - shot.ground(east_m, north_m) > _RAISED_M] = _rgb(_WALL)
    return colours * shot.light_at(east_m, north_m)[:, None]


def _grid_step_m(shot: Shot) -> float:
    rough_m = shot.sensor.kind.range_m / 12
    power = 10 ** math.floor(math.log10(rough_m))
    return float(next(each * power for each in (1, 2, 5, 10) if each * power >= rough_m))


def _edges(labels: NDArray, shape: tuple[int, int]) -> NDArray[np.bool_]:
    labels, is_edge = labels.reshape(shape), np.zeros(shape, bool)
    is_edge[1:] = labels[1:] != labels[:-1]
    is_edge[:, 1:] |= labels[:, 1:] != labels[:, :-1]
    return is_edge.ravel()


def _rim(is_inside: NDArray, is_hidden: NDArray, shape: tuple[int, int]) -> NDArray[np.bool_]:
    """The pixels of an area that are near its own edge, and not just near what hides it."""
    solid = ndimage.minimum_filter((is_inside | is_hidden).reshape(shape), _RIM_PIXELS)
    return is_inside & ~solid.ravel()


def _horizon(shot: Shot, lens: Lens) -> float | None:
    """How far down the picture the lens's own level lies, if that is in it."""
    turn = math.radians(shot.sensor.azimuth_deg)
    ((_, y),) = lens.place_of(np.array([[math.sin(turn), math.cos(turn), 0.0]]))
    return float(y) if 0 <= y <= 1 else None


def _figure(shot: Shot, lens: Lens, served: Served, depths_m: NDArray) -> Figure | None:
    """None if it is behind the lens, where a view that is no picture may still reach."""
    at = served.at_m[:2, None]
    ups_m = np.append(shot.ground(*at) + np.linspace(0, PERSON_M, _FIGURE_STEPS), served.at_m[2])
    places = lens.place_of(np.column_stack([np.tile(at.T, (len(ups_m), 1)), ups_m]))
    if np.isnan(places).any():
        return None
    *body, mark = places
    size = np.array(depths_m.shape[::-1])
    cols, rows = (np.array(body) * size).clip(0, size - 1).astype(int).T
    # The ground at its own feet hides nothing.
    is_clear = depths_m[rows, cols] > 0.9 * np.hypot(*at).item() - shot.cell_m.max()
    return Figure(
        served, body[0], body[-1], body[np.argmax(is_clear) if is_clear.any() else -1], mark
    )


def _rgb(colour: str | QColor) -> NDArray[np.float32]:
    return np.array(QColor(colour).getRgb()[:3], np.float32)
