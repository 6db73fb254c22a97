"""The last step of the Automatic method: azimuths and tilts, tuned on the exact model."""

from __future__ import annotations

import numpy as np

from ...domain.problem import Problem
from ...runtime.monitor import checkpoint
from ...search.constraints.registry import is_allowed
from ...search.context import SearchContext
from ...search.filming import PrivateView
from ...search.groups import Group, cut_into_groups, window_of
from ...search.layout import Layout, sensors_of
from ...search.neighbourhood import Neighbourhood
from .exact_aim import Aiming

# A group keeps the footprint of each of its sensors, and two distributions over its cells.
_GROUP_SENSORS, _GROUP_CELLS = 12, 16e6


def polish(
    problem: Problem, layout: Layout, context: SearchContext, members: Group | None = None
) -> Layout:
    """Turns all sensors, or those `members`. None of the result films private ground.

    With crisp edges a turn never lowers the coverage, and with soft ones by next to nothing.
    """
    members = np.arange(len(layout)) if members is None else members
    if problem.catalogue.has_aims and len(members):
        layout = _turned(problem, layout, members, context)
    return without_filming(problem, layout)


def without_filming(problem: Problem, layout: Layout) -> Layout:
    """A search tests only a sample of the private ground, and this all of it."""
    if problem.filming is None:
        return layout
    is_clean = [
        not PrivateView(problem.filming, each).films(np.array([each.azimuth_deg, each.tilt_deg]))
        for each in sensors_of(problem, layout)
    ]
    kept = layout[np.array(is_clean, bool)]
    # Others may have reached their gateway through one that is gone.
    while len(kept) < len(layout) and len(kept) and not is_allowed(problem, kept):
        kept = kept[:-1]
    return kept


def _turned(problem: Problem, layout: Layout, members: Group, context: SearchContext) -> Layout:
    sensors = sensors_of(problem, layout) + problem.existing_on_terrain
    sites, done = problem.site_records(layout["site"][members]), 0
    for part in cut_into_groups(problem, sites, _GROUP_SENSORS, _GROUP_CELLS):
        frame = problem.within_reach_of(window_of(sites[part])).intersection(problem.targets.window)
        own = context.part(done / len(members), (done + len(part)) / len(members))
        own, done, group = own.with_clock(context.clock), done + len(part), members[part]
        if not frame.cell_count:
            continue
        near, turned = Neighbourhood(problem, sensors, group, frame, own), layout.copy()
        for number, index in enumerate(group):
            if own.is_out_of_time():
                break
            checkpoint(own.monitor, number / len(group))
            after = near.sensors[index] = Aiming(near, index, own).best()
            near.footprints[index] = near.footprint_of(after)
            turned[["azimuth_deg", "tilt_deg"]][index] = after.azimuth_deg, after.tilt_deg
        if is_allowed(problem, turned):
            layout, sensors = turned, near.sensors
    return layout
