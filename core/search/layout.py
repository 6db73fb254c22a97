"""Layouts: what each new sensor is, where it stands and which way it faces, as one array."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..domain.problem import Problem
from ..domain.sensor import Sensor
from ..runtime.jit import inner_kernel

POSE = np.dtype(
    [
        # The site's key, except in a subproblem's own poses, where it is an index of its sites.
        ("site", np.int64),
        ("azimuth_deg", np.float64),
        ("tilt_deg", np.float64),
        ("type", np.int64),  # the type's index in the catalogue
    ]
)
Layout = NDArray
NO_POSES: Layout = np.empty(0, POSE)
# The type of a slot that a search may fill. No finished layout has one.
VACANT = -1


class Pose(NamedTuple):
    """One that a kernel has on trial. Its site is an index of the search's sites."""

    site: int
    azimuth_deg: float
    tilt_deg: float
    type_id: int


@inner_kernel
def pose_of(record: np.void) -> Pose:
    return Pose(record["site"], record["azimuth_deg"], record["tilt_deg"], record["type"])


def new_layout(
    sites: ArrayLike,
    azimuths_deg: ArrayLike = 0.0,
    tilts_deg: ArrayLike = 0.0,
    type_ids: ArrayLike = 0,
) -> Layout:
    layout = np.empty(np.shape(sites), POSE)
    layout["site"], layout["type"] = sites, type_ids
    layout["azimuth_deg"], layout["tilt_deg"] = azimuths_deg, tilts_deg
    return layout


def sensors_of(problem: Problem, layout: Layout) -> list[Sensor]:
    return [problem.sensor_on(*pose) for pose in layout.tolist()]


def cost_of(problem: Problem, layout: Layout) -> float:
    return problem.cost_of(layout["site"], layout["type"])


def is_relay(problem: Problem, layout: Layout) -> NDArray[np.bool_]:
    return np.array([sensor_type.relay for sensor_type in problem.catalogue.kinds])[layout["type"]]


def count_of(problem: Problem, layout: Layout) -> int:
    """The number of sensors, without the relays."""
    return len(layout) - int(is_relay(problem, layout).sum())
