"""How many sensors to place, where they may stand, and how hard to search."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterField

from ...core.domain.goal import MAX_SENSORS
from ...core.domain.options import Method, Options
from ..translation import tr
from .declare import (
    LINES,
    POINTS,
    POLYGONS,
    TABLE,
    Parameter,
    advanced,
    choice,
    explained,
    features,
    flag,
    number,
)

SENSOR_COUNT = "SENSOR_COUNT"
TARGET_COVERAGE = "TARGET_COVERAGE"
OF_REACHABLE = "OF_REACHABLE"
METHOD = "METHOD"
SITES = "SITES"
EXCLUDE = "EXCLUDE"
EXISTING = "EXISTING"
SITE_HEIGHT_FIELD = "SITE_HEIGHT_FIELD"
SENSORS_PER_SITE = "SENSORS_PER_SITE"
MIN_SPACING = "MIN_SPACING"
ONLY_ON_WEIGHTED = "ONLY_ON_WEIGHTED"
MAX_SLOPE = "MAX_SLOPE"
EFFORT = "EFFORT"
SEED = "SEED"
TIME_LIMIT = "TIME_LIMIT"
ITERATIONS = "ITERATIONS"

_LARGEST_INTEGER = 2**31 - 1


def method_names() -> list[str]:
    names = {
        Method.AUTOMATIC: tr("Automatic"),
        Method.ANNEALING: tr("Simulated annealing"),
        Method.LATTICE: tr("Triangular lattice"),
    }
    return [names.get(method, method.label) for method in Method]


def sensor_count() -> Parameter:
    help_text = tr("How many new sensors to place.")
    return number(SENSOR_COUNT, tr("Number of sensors"), help_text, 10, 1, MAX_SENSORS, decimals=0)


def optional_count(label: str, help_text: str) -> Parameter:
    return number(SENSOR_COUNT, label, help_text, None, 1, MAX_SENSORS, decimals=0)


def of_reachable() -> Parameter:
    """No dialog shows it. A planner sets it where the user gave no goal."""
    label = tr("The coverage to reach is a share of what can be reached")
    return flag(OF_REACHABLE, label, label, False)


def target_coverage() -> Parameter:
    help_text = tr(
        "Places the fewest sensors that reach this, or with prices the cheapest. The number of "
        "sensors, or the budget, is then the most allowed; if that is too little, "
        "you get the best found and a warning."
    )
    return number(TARGET_COVERAGE, tr("Coverage to reach (%)"), help_text, None, high=100)


def method() -> Parameter:
    help_text = tr(
        "Automatic suits every job. The others are those of Akbarzadeh et al. "
        "(2013), for comparison."
    )
    return choice(METHOD, tr("Method"), help_text, method_names(), int(Method.AUTOMATIC))


def constraints() -> list[Parameter]:
    return [
        features(
            SITES,
            tr("Where sensors may stand"),
            tr(
                "Points (poles, masts), lines (walls, fences, roads) or polygons (your own land). "
                "Without them, anywhere on the DEM."
            ),
            [POINTS, LINES, POLYGONS, TABLE],
        ),
        features(
            EXCLUDE,
            tr("Where sensors may not stand"),
            tr("Polygons that get no new sensor. They are still watched."),
            [POLYGONS],
        ),
        features(
            EXISTING,
            tr("Sensors already in place"),
            tr(
                "Points that stay as they are and count toward coverage. Each takes its values "
                "from fields such as azimuth, tilt, height_m, range_m, hfov and vfov, or else "
                "from this dialog. One without an azimuth looks all round."
            ),
            [POINTS, TABLE],
        ),
        *advanced(
            explained(
                QgsProcessingParameterField(
                    SITE_HEIGHT_FIELD,
                    tr("Field with each site's height (m)"),
                    None,
                    SITES,
                    optional=True,
                ),
                tr(
                    "The mounting height on each site, or a range to choose from, such as 2.5-4. "
                    "Where it is empty, the sensor height holds."
                ),
            ),
            number(
                SENSORS_PER_SITE,
                tr("Most sensors on one site"),
                tr(
                    "A site is a point, or else one cell. To re-aim an installed network, give "
                    "its points as the sites, 1 here, and as many sensors as there are points."
                ),
                None,
                1,
                MAX_SENSORS,
                decimals=0,
            ),
            number(
                MIN_SPACING,
                tr("Least distance between sites (m)"),
                tr("Sensors on different sites keep this far apart, and from existing ones too."),
                0,
            ),
            flag(
                ONLY_ON_WEIGHTED,
                tr("No sensor where the importance is 0"),
                tr(
                    "Keeps sensors on watched cells: inside the area, and off roofs or water that "
                    "have weight 0."
                ),
                False,
            ),
            number(
                MAX_SLOPE,
                tr("Steepest ground to build on (°)"),
                tr("Steeper cells of the DEM get no new sensor. 15° is a gradient of 27%."),
                None,
                high=90,
                decimals=1,
            ),
        ),
    ]


def search() -> list[Parameter]:
    default = Options()
    return [
        choice(
            EFFORT,
            tr("Effort"),
            tr("More effort finds better layouts. It is an amount of work, not of time."),
            [tr("Quick"), tr("Standard"), tr("Thorough")],
            int(default.effort),
        ),
        *advanced(
            number(
                SEED,
                tr("Random seed"),
                tr("The same seed gives the same layout, on any number of cores."),
                default.seed,
                high=_LARGEST_INTEGER,
                decimals=0,
            ),
            number(
                TIME_LIMIT,
                tr("Time limit (s)"),
                tr("A search that lasts this long stops, and gives its best layout so far."),
                None,
            ),
            number(
                ITERATIONS,
                tr("Iterations"),
                tr(
                    "For CMA-ES, the generations without gain before it stops; for annealing, the "
                    "steps; for L-BFGS, the most iterations. Not set, the problem's size and the "
                    "effort decide."
                ),
                None,
                1,
                _LARGEST_INTEGER,
                decimals=0,
            ),
        ),
    ]
