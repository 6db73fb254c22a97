"""The last step of the Automatic method: azimuths and tilts, tuned on the exact model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.sensor import Sensor
from ...domain.window import Window
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.groups import cut_into_groups, window_of
from ...search.layout import Layout, sensors_of
from ...sensing.footprint import Footprint, VisibleCells, footprint_of
from ...sensing.poisson_binomial import Distribution, include_each, unwatched
from ...visibility.scene import scene_of

_GROUP_SENSORS = 12
_GROUP_CELLS = 16e6
# Steps and the furthest turn, as shares of the field of view.
_STEPS = (1 / 64, 1 / 256, 1 / 1024)
_SLACK = 1 / 12


def polish(problem: Problem, layout: Layout, context: SearchContext) -> Layout:
    """Never lowers the coverage."""
    if not any(kind.pans or kind.tilts for kind in problem.catalogue.sensor_kinds):
        return layout
    layout, sensors = layout.copy(), sensors_of(problem, layout) + problem.existing_on_terrain
    sites, scene = problem.site_records(layout["site"]), scene_of(problem)
    reaches = np.array([_reach(problem, sensor) for sensor in sensors])
    done = 0
    for group in cut_into_groups(problem, sites, _GROUP_SENSORS, _GROUP_CELLS):
        frame = problem.within_reach_of(window_of(sites[group])).intersection(
            problem.targets.window
        )
        if frame.cell_count == 0:
            continue
        others = frame.overlaps(reaches) > 0
        others[group] = False
        background, footprints = unwatched(frame.cell_count, problem.model.redundancy), {}
        for index in [*np.flatnonzero(others), *group]:
            if context.is_out_of_time():
                return layout
            checkpoint(context.monitor, done / len(layout))
            footprints[index] = footprint_of(scene, sensors[index], problem.model, frame)
            if others[index]:
                include_each(background, *footprints.pop(index))

        weights, exactly = problem.weights[frame.slices].ravel(), background.copy()
        for index in group:
            if context.is_out_of_time():
                return layout
            own_context = context.part(done / len(layout), (done + 1) / len(layout)).with_clock(
                context.clock
            )
            checkpoint(own_context.monitor, 0.0)
            slack_deg = _SLACK * sensors[index].kind.hfov_deg
            visible = VisibleCells(scene, sensors[index], problem.model, frame, slack_deg)
            del footprints[index]
            worth = _worth(visible.cells, weights, background, list(footprints.values()), exactly)
            sensor = sensors[index] = _best_aim(sensors[index], visible, worth, own_context)
            footprints[index] = visible.footprint(sensor.azimuth_deg, sensor.tilt_deg)
            pose = layout[index]
            pose["azimuth_deg"], pose["tilt_deg"] = sensor.azimuth_deg, sensor.tilt_deg
            done += 1
    return layout


def _reach(problem: Problem, sensor: Sensor) -> Window:
    return sensor.cell.padded(*problem.reach_cells(problem.reach_m(sensor.kind)))


def _worth(
    cells: NDArray[np.uint32],
    weights: NDArray[np.float32],
    background: Distribution,
    others: list[Footprint],
    scratch: Distribution,
) -> NDArray[np.float64]:
    """What one more detection would add on each of `cells`."""
    scratch[cells] = background[cells]
    for footprint in others:
        include_each(scratch, *footprint)
    return weights[cells] * scratch[cells, -1]


def _best_aim(
    sensor: Sensor, visible: VisibleCells, worth: NDArray[np.float64], context: SearchContext
) -> Sensor:
    """A pattern search, with ever smaller steps."""
    kind, matters = sensor.kind, worth > 0
    visible, worth = visible.only(matters), worth[matters]

    def gain(turn: NDArray[np.float64]) -> float:
        checkpoint(context.monitor, 0.0)
        context.journal.count(1)
        footprint = visible.footprint(sensor.azimuth_deg + turn[0], sensor.tilt_deg + turn[1])
        return float((footprint.chances * worth).sum())

    fovs_deg = np.array([kind.hfov_deg, kind.vfov_deg])
    axes_deg = np.diag(fovs_deg)[[kind.pans, kind.tilts]]
    best_turn = np.zeros(2)
    best_gain = gain(best_turn)
    for step_deg in (
        sign * step * axis for step in _STEPS for axis in axes_deg for sign in (1, -1)
    ):
        while not context.is_out_of_time():
            turn = best_turn + step_deg
            if (abs(turn) > _SLACK * fovs_deg).any() or abs(sensor.tilt_deg + turn[1]) > 90:
                break
            turned_gain = gain(turn)
            if turned_gain <= best_gain * (1 + 1e-7):
                break
            best_turn, best_gain = turn, turned_gain
    azimuth_deg, tilt_deg = best_turn + np.array([sensor.azimuth_deg, sensor.tilt_deg])
    return replace(sensor, azimuth_deg=azimuth_deg, tilt_deg=tilt_deg)
