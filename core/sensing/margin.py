"""The best margin of signal that any sensor gives each cell."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.results import COVERED
from ..domain.sensor import Sensor
from ..domain.window import Window
from ..visibility.scene import Scene
from .extras import Extra
from .footprint import VisibleCells


class BestMargin(Extra[NDArray[np.float32]]):
    """The budget less the least path loss, in dB. NaN outside all ranges and fields of view."""

    def __init__(self, scene: Scene, model: Model, window: Window) -> None:
        super().__init__(scene, model, window)
        self._margins_db = np.full(window.cell_count, np.nan, np.float32)

    def see(self, sensor: Sensor, visible: VisibleCells) -> None:
        if self.model.signal is not None:
            in_view = visible.memberships(sensor.azimuth_deg, sensor.tilt_deg).chances >= COVERED
            cells = visible.cells[in_view]
            margins_db = self.model.signal.budget_db - visible.losses_db[in_view]
            self._margins_db[cells] = np.fmax(self._margins_db[cells], margins_db)

    def result(self) -> NDArray[np.float32]:
        return self._margins_db.reshape(self.window.shape)
