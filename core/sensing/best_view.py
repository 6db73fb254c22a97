"""How each listed target appears to the camera that shows it best."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.results import COVERED, NO_SENSOR
from ..domain.sensor import Sensor
from ..domain.window import Window
from .extras import Extra
from .footprint import Footprint, VisibleListed
from .world import World

VIEW = np.dtype(
    [
        ("sensor", np.int32),  # or NO_SENSOR
        ("chance", np.float32),
        ("px_per_m", np.float32),  # NaN for a sensor without pixels
        ("side_deg", np.float32),  # off the target's facing; NaN without one
        ("down_deg", np.float32),
        ("bearing_deg", np.float32),  # of the sensor, from the target
    ]
)
# Keeps the density finite on a target at the lens itself.
_NEAREST_M = 0.1


class BestView(Extra[NDArray]):
    """A `VIEW` for each listed target of the tile, from the sharpest camera that covers it.

    Where none does, it is the sharpest that has it in its picture, from whatever side. That
    tells why it fails.
    """

    def __init__(self, world: World, model: Model, window: Window) -> None:
        any_side = world.listed.copy()
        any_side["max_down_deg"], any_side["need"] = np.nan, 0
        super().__init__(world._replace(listed=any_side), model, window)
        self._views = np.full(
            len(any_side), np.nan, [(name, np.float32) for name in VIEW.names or ()]
        )
        self._views["sensor"], self._merits = NO_SENSOR, np.zeros(len(any_side))

    def add(self, index: int, sensor: Sensor, footprint: Footprint) -> None:
        if len(self._views) == 0:
            return
        kind, first = sensor.kind, self.window.cell_count
        far_sighted = replace(
            kind, range_m=max(kind.range_m, kind.range_for(self.world.least_need)), pixels=None
        )
        visible = VisibleListed(
            self.world, replace(sensor, kind=far_sighted), self.model, self.window
        )
        shown = visible.footprint(sensor.azimuth_deg, sensor.tilt_deg).chances
        if len(shown) == 0:
            return
        own, chances = visible.cells - first, np.zeros(len(self._views), np.float32)
        listed = footprint.cells.searchsorted(np.uint32(first))
        chances[footprint.cells[listed:] - first] = footprint.chances[listed:]
        chances = chances[own]

        east_m, north_m, up_m, flat_m = visible.offsets_m().T
        sharpness = (kind.pixels_per_m_at_1_m or 1) / np.hypot(flat_m, up_m).clip(_NEAREST_M)
        bearing_deg = np.degrees(np.arctan2(-east_m, -north_m)) % 360
        views = np.empty(len(own), self._views.dtype)
        views["sensor"], views["chance"], views["bearing_deg"] = index, chances, bearing_deg
        views["px_per_m"] = sharpness if kind.pixels else np.nan
        facings_deg = self.world.listed["facing_deg"][own]
        views["side_deg"] = abs((bearing_deg - facings_deg + 180) % 360 - 180)
        views["down_deg"] = np.degrees(np.arctan2(-up_m, flat_m))
        ranks = np.select([chances >= COVERED, shown >= COVERED], [2, 1], 0)
        merits = np.where(ranks > 0, ranks + sharpness / (1 + sharpness), 0)
        is_better = merits > self._merits[own]
        self._views[own[is_better]], self._merits[own[is_better]] = (
            views[is_better],
            merits[is_better],
        )

    def result(self) -> NDArray:
        return self._views.astype(VIEW)
