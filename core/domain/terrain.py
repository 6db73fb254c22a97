"""The ground that sensors stand on and the surface that blocks their view."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_positive
from .radio import Surroundings
from .screens import NO_SCREENS, Screens
from .window import Window

# Terrain blocks a line of sight where it stands more than this above it.
CLEARANCE_M = 0.001


class Terrain:
    """Heights in metres on a grid whose first row is the northernmost. NaN is nodata.

    `surface_m` blocks the view. Sensors and targets stand on `ground_m`, which is the
    surface itself unless bare earth is given. `screens` dim a view without being part of the
    surface. `land_cover` has the `Surroundings` of each cell, for radio, and 0 for the model's.
    """

    def __init__(
        self,
        surface_m: ArrayLike,
        cell_width_m: float = 1.0,
        cell_height_m: float = 1.0,
        ground_m: ArrayLike | None = None,
        *,
        screens: Screens | None = None,
        land_cover: ArrayLike | None = None,
    ) -> None:
        require_positive("The cell width", cell_width_m)
        require_positive("The cell height", cell_height_m)
        self.cell_width_m = float(cell_width_m)
        self.cell_height_m = float(cell_height_m)
        self.surface_m = as_grid(surface_m, "surface")
        self.ground_m = (
            self.surface_m if ground_m is None else as_grid(ground_m, "ground", self.shape)
        )
        self.screens = screens or NO_SCREENS
        self.land_cover = None if land_cover is None else _as_classes(land_cover, self.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.surface_m.shape

    @property
    def window(self) -> Window:
        return Window.of_shape(self.shape)

    @property
    def has_bare_earth(self) -> bool:
        return self.ground_m is not self.surface_m

    def crop(self, window: Window) -> Terrain:
        if window == self.window:
            return self
        ground_m = self.ground_m[window.slices] if self.has_bare_earth else None
        surface_m = self.surface_m[window.slices]
        return Terrain(
            surface_m,
            self.cell_width_m,
            self.cell_height_m,
            ground_m,
            screens=self.screens.shifted(-window.top, -window.left),
            land_cover=None if self.land_cover is None else self.land_cover[window.slices],
        )

    def has_height(self, cells: Any) -> NDArray[np.bool_]:
        """Whether a sensor can stand on `cells`, which is any NumPy index."""
        return np.isfinite(self.surface_m[cells]) & np.isfinite(self.ground_m[cells])

    def buries(self, cells: Any, height_m: ArrayLike) -> NDArray[np.bool_]:
        """Whether a sensor at that height above `cells` is inside an obstacle."""
        return self.surface_m[cells] - self.ground_m[cells] - CLEARANCE_M > np.asarray(height_m)

    def slopes_deg(self, rows: NDArray, cols: NDArray) -> NDArray[np.float64]:
        """Of the ground, by Horn's method. Past an edge or a void it goes on as it ran."""
        down, right = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
        around = rows + down, cols + right
        inside = (each.clip(0, size - 1) for each, size in zip(around, self.shape))
        heights_m = np.where(self.window.holds_each(*around), self.ground_m[tuple(inside)], np.nan)
        rises_m = heights_m.astype(float) - heights_m[4]
        rises_m = np.nan_to_num(np.where(np.isnan(rises_m), -rises_m[::-1], rises_m))
        south = (rises_m * down * (2 - abs(right))).sum(axis=0) / (8 * self.cell_height_m)
        east = (rises_m * right * (2 - abs(down))).sum(axis=0) / (8 * self.cell_width_m)
        return np.degrees(np.arctan(np.hypot(south, east)))


def reach_window(
    window: Window, reach_m: float, cell_width_m: float, cell_height_m: float
) -> Window:
    """`window`, grown by all that lies within a horizontal distance of it."""
    return window.padded(
        math.floor(reach_m / cell_height_m + 1e-9), math.floor(reach_m / cell_width_m + 1e-9)
    )


def as_grid(
    values: ArrayLike, name: str, shape: tuple[int, ...] | None = None
) -> NDArray[np.float32]:
    """`values` in the one array type that the kernels are compiled for. Masked cells are NaN."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(np.ma.asarray(values, np.float32), np.nan)
    grid = np.require(values, np.float32, ["C", "W", "E"])
    if grid.ndim != 2 or grid.size == 0:
        raise InputError(f"The {name} array has shape {grid.shape}. Give a 2-D grid of cells.")
    if shape is not None and grid.shape != shape:
        raise InputError(f"The {name} array has shape {grid.shape}. Give the surface's, {shape}.")
    if np.isinf(grid).any():
        raise InputError(f"The {name} array holds infinite values. Mark nodata with NaN.")
    return grid


def _as_classes(values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    given = np.asarray(values)
    if given.shape != shape:
        raise InputError(f"The land cover has shape {given.shape}. Give the surface's, {shape}.")
    if not 0 <= given.min() <= given.max() <= max(Surroundings):
        raise InputError(f"The land cover must hold classes from 0 to {max(Surroundings):d}.")
    return np.require(given, np.uint8, ["C", "W", "E"])
