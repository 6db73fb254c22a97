"""What a pass over the tiles can work out beside the coverage, each only if it is asked for."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.results import CoverageTile
from ..domain.sensor import Sensor, SensorType
from ..domain.window import Window
from .footprint import Footprint, VisibleCells
from .poisson_binomial import include_each, unwatched
from .world import World

Result = TypeVar("Result")


class Extra(ABC, Generic[Result]):
    """A subclass is named in a pass's `extras`, made for each tile, and shown each sensor."""

    # What it keeps for each cell in each sensor's reach. Tiles are cut to fit.
    bytes_per_sighting = 0

    def __init__(self, world: World, model: Model, window: Window) -> None:
        self.world, self.model, self.window = world, model, window
        self.target_count = window.cell_count + len(world.listed)

    @staticmethod
    def reach_m(sensor_type: SensorType, least_need: float) -> float:
        """How far a sensor matters, where that is further than it covers."""
        return 0.0

    def see(self, index: int, sensor: Sensor, visible: VisibleCells) -> None:
        """Take what a sensor has in sight, or its path losses."""
        return

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        """Take a sensor, its index among all sensors, and what it detects in the window."""
        return

    @abstractmethod
    def result(self) -> Result:
        """What the tile hands back."""

    @classmethod
    def of(cls, tile: CoverageTile) -> Result:
        return tile.extras[cls]


class SeenTwice(Extra[NDArray[np.float32]]):
    """For each target, the chance that at least two sensors detect it, whatever the redundancy."""

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(world, model, window)
        self._exactly = unwatched(self.target_count, 2)

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        include_each(self._exactly, *footprint)

    def result(self) -> NDArray[np.float32]:
        twice = (1 - self._exactly[:, 0] - self._exactly[:, 1]).clip(0)
        return twice.astype(np.float32)


class OneShort(Extra[NDArray[np.float32]]):
    """For each target, the chance that it lacks just one detection, so that one more counts."""

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(world, model, window)
        self._exactly = unwatched(self.target_count, model.redundancy)

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        include_each(self._exactly, *footprint)

    def result(self) -> NDArray[np.float32]:
        return self._exactly[:, -1].astype(np.float32)


class SensorRaster(NamedTuple):
    """One sensor's chance of detection, on a window outside which it is 0 in that tile."""

    window: Window
    chances: NDArray[np.float32]


class OwnFootprints(Extra["dict[int, SensorRaster]"]):
    """By its index, the raster of each sensor that detects anything in the tile."""

    bytes_per_sighting = 4

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(world, model, window)
        self._patches: dict[int, SensorRaster] = {}

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        footprint = footprint.on_cells_of(self.window)
        detected = footprint.chances > 0
        if detected.any():
            rows, cols, _ = self.world.places_of(footprint.cells[detected], self.window)
            window = Window.around(rows, cols)
            chances = np.zeros(window.shape, np.float32)
            chances[rows - window.top, cols - window.left] = footprint.chances[detected]
            self._patches[index] = SensorRaster(window, chances)

    def result(self) -> dict[int, SensorRaster]:
        return self._patches
