"""The DEM with its bare earth and its water."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.window import Window
from ....core.runtime.errors import require_between
from ...host.log import Log
from ...parameters.terrain import FARTHEST_WATER_M
from ...translation import tr
from .heights import Dem, Heights
from .resampling import Resampled

# Bare earth is above the surface by no more than the noise of two surveys.
_NOISE_M = 1.0
# A smaller window says nothing of the rasters as a whole.
_TELLING_CELLS = 100


class ReliefPart(NamedTuple):
    """`ground_m` is None without bare earth, and `is_water` without a water level."""

    surface_m: NDArray[np.float32]
    ground_m: NDArray[np.float32] | None
    is_water: NDArray[np.bool_] | None


class Relief:
    """`near` is the part of the DEM that matters most."""

    def __init__(
        self,
        dem: Dem,
        ground: Heights | None,
        water_level_m: float | None,
        near: Window,
        log: Log,
    ) -> None:
        if water_level_m is not None:
            require_between(
                tr("The water level"), water_level_m, -FARTHEST_WATER_M, FARTHEST_WATER_M
            )
        self.dem, self.water_level_m, self._log = dem, water_level_m, log
        self._floor_m = -math.inf if water_level_m is None else water_level_m
        self._ground = None
        if ground is not None:
            self._ground_name = ground.name
            read = partial(ground.read, floor_m=self._floor_m)
            self._ground = Resampled(ground.band, read, dem.grid, near, log, smooth=True)

    @property
    def has_bare_earth(self) -> bool:
        return self._ground is not None

    def read(self, window: Window) -> ReliefPart:
        surface_m = self.dem.read(window, self._floor_m)
        ground_m = None if self._ground is None else self._ground.read(window)
        is_water = None
        if self.water_level_m is not None:
            is_water = _flood(surface_m, ground_m, np.float32(self.water_level_m))
        if ground_m is not None and window.cell_count >= _TELLING_CELLS:
            self._check_ground(surface_m, ground_m)
        return ReliefPart(surface_m, ground_m, is_water)

    def _check_ground(self, surface_m: NDArray, ground_m: NDArray) -> None:
        names = {"ground": self._ground_name, "dem": self.dem.name}
        sample = np.s_[:: 1 + len(surface_m) // 1000, :: 1 + surface_m.shape[1] // 1000]
        surface_m, ground_m = surface_m[sample], ground_m[sample]
        if (np.isnan(ground_m) & ~np.isnan(surface_m)).any():
            message = tr(
                'The bare earth "{ground}" has no height for some cells of "{dem}". They block '
                "the view, but are not watched, and no sensor can stand on them."
            )
            self._log.warn(message.format(**names))
        gap_m = ground_m - surface_m
        above, below = np.count_nonzero(gap_m > _NOISE_M), np.count_nonzero(gap_m < -_NOISE_M)
        if above > max(below, gap_m.size / 100):
            message = tr(
                'The bare earth "{ground}" is more often above "{dem}" than below it. Check that '
                "they are not swapped, and that they share a unit and a vertical datum."
            )
            self._log.warn(message.format(**names))


def _flood(surface_m: NDArray, ground_m: NDArray | None, level_m: np.float32) -> NDArray[np.bool_]:
    """Raise what is lower, or nodata in both arrays, to the level, and return where that is."""
    is_water = ~((surface_m if ground_m is None else np.fmin(surface_m, ground_m)) >= level_m)
    # A bridge or a ship still blocks the view.
    np.fmax(surface_m, level_m, out=surface_m, where=is_water)
    if ground_m is not None:
        ground_m[is_water] = level_m
    return is_water
