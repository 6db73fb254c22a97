"""The terrain and the targets of a run, read a window at a time."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

from ...core.domain.terrain import Terrain
from ...core.domain.window import Window
from ...core.runtime.errors import InputError, NothingToWatchError
from ..inputs import Inputs
from ..log import Log
from ..parameters.terrain import AREA, DEM, GROUND, WEIGHTS
from ..translation import tr
from .rasters.cell_size import measure_cells
from .rasters.heights import Heights, open_dem, open_ground
from .rasters.resampling import Resampled
from .targets.area import WatchedArea, read_watched_area

# Bare earth is above the surface by no more than the noise of two surveys.
_NOISE_M = 1.0
# A smaller window says nothing of the rasters as a whole.
_TELLING_CELLS = 100


def read_study(inputs: Inputs) -> Study:
    dem = open_dem(inputs)
    watched = read_watched_area(inputs, dem.grid)
    ground = open_ground(inputs, dem) if inputs.is_set(GROUND) else None
    sources = [
        f'{inputs.label(name)} "{inputs.layers[name].name}"'
        for name in (DEM, GROUND, WEIGHTS, AREA)
        if name in inputs.layers
    ]
    return Study(dem, ground, watched, sources, inputs.log)


class Study:
    """`sources` name the layers that decide what is watched."""

    def __init__(
        self,
        dem: Heights,
        ground: Heights | None,
        watched: WatchedArea,
        sources: list[str],
        log: Log,
    ) -> None:
        self.dem, self.grid, self.watched = dem, dem.grid, watched
        self._sources, self._log = sources, log
        self.cell = measure_cells(self.grid, watched.window, dem.name, log)
        self._ground = None
        if ground is not None:
            self._ground_name = ground.name
            self._ground = Resampled(
                ground.band, ground.read, self.grid, watched.window, log, smooth=True
            )

    @property
    def has_bare_earth(self) -> bool:
        return self._ground is not None

    def read_terrain(self, window: Window) -> Terrain:
        surface_m, ground_m = self.dem.read(window), None
        if self._ground is not None:
            ground_m = self._ground.read(window)
            if window.cell_count >= _TELLING_CELLS:
                self._check_ground(surface_m, ground_m)
        return Terrain(surface_m, self.cell.width_m, self.cell.height_m, ground_m)

    @contextmanager
    def naming_layers(self) -> Iterator[None]:
        """Add the layers' names where core finds nothing to watch."""
        try:
            yield
        except NothingToWatchError as error:
            message = tr("{error} Check the values, nodata and CRS of: {layers}.")
            raise InputError(message.format(error=error, layers=", ".join(self._sources))) from None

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
