"""The best signal that any sensor gives each cell: its margin, its level and its source."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.radio import Transceiver
from ..domain.results import COVERED, NO_SENSOR
from ..domain.sensor import Sensor
from ..domain.window import Window
from ..visibility.radio.reception import Reception
from .extras import Extra
from .footprint import VisibleCells
from .world import World


class BestMargin(Extra[NDArray[np.float32]]):
    """The budget less the path loss of the best sensor, in dB. NaN outside all ranges and views."""

    def __init__(self, world: World, model: Model, window: Window) -> None:
        super().__init__(world, model, window)
        self._margins_db = np.full(self.target_count, np.nan, np.float32)
        self._servers = np.full(self.target_count, NO_SENSOR, np.int32)

    def see(self, index: int, sensor: Sensor, visible: VisibleCells) -> None:
        if visible.reception is not None:
            in_view = visible.memberships(sensor.azimuth_deg, sensor.tilt_deg).chances >= COVERED
            cells = visible.cells[in_view]
            margins_db = self._level_db(sensor, visible.reception) - visible.losses_db[in_view]
            self._servers[cells[~(self._margins_db[cells] >= margins_db)]] = index
            self._margins_db[cells] = np.fmax(self._margins_db[cells], margins_db)

    def result(self) -> NDArray:
        return self._margins_db[: self.window.cell_count].reshape(self.window.shape)

    def _level_db(self, sensor: Sensor, reception: Reception) -> float:
        """What the path loss is taken from."""
        return reception.budget_db


class BestServer(BestMargin):
    """The index of the sensor with the best margin, or NO_SENSOR where that is under 0."""

    def result(self) -> NDArray:
        servers = self._servers[: self.window.cell_count].reshape(self.window.shape)
        return np.where(super().result() >= 0, servers, NO_SENSOR)


class BestLevel(BestMargin):
    """The strongest signal that a standard radio receives, in dBm."""

    def _level_db(self, sensor: Sensor, reception: Reception) -> float:
        usual = self.model.signal.standard if self.model.signal else Transceiver()
        if usual.power_dbm is None or usual.gain_dbi is None:
            return math.nan
        return usual.power_dbm + 2 * usual.gain_dbi + sensor.kind.radio.lead_db(usual)[0]
