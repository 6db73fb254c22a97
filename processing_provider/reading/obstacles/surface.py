"""The heights of a DEM with obstacles on it, worked out a strip at a time."""

from __future__ import annotations

from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ....core.runtime.monitor import PartMonitor
from ...log import Log
from ..rasters.band import strips
from ..rasters.heights import Heights
from .shape import ObstacleShape


class Obstacle(NamedTuple):
    shape: ObstacleShape
    height_m: float
    label: str


class Surface:
    """A flat roof lies its height above the mean ground along its outline.

    The outline, and not the inside, as bare-earth rasters often have voids under buildings.
    Other obstacles follow the ground. Where they overlap the highest counts, and none digs in.
    """

    def __init__(self, dem: Heights, obstacles: list[Obstacle], flat_roofs: bool, log: Log) -> None:
        self._dem, self._obstacles, self._log = dem, obstacles, log
        self._bounds = np.array([obstacle.shape.window for obstacle in obstacles])
        self._is_flat = [flat_roofs and obstacle.shape.is_polygon for obstacle in obstacles]
        self._has_ground = np.zeros(len(obstacles), bool)
        self._base_m = self._ground_along_outlines() if any(self._is_flat) else np.empty(0)

    def read(self, strip: Window) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        """The heights in metres, and which cells hold an obstacle."""
        ground_m = self._dem.read(strip)
        surface_m, taken = ground_m.copy(), np.zeros(strip.shape, bool)
        for index, window in self._within(strip, 0.5, 1):
            obstacle, cells = self._obstacles[index], window.relative_to(strip).slices
            filled = obstacle.shape.filled(window)
            base_m = self._base_m[index] if self._is_flat[index] else ground_m[cells][filled]
            surface_m[cells][filled] = np.fmax(surface_m[cells][filled], base_m + obstacle.height_m)
            taken[cells] |= filled
            self._has_ground[index] |= np.isfinite(base_m).any()
        return surface_m, taken

    def without_ground(self) -> list[Obstacle]:
        """Once all is read: the obstacles that stand wholly on nodata, and so were not raised."""
        return [self._obstacles[index] for index in np.flatnonzero(~self._has_ground)]

    def _ground_along_outlines(self) -> NDArray[np.float64]:
        total_m, count = np.zeros((2, len(self._obstacles)))
        for strip in strips(self._dem.grid.window):
            ground_m = self._dem.read(strip)
            for index, window in self._within(strip, 0, 0.5):
                if self._is_flat[index]:
                    outline = self._obstacles[index].shape.outline(window)
                    heights_m = ground_m[window.relative_to(strip).slices][outline]
                    total_m[index] += np.nansum(heights_m, dtype=float)
                    count[index] += np.isfinite(heights_m).sum()
        return total_m / np.where(count > 0, count, np.nan)

    def _within(self, strip: Window, start: float, end: float) -> Iterator[tuple[int, Window]]:
        """Each obstacle in the strip, and its part of it. Moves the bar from `start` to `end`."""
        progress = PartMonitor(self._log, start, end)
        indexes = np.flatnonzero(strip.overlaps(self._bounds))
        for done, index in enumerate(indexes):
            self._log.stop_if_cancelled()
            row = strip.top + strip.shape[0] * done / len(indexes)
            progress.report(row / self._dem.grid.window.bottom)
            yield index, self._obstacles[index].shape.window.intersection(strip)
