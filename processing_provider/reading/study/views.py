"""What one sensor sees of a study area. Import it late: it brings Numba."""

from __future__ import annotations

import numpy as np

from ....core.checks import Filmed, filmed_by
from ....core.domain.listed import NO_LISTED, listed_in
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
    listed = listed_in(study.targets.listed.records, window) if study.targets else NO_LISTED
    terrain, needs = study.read_terrain(window), study.read_needs(window)
    return World.of(terrain, model, window, needs, listed[listed["weight"] > 0])


def read_filmed(study: StudyArea, sensor: Sensor, model: Model) -> Filmed:
    """The private places in its picture."""
    private = study.private
    near = private.near(sensor.cell, sensor.kind) if private else None
    if private is None or near is None or not near.cell_count or sensor.kind.relay:
        return Filmed(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
    window = near.union(sensor.cell)
    watched = study.read_given_weights(window)
    watched = np.ones(window.shape, np.float32) if watched is None else watched
    terrain = study.read_terrain(window)
    return filmed_by(terrain, window, sensor, model, private.on(window), watched)
