"""Which sites see a few targets, by one sweep from each target with the heights swapped.

The interpolated line of sight is the same from either end. Curvature does not change that, as it
lifts the terrain by the product of the distances to both.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.membership import Optics
from ..sensing.world import OWN, Places, World
from ..visibility import viewshed
from ..visibility.scene import Eye

TARGETS_PER_WORD = 64
# More than rounding can move a line, so that no sighting is lost.
_LIFT_M = 1e-6


def seen_from_targets(
    world: World, optics: Optics, sites: NDArray, targets: Places, monitor: Monitor
) -> NDArray[np.uint64]:
    """For each site a word, with a bit for each target that it sees from the greatest height."""
    frame, height_m = Window.around(sites["row"], sites["col"]), float(sites["height_m"].max())
    scene = world.scene
    ground_m = scene.ground_m.reshape(scene.window.shape)
    octets = np.zeros((TARGETS_PER_WORD // 8, *frame.shape), np.uint8)
    for bit, (row, col, listed) in enumerate(np.transpose(targets).tolist()):
        checkpoint(monitor, bit / TARGETS_PER_WORD)
        own_m = np.nan if listed == OWN else world.listed["height_m"][listed]
        own_m = np.nan_to_num(own_m, nan=optics.target_height_m)
        level_m = float(ground_m[row, col]) + float(own_m) + _LIFT_M
        eye = Eye(row, col, level_m, height_m, optics.reach_m, 0.0, 180.0)
        cell_sizes_m = scene.cell_width_m, scene.cell_height_m
        box = reach_window(Window.of_cell(row, col), eye.reach_m, *cell_sizes_m).intersection(frame)
        if box.cell_count:
            seen = viewshed(scene, eye, box).view(np.uint8)
            octets[bit // 8][box.relative_to(frame).slices] |= seen * np.uint8(1 << bit % 8)
    at_sites = octets[:, sites["row"] - frame.top, sites["col"] - frame.left]
    return np.ascontiguousarray(at_sites.T).view("<u8").ravel()
