"""A user's script for release 1.0.0, with that release's names and order of arguments."""

import numpy as np

from sensor_placement import core

rows, cols = np.indices((30, 40))
terrain = core.Terrain(3 * np.sin(rows / 5) * np.cos(cols / 7), 2, 2)
camera = core.SensorType(30, 90, 60, 3, 0.5)
given = [core.Sensor(8, 10, 120, -5, camera), core.Sensor(20, 30, 300, 0, camera)]
model = core.Model(line_of_sight=core.LineOfSight(0))
coverage = core.compute_coverage(terrain, given, model, 1 + rows / 30)

problem = core.Problem(terrain, 3, camera, sites=core.SiteCells(cols > 5), existing=given[:1])
options = core.Options(core.Effort.QUICK, 7)
placement = core.optimize(problem, core.Method(0), options, monitor=core.SilentMonitor())

exact = [
    coverage.percent,
    coverage.probability.mean(),
    coverage.figures.watched_m2,
    coverage.figures.covered_m2,
    *coverage.figures.alone_percent,
    *coverage.figures.unique_percent,
    *coverage.figures.cumulative_percent,
    len(placement.sensors),
    placement.evaluations > 0,
    placement.sensors[0].kind.range_m,
]
found_percent = core.compute_coverage(terrain, [given[0], *placement.sensors]).percent
