"""The terrain and the targets of a job, read a window at a time."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

from ...core.domain.terrain import Terrain
from ...core.domain.window import Window
from ...core.runtime.errors import InputError, NothingToWatchError
from ..job import Job
from ..parameters.terrain import AREA, DEM, GROUND, WEIGHTS
from ..translation import tr
from .rasters.cell_size import measure_cells
from .rasters.heights import open_dem, open_ground
from .rasters.resampling import Resampled
from .targets.area import Targets

# Bare earth is above the surface by no more than the noise of two surveys.
_NOISE_M = 1.0
# A smaller window says nothing of the rasters as a whole.
_TELLING_CELLS = 100


class Study:
    def __init__(self, job: Job) -> None:
        self._job = job
        self.dem = open_dem(job)
        self.grid = self.dem.grid
        self.targets = Targets(job, self.grid)
        self.cell = measure_cells(self.grid, self.targets.window, self.dem.name, job.log)
        self._ground = None
        if job.is_set(GROUND):
            ground = open_ground(job, self.dem)
            self._ground = Resampled(
                ground.band, ground.read, self.grid, self.targets.window, job, smooth=True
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
            job = self._job
            layers = [
                f'{job.label(name)} "{job.layers[name].name}"'
                for name in (DEM, GROUND, WEIGHTS, AREA)
                if name in job.layers
            ]
            message = tr("{error} Check the values, nodata and CRS of: {layers}.")
            raise InputError(message.format(error=error, layers=", ".join(layers))) from None

    def _check_ground(self, surface_m: NDArray, ground_m: NDArray) -> None:
        names = {"ground": self._job.raster(GROUND).name, "dem": self.dem.name}
        sample = np.s_[:: 1 + len(surface_m) // 1000, :: 1 + surface_m.shape[1] // 1000]
        surface_m, ground_m = surface_m[sample], ground_m[sample]
        if (np.isnan(ground_m) & ~np.isnan(surface_m)).any():
            message = tr(
                'The bare earth "{ground}" has no height for some cells of "{dem}". They block '
                "the view, but are not watched, and no sensor can stand on them."
            )
            self._job.log.warn(message.format(**names))
        gap_m = ground_m - surface_m
        above, below = np.count_nonzero(gap_m > _NOISE_M), np.count_nonzero(gap_m < -_NOISE_M)
        if above > max(below, gap_m.size / 100):
            message = tr(
                'The bare earth "{ground}" is more often above "{dem}" than below it. Check that '
                "they are not swapped, and that they share a unit and a vertical datum."
            )
            self._job.log.warn(message.format(**names))
