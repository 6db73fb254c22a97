"""What a line of sight needs, in the form that kernels take."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.model import LineOfSight, Model
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.jit import inner_kernel


class Scene(NamedTuple):
    """The heights of one window, flattened so that any direction is a constant step."""

    surface_m: NDArray[np.float32]
    ground_m: NDArray[np.float32]
    has_bare_earth: bool
    window: Window
    cell_width_m: float
    cell_height_m: float
    drop_per_m2: float
    whole_cells: bool
    # For radio: the class of each cell, if any has its own, and what the model adds.
    land_cover: NDArray[np.uint8]
    surroundings: int
    offset_db: float

    @classmethod
    def of(cls, terrain: Terrain, model: Model, window: Window | None = None) -> Scene:
        """`window` is where the terrain lies among the sensors' rows and columns."""
        return cls(
            terrain.surface_m.ravel(),
            terrain.ground_m.ravel(),
            terrain.has_bare_earth,
            Window(*map(int, window or terrain.window)),
            terrain.cell_width_m,
            terrain.cell_height_m,
            float(model.drop_per_m2),
            bool(model.line_of_sight == LineOfSight.WHOLE_CELLS),
            np.empty(0, np.uint8) if terrain.land_cover is None else terrain.land_cover.ravel(),
            int(model.propagation.surroundings),
            float(model.propagation.offset_db),
        )


class Eye(NamedTuple):
    """Where lines of sight start, and how they end."""

    row: int
    col: int
    level_m: float  # ground plus sensor height
    target_height_m: float
    reach_m: float
    # Only bearings within `span_deg` of `azimuth_deg` are wanted.
    azimuth_deg: float
    span_deg: float


@inner_kernel
def cell_index(window: Window, row: int, col: int) -> int:
    """Where a cell lies in the flattened window."""
    return (row - window.top) * (window.right - window.left) + col - window.left


@inner_kernel
def offset_m(scene: Scene, eye: Eye, row: int, col: int) -> tuple[float, float]:
    """How far east and north of the eye a cell lies."""
    return (col - eye.col) * scene.cell_width_m, (eye.row - row) * scene.cell_height_m


@inner_kernel
def is_in_sector(scene: Scene, eye: Eye, row: int, col: int) -> bool:
    """Whether a cell is within the eye's reach, at a bearing that is wanted."""
    east_m, north_m = offset_m(scene, eye, row, col)
    flat_m, azimuth = math.sqrt(east_m**2 + north_m**2), math.radians(eye.azimuth_deg)
    ahead_m = east_m * math.sin(azimuth) + north_m * math.cos(azimuth)
    # The margin keeps bearings on the sector's edge.
    least_cosine = math.cos(math.radians(eye.span_deg)) - 1e-9
    return flat_m <= eye.reach_m and ahead_m >= flat_m * least_cosine


@inner_kernel
def rise_m(scene: Scene, eye: Eye, height_m: float, flat_m2: float) -> float:
    """How far a height at that squared distance is above the eye, on the curved Earth."""
    return height_m - eye.level_m - scene.drop_per_m2 * flat_m2


@inner_kernel
def target_rise_m(scene: Scene, eye: Eye, cell: int, flat_m2: float) -> float:
    """How far the target on a cell is above the eye; NaN on nodata."""
    return rise_m(scene, eye, scene.ground_m[np.uint64(cell)] + eye.target_height_m, flat_m2)


@inner_kernel
def wrapped_deg(angle_deg: float) -> float:
    """The same direction in [-180, 180)."""
    return angle_deg - 360.0 * math.floor((angle_deg + 180.0) / 360.0)
