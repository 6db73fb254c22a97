"""Which cells a sensor can see."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..domain.model import LineOfSight, Model
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.monitor import Monitor
from .horizon import new_horizons
from .rays import mark_by_rays, measure_by_rays
from .scene import Eye, Scene
from .sweep import mark_by_sweep

_LONG_RANGE_CELLS = 150


def viewshed(scene: Scene, eye: Eye, box: Window) -> NDArray[np.bool_]:
    """The visible cells of `box`; right for targets within the eye's reach and sector."""
    seen = _unmarked(scene, eye, box)
    if scene.whole_cells or not mark_by_sweep(scene, eye, box, seen, new_horizons(), None):
        mark_by_rays(scene, eye, box, seen)
    return seen.reshape(box.shape)


def shortfalls_m(scene: Scene, eye: Eye, box: Window) -> NDArray[np.float32]:
    """How much higher each target of `box` would have to be to be visible, or 0.

    It is right for targets within the eye's reach and sector.
    """
    seen, found_m = _unmarked(scene, eye, box), np.zeros(box.cell_count, np.float32)
    if scene.whole_cells or not mark_by_sweep(scene, eye, box, seen, new_horizons(), found_m):
        measure_by_rays(scene, eye, box, found_m)
    return found_m.clip(0).reshape(box.shape)


def _unmarked(scene: Scene, eye: Eye, box: Window) -> NDArray[np.bool_]:
    if not scene.window.holds(eye.row, eye.col) or box.intersection(scene.window) != box:
        raise IndexError(f"{eye} or {box} lies outside {scene.window}")
    return np.zeros(box.cell_count, bool)


def warn_of_slow_rule(
    model: Model, range_m: float, terrain: Terrain, area: Window, monitor: Monitor
) -> None:
    if model.signal is not None:
        return
    range_cells = min(range_m / min(terrain.cell_width_m, terrain.cell_height_m), max(area.shape))
    if model.line_of_sight == LineOfSight.WHOLE_CELLS and range_cells > _LONG_RANGE_CELLS:
        monitor.warn(
            f"The whole-cell line of sight follows every ray, which is slow at a range of "
            f"{range_cells:,.0f} cells. The interpolated line of sight is many times faster."
        )
