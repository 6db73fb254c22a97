"""The relief with the obstacles of a drawing on it."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ....core.domain.screens import Screens
from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ...geo.grid import CellSize
from ...host.log import Log
from ..obstacles.layer import DrawnObstacle, shaped
from ..obstacles.screens import screens_of
from ..obstacles.surface import Obstacle, Obstacles
from ..obstacles.walls import Walls
from .blocks import Blocks
from .relief import Relief

# A larger window would only push out the blocks that are kept for small ones.
_SMALL_CELLS = 2**18


class Landscape:
    """`walls` is None without obstacles. A target `target_height_m` high may rise out of a DEM."""

    def __init__(
        self,
        relief: Relief,
        cell: CellSize,
        drawn: Sequence[DrawnObstacle],
        target_height_m: float,
        log: Log,
    ) -> None:
        self.relief, self.cell, self._log = relief, cell, log
        obstacles = shaped([each for each in drawn if not each.is_screen], relief.dem.grid, log)
        self.screens = [each for each in drawn if each.is_screen]
        self._screens = screens_of(self.screens, log)
        self._target_height_m, whole = target_height_m, relief.dem.grid.window
        self.has_bare_earth = relief.has_bare_earth or bool(obstacles)
        self._blocks = Blocks(lambda window: np.stack(self._read(window)), whole, (3,))
        self._obstacles, self.walls = None, None
        if obstacles:
            self._obstacles = Obstacles(obstacles, self._read_ground, whole, True, log)
            self.walls = Walls(self._obstacles, cell, self._read_nearby)

    def read_terrain(self, window: Window) -> Terrain:
        if self._obstacles is None:
            return self._terrain(*self.relief.read(window)[:2], self.screens_on(window))
        is_small = window.cell_count <= _SMALL_CELLS
        surface_m, ground_m, _ = self._blocks.read(window) if is_small else self._read(window)
        return self._terrain(surface_m, ground_m, self.screens_on(window))

    def screens_on(self, window: Window) -> Screens:
        return self._screens.shifted(-window.top, -window.left)

    def read_buried(self, window: Window) -> NDArray[np.bool_] | None:
        """The cells whose targets lie inside an obstacle. None where none is known."""
        if not self.has_bare_earth:
            return None
        is_small = window.cell_count <= _SMALL_CELLS
        return self._blocks.read(window)[2] == 1 if is_small else self._read(window)[2]

    def obstacles_near(self, window: Window) -> list[Obstacle]:
        return self._obstacles.near(window) if self._obstacles else []

    def read_taken(self, window: Window) -> NDArray[np.bool_]:
        """The cells that the drawing's own obstacles fill."""
        if self._obstacles is None:
            return np.zeros(window.shape, bool)
        return self._obstacles.filled_in(window)

    def warn_of_obstacles_on_nodata(self) -> None:
        """Of those in what has been read."""
        if self._obstacles is not None:
            self._obstacles.warn_of_missing_ground(self.relief.dem.name)

    def _read(self, window: Window) -> tuple[NDArray, NDArray, NDArray[np.bool_]]:
        """The surface, the ground, and what is buried."""
        surface_m, ground_m, _ = self.relief.read(window)
        if ground_m is None:
            ground_m, is_buried = surface_m.copy(), np.zeros(window.shape, bool)
        else:
            is_buried = self._terrain(surface_m, ground_m).buries(..., self._target_height_m)
        if self._obstacles is not None:
            is_buried |= self._obstacles.raise_in(window, ground_m, surface_m)
        return surface_m, ground_m, is_buried

    def _read_ground(self, window: Window) -> NDArray[np.float32]:
        surface_m, ground_m, _ = self.relief.read(window)
        return surface_m if ground_m is None else ground_m

    def _read_nearby(self, window: Window) -> Terrain:
        return self._terrain(*self._blocks.read(window)[:2])

    def _terrain(
        self, surface_m: NDArray, ground_m: NDArray | None, screens: Screens | None = None
    ) -> Terrain:
        return Terrain(surface_m, self.cell.width_m, self.cell.height_m, ground_m, screens=screens)
