"""What one sensor sees of a study area. Import it late: it brings Numba."""

from __future__ import annotations

from ....core.domain.model import Model
from ....core.domain.sensor import Sensor
from ....core.domain.terrain import reach_window
from ....core.domain.window import Window
from ....core.sensing.world import World
from ....core.views import View, view_of, view_reach_m
from .study_area import StudyArea


def view_window(study: StudyArea, sensor: Sensor, model: Model) -> Window:
    """Holds all that the sensor may see, however it is turned."""
    reach_m = view_reach_m(sensor.kind, model, study.least_need)
    around = reach_window(sensor.cell, reach_m, study.cell.width_m, study.cell.height_m)
    return around.intersection(study.grid.window)


def read_view(study: StudyArea, sensor: Sensor, model: Model) -> View:
    return view_of(read_world(study, view_window(study, sensor, model), model), sensor, model)


def read_world(study: StudyArea, window: Window, model: Model) -> World:
    return World.of(study.read_terrain(window), model, window, study.read_needs(window))
