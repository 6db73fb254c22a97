"""The ground that a group of sensors can affect, and what all the others detect there."""

from __future__ import annotations

from typing import Iterable, Sequence

import numpy as np

from ..domain.problem import Problem
from ..domain.sensor import Sensor
from ..domain.window import Window
from ..runtime.monitor import Monitor, SilentMonitor, checkpoint
from ..sensing.footprint import Footprint, VisibleCells
from ..sensing.tally import Tally, new_tally
from ..sensing.world import world_of
from .context import SearchContext
from .groups import Group


class Neighbourhood:
    """By the exact model, on the targets of `frame` that have weight.

    `group` indexes `sensors`, and `footprints` has theirs. It is unfinished if time ran out.
    """

    def __init__(
        self,
        problem: Problem,
        sensors: Sequence[Sensor],
        group: Group,
        frame: Window,
        context: SearchContext,
    ) -> None:
        self.problem, self.frame, self.world = problem, frame, world_of(problem)
        self.weights, self.sensors = problem.targets.weights_in(frame), list(sensors)
        self._others = new_tally(self.world, problem.model, frame)
        self.footprints: dict[int, Footprint] = {}
        reaches = np.array([_reach_of(problem, sensor) for sensor in sensors])
        for index in [*np.setdiff1d(np.flatnonzero(frame.overlaps(reaches)), group), *group]:
            if context.is_out_of_time():
                return
            checkpoint(context.monitor, 0.0)
            if index in group:
                self.footprints[index] = self.footprint_of(sensors[index])
            else:
                self._others.include(sensors[index], self.footprint_of(sensors[index]))

    def in_sight_of(self, sensor: Sensor, slack_deg: float = 0.0) -> VisibleCells:
        visible = VisibleCells(self.world, sensor, self.problem.model, self.frame, slack_deg)
        return visible.only(self.weights[visible.cells] > 0)

    def footprint_of(self, sensor: Sensor, _: Monitor = SilentMonitor()) -> Footprint:
        return self.in_sight_of(sensor).footprint(sensor.azimuth_deg, sensor.tilt_deg)

    def without(self, members: Iterable[int]) -> Tally:
        """What all sensors but those of the group detect."""
        tally = self._others.copy()
        for index in sorted(self.footprints.keys() - set(members)):
            tally.include(self.sensors[index], self.footprints[index])
        return tally


def _reach_of(problem: Problem, sensor: Sensor) -> Window:
    return sensor.cell.padded(*problem.reach_cells(problem.reach_m(sensor.kind)))
