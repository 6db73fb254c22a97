"""Reads only what is within reach of the targets, where that is little of their bounding box."""

from __future__ import annotations

from typing import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ....core.runtime.memory import sparse_zeros
from ..cells.patches import PATCH_SIDE

# A smaller window is soon read whole.
_FEW_CELLS = 2**22


class Corridor:
    """`parts` do not overlap, and are all of `window` that is read. The rest is left at 0."""

    def __init__(self, window: Window, needed: Iterable[Window] | None = None) -> None:
        self.window, self.parts = window, [window]
        if needed is not None and window.cell_count > _FEW_CELLS:
            squares = {square for each in needed for square in each.aligned_squares(PATCH_SIDE)}
            parts = [part for part in map(window.intersection, sorted(squares)) if part.cell_count]
            if 2 * sum(part.cell_count for part in parts) < window.cell_count:
                self.parts = parts

    @property
    def is_whole(self) -> bool:
        return self.parts == [self.window]

    def gather(self, read: Callable[[Window], NDArray | None]) -> NDArray | None:
        """`read` gives None for every window, or for none."""
        if self.is_whole:
            return read(self.window)
        whole = None
        for part in self.parts:
            values = read(part)
            if values is None:
                return None
            whole = sparse_zeros(self.window.shape, values.dtype) if whole is None else whole
            if values.any():
                whole[part.relative_to(self.window).slices] = values
        return whole

    def terrain(self, read: Callable[[Window], Terrain]) -> Terrain:
        if self.is_whole:
            return read(self.window)
        surface_m, ground_m = (sparse_zeros(self.window.shape, np.float32) for _ in range(2))
        classes = sparse_zeros(self.window.shape, np.uint8)
        for part in self.parts:
            terrain, cells = read(part), part.relative_to(self.window).slices
            surface_m[cells] = terrain.surface_m
            if terrain.has_bare_earth:
                ground_m[cells] = terrain.ground_m
            if terrain.land_cover is not None:
                classes[cells] = terrain.land_cover
        bare_m = ground_m if terrain.has_bare_earth else None
        # Each part's terrain has all the screens, counted from its own corner.
        screens = terrain.screens.shifted(*(each.start for each in cells))
        return Terrain(
            surface_m,
            terrain.cell_width_m,
            terrain.cell_height_m,
            bare_m,
            screens=screens,
            land_cover=None if terrain.land_cover is None else classes,
        )
