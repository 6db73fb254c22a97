"""Raises obstacles out of the ground, a window at a time."""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ....core.runtime.monitor import Monitor
from ...host.log import Log, listed
from ...translation import tr
from .shape import ObstacleShape


class Obstacle(NamedTuple):
    shape: ObstacleShape
    height_m: float
    label: str


class Obstacles:
    """A flat roof lies its height above the mean ground along its outline.

    The outline, and not the inside, as bare-earth rasters often have voids under buildings.
    Other obstacles follow the ground. Where they overlap the highest counts, and none digs in.
    """

    def __init__(
        self,
        obstacles: Sequence[Obstacle],
        read_ground: Callable[[Window], NDArray[np.float32]],
        within: Window,
        flat_roofs: bool,
        log: Log,
    ) -> None:
        self._all, self._read_ground, self._within = obstacles, read_ground, within
        self._flat_roofs, self._log = flat_roofs, log
        self._bounds = np.array([obstacle.shape.window for obstacle in obstacles])
        self._bases_m: dict[int, float] = {}
        self._is_met, self._has_ground = np.zeros((2, len(obstacles)), bool)

    def __len__(self) -> int:
        return len(self._all)

    def near(self, window: Window) -> list[Obstacle]:
        return [self._all[index] for index in np.flatnonzero(window.overlaps(self._bounds))]

    def filled_in(self, window: Window) -> NDArray[np.bool_]:
        taken, on_dem = np.zeros(window.shape, bool), window.intersection(self._within)
        for patch in (patch for each in self.near(on_dem) for patch in each.shape.filled(on_dem)):
            cells, filled = patch.part_in(window)
            taken[cells] |= filled
        return taken

    def raise_in(
        self, window: Window, ground_m: NDArray, surface_m: NDArray, progress: Monitor | None = None
    ) -> NDArray[np.bool_]:
        """Raise `surface_m`, which lies on `window`, and return which cells hold an obstacle."""
        taken, on_dem = np.zeros(window.shape, bool), window.intersection(self._within)
        indexes = np.flatnonzero(on_dem.overlaps(self._bounds))
        for done, index in enumerate(indexes):
            if progress is not None:
                progress.report(done / len(indexes))
            shape, height_m, _ = self._all[index]
            for patch in shape.filled(on_dem):
                self._log.stop_if_cancelled()
                cells, filled = patch.part_in(window)
                is_flat = self._flat_roofs and shape.is_polygon
                base_m = self._base_m(index) if is_flat else ground_m[cells][filled]
                surface_m[cells][filled] = np.fmax(surface_m[cells][filled], base_m + height_m)
                taken[cells] |= filled
                self._is_met[index] = True
                self._has_ground[index] |= np.isfinite(base_m).any()
        return taken

    def without_ground(self) -> list[Obstacle]:
        """Those met so far that stand wholly on nodata, and so were not raised."""
        return [self._all[index] for index in np.flatnonzero(self._is_met & ~self._has_ground)]

    def warn_of_missing_ground(self, dem_name: str) -> None:
        if lost := [obstacle.label for obstacle in self.without_ground()]:
            message = tr('Not raised, as "{dem}" has no height there: {features}.')
            self._log.warn(message.format(dem=dem_name, features=listed(lost)))

    def _base_m(self, index: int) -> float:
        if index not in self._bases_m:
            outline = self._all[index].shape.outline(self._within)
            parts = [self._read_ground(patch.window)[patch.mask] for patch in outline]
            heights_m = np.concatenate([np.empty(0), *parts])
            known_m = heights_m[np.isfinite(heights_m)]
            self._bases_m[index] = float(known_m.mean()) if len(known_m) else np.nan
        return self._bases_m[index]
