"""A user's script for format 2, with that release's names. It is given `folder`."""

import numpy as np
import processing

from sensor_placement import core

checked = processing.run(
    "sensorplacement:coverage",
    {
        "DEM": f"{folder}/ground.tif",  # noqa: F821
        "SENSORS": f"{folder}/cameras.gpkg",  # noqa: F821
        "MEMBERSHIP": 1,
        "OUTPUT_SENSORS": "TEMPORARY_OUTPUT",
    },
)
cameras = list(checked["OUTPUT_SENSORS"].getFeatures())

rows, cols = np.indices((30, 40))
terrain = core.Terrain(3 * np.sin(rows / 5) * np.cos(cols / 7), 2, 2)
dome = core.SensorType(range_m=20, hfov_deg=90, vfov_deg=55, height_m=4)
bullet = core.SensorType(range_m=40, hfov_deg=60, vfov_deg=34, height_m=4)
given = [core.Sensor(8, 10, 120, -10, dome), core.Sensor(20, 30, 300, -5, bullet)]
catalogue = core.Catalogue([core.Offer(dome, "dome", 200), core.Offer(bullet, "bullet", 400)])
problem = core.Problem(terrain, None, catalogue, budget=900, site_cost=50)
placement = core.optimize(problem, options=core.Options(effort=core.Effort.QUICK, seed=7))

exact = [
    checked["COVERAGE_PERCENT"],
    checked["TOTAL_COST"],
    *(each[name] for each in cameras for name in ("cost", "site_cost", "bearing", "alone_pct")),
    core.compute_coverage(terrain, given).percent,
    placement.cost <= 900,
]
found_percent = core.compute_coverage(terrain, placement.sensors).percent
