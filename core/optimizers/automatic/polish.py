"""The last step of the Automatic method: azimuths and tilts, tuned on the exact model."""

from __future__ import annotations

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
from .exact_aim import SLACK, Aiming

# A group keeps the footprint of each of its sensors, and two distributions over its cells.
_GROUP_SENSORS, _GROUP_CELLS = 12, 16e6


def polish(problem: Problem, layout: Layout, context: SearchContext) -> Layout:
    """With crisp edges it never lowers the coverage, and with soft ones by next to nothing."""
    if not any(
        sensor_type.pans or sensor_type.tilts for sensor_type in problem.catalogue.sensor_kinds
    ):
        return layout
    sensors = sensors_of(problem, layout) + problem.existing_on_terrain
    reaches = np.array([reach_of(problem, sensor) for sensor in sensors])
    sites, done = problem.site_records(layout["site"]), 0
    for group in cut_into_groups(problem, sites, _GROUP_SENSORS, _GROUP_CELLS):
        frame = problem.within_reach_of(window_of(sites[group]))
        frame = frame.intersection(problem.targets.window)
        part = context.part(done / len(layout), (done + len(group)) / len(layout))
        if frame.cell_count:
            others = np.setdiff1d(np.flatnonzero(frame.overlaps(reaches)), group)
            _polish_group(problem, sensors, group, others, frame, part.with_clock(context.clock))
        done += len(group)
    layout = layout.copy()
    layout["azimuth_deg"] = [sensor.azimuth_deg for sensor in sensors[: len(layout)]]
    layout["tilt_deg"] = [sensor.tilt_deg for sensor in sensors[: len(layout)]]
    return layout


def reach_of(problem: Problem, sensor: Sensor) -> Window:
    return sensor.cell.padded(*problem.reach_cells(problem.reach_m(sensor.kind)))


def _polish_group(
    problem: Problem,
    sensors: list[Sensor],
    group: NDArray[np.intp],
    others: NDArray[np.intp],
    frame: Window,
    context: SearchContext,
) -> None:
    """Replaces the group's `sensors`."""
    scene, model, footprints = scene_of(problem), problem.model, {}
    background = unwatched(frame.cell_count, model.redundancy)
    for index in [*others, *group]:
        if context.is_out_of_time():
            return
        checkpoint(context.monitor, 0.0)
        footprints[index] = footprint_of(scene, sensors[index], model, frame)
        if index not in group:
            include_each(background, *footprints.pop(index))

    weights, scratch = problem.weights[frame.slices].ravel(), background.copy()
    for done, index in enumerate(group):
        if context.is_out_of_time():
            return
        checkpoint(context.monitor, done / len(group))
        before, slack_deg = sensors[index], SLACK * sensors[index].kind.hfov_deg
        visible = VisibleCells(scene, before, model, frame, slack_deg)
        del footprints[index]
        decisive = _decisive(visible.cells, background, list(footprints.values()), scratch)
        if not (decisive * weights[visible.cells]).any():
            # It adds nothing, so it may as well look straight at what it sees.
            decisive[:] = 1.0
        aiming = Aiming(before, visible, weights[visible.cells], decisive, context)
        aiming.improve()
        aiming.centre(scene, model, frame)
        after = sensors[index] = aiming.sensor
        turn_deg = (after.azimuth_deg - before.azimuth_deg + 180) % 360 - 180
        is_far = abs(turn_deg) > slack_deg or model.takes_picture(after.kind)
        visible = VisibleCells(scene, after, model, frame) if is_far else visible
        footprints[index] = visible.footprint(after.azimuth_deg, after.tilt_deg)


def _decisive(
    cells: NDArray[np.uint32],
    background: Distribution,
    others: list[Footprint],
    scratch: Distribution,
) -> NDArray[np.float64]:
    """The chance that one more detection would cover each of `cells`."""
    scratch[cells] = background[cells]
    for footprint in others:
        include_each(scratch, *footprint)
    return scratch[cells, -1]
