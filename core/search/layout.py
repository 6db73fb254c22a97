"""Layouts: where each new sensor stands and which way it faces, as one array."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..domain.problem import Problem
from ..domain.sensor import Sensor

# `site` is the site's key, except in a stage's own poses, where it is an index of its sites.
POSE = np.dtype([("site", np.int64), ("azimuth_deg", np.float64), ("tilt_deg", np.float64)])
Layout = NDArray
NO_POSES: Layout = np.empty(0, POSE)


def new_layout(
    sites: ArrayLike, azimuths_deg: ArrayLike = 0.0, tilts_deg: ArrayLike = 0.0
) -> Layout:
    layout = np.empty(np.shape(sites), POSE)
    layout["site"], layout["azimuth_deg"], layout["tilt_deg"] = sites, azimuths_deg, tilts_deg
    return layout


def sensors_of(problem: Problem, layout: Layout) -> list[Sensor]:
    return [problem.sensor_on(*pose) for pose in layout.tolist()]
