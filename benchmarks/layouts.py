"""A digest of the seeded layout for each kind of job, to show that a refactoring changes none."""

from __future__ import annotations

import hashlib
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from sensor_placement.core import (
    Catalogue,
    Effort,
    Links,
    Method,
    Model,
    Node,
    Offer,
    Options,
    Problem,
    Sensor,
    SensorType,
    Signal,
    SitePoints,
    Terrain,
    ViewShape,
    optimize,
)

from .measure import print_header, print_row

_CRISP, _PICTURE = Model(crisp=True), Model(view_shape=ViewShape.PICTURE)
_MAST = SensorType(15, 360, 180, height_m=3)
_DOME, _BULLET = (SensorType(20, fov, 0.6 * fov, 4, 1.7, pixels=1920) for fov in (100, 50))


def main() -> None:
    print_header("Job", "Sensors", "Cost", "Bound %", "Digest")
    for name, (problem, arguments) in _jobs().items():
        found = optimize(problem, options=Options(Effort.QUICK), **arguments)
        poses = [(s.row, s.col, s.azimuth_deg, s.tilt_deg, s.offer) for s in found.sensors]
        digest = hashlib.sha256(repr(poses).encode()).hexdigest()[:12]
        print_row(name, len(poses), found.cost, f"{found.upper_bound_percent or 100:.3f}", digest)


def _jobs() -> dict[str, tuple[Problem, dict[str, Any]]]:
    generator = np.random.default_rng(1)
    hills = Terrain(20 * gaussian_filter(generator.normal(size=(50, 60)), 3))
    peaks = Terrain(4000 * gaussian_filter(generator.normal(size=(130, 130)), 8), 30, 30)
    rows, cols = generator.uniform(0, 50, (2, 40))
    poles = SitePoints(rows, cols, costs=generator.choice([0, 2], 40))
    points = generator.random(hills.shape) < 0.01
    needs = np.full(hills.shape, 62.5)
    cameras = Catalogue([Offer(_DOME, "dome", 2), Offer(_BULLET, "bullet", 3)])
    masts = Catalogue([Offer(_MAST, "low", 2), Offer(SensorType(22, 360, 180, 6), "tall", 5)])
    tower, repeater = SensorType(3300, 360, 180, 20), SensorType(1200, 360, 180, 5, 1.5)
    links = Links([Node(0, 0, 5)], range_m=25)
    return {
        "A count": (Problem(hills, 6, SensorType(15)), {}),
        "Beside others": (Problem(hills, 3, existing=[Sensor(20, 20)], min_spacing_m=15), {}),
        "Redundancy": (Problem(hills, 8, SensorType(15), Model(redundancy=2)), {}),
        "Points": (Problem(hills, 3, SensorType(20, 60, 40, 3), _CRISP, weights=points), {}),
        "Cameras": (Problem(hills, None, cameras, _PICTURE, needs=needs, budget=12), {}),
        "Poles": (Problem(hills, None, masts, _CRISP, sites=poles, budget=20), {}),
        "Cheapest": (Problem(hills, 50, _MAST), {"target_percent": 70}),
        "Front": (Problem(hills, 4, _MAST, _CRISP, sites=poles), {"front": True}),
        "Gateway": (Problem(hills, 5, _MAST, _CRISP, links=links), {}),
        "Towers": (Problem(peaks, 3, tower, _CRISP), {}),
        "Signal": (Problem(peaks, 2, repeater, Model(signal=Signal(868, 110))), {}),
        "Published": (Problem(hills, 3), {"method": Method.ANNEALING}),
    }
