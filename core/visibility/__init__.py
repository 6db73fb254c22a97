"""Which cells a sensor can see."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..window import Window
from .rays import mark_by_rays
from .scene import Eye, Scene
from .sweep import mark_by_sweep, new_horizons


def viewshed(scene: Scene, eye: Eye, box: Window) -> NDArray[np.bool_]:
    """The visible cells of `box`; right for targets within the eye's reach and sector."""
    if not scene.window.holds(eye.row, eye.col) or box.intersection(scene.window) != box:
        raise IndexError(f"{eye} or {box} lies outside {scene.window}")
    seen = np.zeros(box.cell_count, bool)
    if scene.whole_cells or not mark_by_sweep(scene, eye, box, seen, new_horizons()):
        mark_by_rays(scene, eye, box, seen)
    return seen.reshape(box.shape)
