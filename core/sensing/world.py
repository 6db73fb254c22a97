"""The terrain, the screens and the targets of one window, in the form that kernels take."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.listed import NO_LISTED
from ..domain.model import Model
from ..domain.problem import Problem
from ..domain.screens import ScreenIndex
from ..domain.targets import least_need_of
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.jit import as_float, as_int, inner_kernel
from ..visibility.scene import Scene, cell_index

# In place of an index among the listed targets: the cell's own target.
OWN = -1
_NO_NEEDS = np.empty(0, np.float32)


class World(NamedTuple):
    scene: Scene
    screens: ScreenIndex
    needs: NDArray[np.float32]  # pixels a metre, flattened; empty if no cell has a need
    listed: NDArray
    least_need: float

    @classmethod
    def of(
        cls,
        terrain: Terrain,
        model: Model,
        window: Window | None = None,
        needs: NDArray[np.float32] | None = None,
        listed: NDArray = NO_LISTED,
    ) -> World:
        """`window` is where the terrain lies among the rows and columns of sensors and targets."""
        if needs is not None and needs.shape != terrain.shape:
            raise IndexError(f"Needs of shape {needs.shape} on terrain of shape {terrain.shape}")
        scene, of_cells = Scene.of(terrain, model, window), least_need_of(needs)
        # Radio passes through screens.
        screens = terrain.screens.shifted(*scene.window[:2]).index
        return cls(
            scene,
            screens._replace(shapes=screens.shapes[:0]) if model.signal else screens,
            needs.ravel() if needs is not None and of_cells else _NO_NEEDS,
            listed,
            least_need_of(np.append(listed["need"], np.float32(of_cells))),
        )

    def places_of(self, numbers: NDArray, frame: Window) -> Places:
        """Of the targets with those numbers in `frame`."""
        rows, cols = np.divmod(numbers.astype(np.int64), frame.shape[1])
        places = Places(rows + frame.top, cols + frame.left, np.full(len(numbers), OWN))
        if len(self.listed):
            is_listed = numbers >= frame.cell_count
            places.listed[is_listed] = indices = numbers[is_listed] - frame.cell_count
            places.rows[is_listed] = self.listed["row"][indices]
            places.cols[is_listed] = self.listed["col"][indices]
        return places


def world_of(problem: Problem) -> World:
    world, targets = World.of(problem.terrain, problem.model), problem.targets
    # The problem knows its least need, which would otherwise be looked for in every cell.
    needs = targets.needs.ravel() if targets.needs is not None and targets.least_need else _NO_NEEDS
    return world._replace(needs=needs, listed=targets.listed, least_need=targets.least_need)


class Places(NamedTuple):
    """Some targets: the cell of each, and its index among the listed ones, or OWN."""

    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    listed: NDArray[np.int64]

    def only(self, kept: NDArray | slice) -> Places:
        return Places(*(values[kept] for values in self))


class Target(NamedTuple):
    """NaN is no facing, and no limit."""

    row: int
    col: int
    height_m: float
    need: float
    facing_deg: float
    max_side_deg: float
    max_down_deg: float


@inner_kernel
def target_of(world: World, usual_height_m: float, row: int, col: int, listed: int) -> Target:
    if listed == OWN:
        cell = np.uint64(cell_index(world.scene.window, row, col))
        need = as_float(world.needs[cell]) if len(world.needs) else 0.0
        return Target(as_int(row), as_int(col), usual_height_m, need, math.nan, math.nan, math.nan)
    own = world.listed[np.uint64(listed)]
    return Target(
        as_int(row),
        as_int(col),
        usual_height_m if math.isnan(own["height_m"]) else own["height_m"],
        as_float(own["need"]),
        as_float(own["facing_deg"]),
        as_float(own["max_side_deg"]),
        as_float(own["max_down_deg"]),
    )
