"""Spares one pass over the tiles the views that the pass before it worked out."""

from __future__ import annotations

import copy
from typing import Dict, Tuple

from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.window import Window
from .footprint import Footprint, VisibleCells
from .world import World

SensorView = Tuple[VisibleCells, Footprint]
_Views = Dict[Tuple[Sensor, Model, Window, Window], SensorView]
# Of the views of one pass, at about 20 bytes each; and of the terrain, which they hold on to.
_MOST_SIGHTINGS, _MOST_CELLS = 10**7, 2**22


class KeptViews:
    """For passes on the same terrain and targets, in which most sensors stay as they are."""

    def __init__(self) -> None:
        self._earlier: _Views = {}
        self._kept: _Views = {}
        self._room = _MOST_SIGHTINGS
        self._windows: set[Window] = set()

    def start_pass(self) -> None:
        """Forgets the views that the last pass did not use."""
        self._earlier, self._kept, self._room = self._kept, {}, _MOST_SIGHTINGS
        self._windows = set()

    def find(self, world: World, sensor: Sensor, model: Model, frame: Window) -> SensorView | None:
        found = self._earlier.get((sensor, model, frame, world.scene.window))
        if found is None:
            return None
        visible = copy.copy(found[0])
        # The same values, but not the earlier pass's copy of them.
        visible.world = world
        return visible, found[1]

    def keep(self, sensor: Sensor, model: Model, view: SensorView) -> None:
        visible, window = view[0], view[0].world.scene.window
        self._room -= len(visible.cells)
        self._windows.add(window)
        if self._room >= 0 and sum(each.cell_count for each in [*self._windows]) <= _MOST_CELLS:
            self._kept[sensor, model, visible.frame, window] = view
