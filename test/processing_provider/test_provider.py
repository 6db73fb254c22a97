"""The names that saved models and scripts depend on, and the dialogs."""

import subprocess
import sys

import pytest
from qgis.core import QgsApplication, QgsProcessingAlgorithm, QgsProcessingParameterDefinition

from tools.checkout import ROOT

SHARED = {
    **dict.fromkeys(["DEM", "WEIGHTS", "AREA", "+EXTENT", "+GROUND"]),
    **dict.fromkeys(
        ["+RANGE_SLOPE", "+PAN_SLOPE", "+TILT_SLOPE", "+CAMERA_PIXELS", "+PIXEL_DENSITY"]
    ),
    "RANGE": 30,
    "HORIZONTAL_FOV": 120,
    "VERTICAL_FOV": 60,
    "SENSOR_HEIGHT": 1,
    "TARGET_HEIGHT": 0,
    "+BAND": 1,
    "+ELEVATION_UNIT": 0,
    "+MEMBERSHIP": 0,
    "+MIN_RANGE": 0,
    "+LINE_OF_SIGHT": 0,
    "+CURVATURE": True,
    "+REFRACTION": 1 / 7,
    "+REDUNDANCY": 1,
    "+WATER_LEVEL": None,
    "+SKIP_BURIED": False,
    "+AZIMUTH_NORTH": 0,
    "+VIEW_SHAPE": 0,
    **dict.fromkeys(["TARGETS", "OBSTACLES", "+OBSTACLE_HEIGHT_FIELD", "+CELL_SIZE"]),
    "+OBSTACLE_HEIGHT": 10,
    "+FILL_OUTLINES": False,
    "+DRAWING_UNIT": 0,
    "+MIN_CROSSING": None,
}
PLACING = {
    **dict.fromkeys(["SITES", "EXCLUDE", "EXISTING", "+TIME_LIMIT", "+ITERATIONS"]),
    **dict.fromkeys(["+SITE_HEIGHT_FIELD", "+SENSORS_PER_SITE", "+MAX_SLOPE"]),
    "SENSOR_COUNT": 10,
    "EFFORT": 1,
    "+SEED": 1,
    "+MIN_SPACING": 0,
    "+ONLY_ON_WEIGHTED": False,
}
RADIO = dict.fromkeys(
    [
        "+SIGNAL_MHZ",
        "+SIGNAL_BUDGET_DB",
        "+GATEWAYS",
        "+LINK_RANGE",
        "+LINK_MHZ",
        "+LINK_BUDGET_DB",
        "+MAX_HOPS",
    ]
)
RADIO.update(dict.fromkeys(["+RADIO", "+LAND_COVER", "+MEASUREMENTS"]))
RADIO.update({"+FADE_MARGIN_DB": 10, "+SURROUNDINGS": 0, "+LAND_COVER_LEGEND": 0, "+ROUTING": 0})
ON_SITE = {
    **dict.fromkeys(["+HUBS", "+ROUTES", "+RUN_COST", "+MAX_RUN", "+LONG_RUN_COST", "+PRIVATE"]),
    "+RETENTION_DAYS": 30,
    "+PRIVATE_RULE": 0,
    "+PRIVATE_OUTSIDE": False,
    "+PRIVATE_DENSITY": 25,
}
VERDICTS = {"TARGETS_PASSED", "TARGETS_FAILED", "OFFSET_DB", "SPREAD_DB"}
COSTS = dict.fromkeys(["CATALOGUE", "BUDGET", "+SITE_COST", "+SITE_COST_FIELD"])
HAND_OFF = dict.fromkeys(["PDF", "SCHEDULE", "KMZ", "DXF", "SHEETS"], False)
HAND_OFF.update(dict.fromkeys(["RUNS", "SIGNAL_DBM", "SERVER", "RESIDUALS"], False))
DRAWING = {**dict.fromkeys(["+TITLE", "+AUTHOR", "+BACKGROUND"]), "+PAPER_SIZE": 0}
# The default of each input. A plus marks those under Advanced.
INPUTS = {
    "optimize": {
        **SHARED,
        **PLACING,
        **RADIO,
        **ON_SITE,
        **COSTS,
        **DRAWING,
        "TARGET_COVERAGE": None,
        "METHOD": 0,
    },
    "coverage": {
        **SHARED,
        **RADIO,
        **ON_SITE,
        **DRAWING,
        "SENSORS": None,
        "AZIMUTH": None,
        "TILT": 0,
        "+USE_FIELDS": True,
    },
    "compare": {**SHARED, **PLACING, "METHODS": [0, 1, 2, 3, 4], "RUNS": 5},
}
# Whether each output is made by default.
OUTPUTS = {
    "optimize": {
        "SENSORS": True,
        "COVERAGE": True,
        **dict.fromkeys(["VIEWS", "VISIBLE", "TARGETS", "DENSITY"], False),
        "CURVE": False,
        "FRONT": False,
        "PLANS": False,
        "SIGNAL": False,
        "LINKS": False,
        "REPORT": False,
        **HAND_OFF,
    },
    "coverage": {
        "COVERAGE": True,
        **dict.fromkeys(["VISIBLE", "TARGETS", "DENSITY", "FOLDER", "HEIGHT_NEEDED"], False),
        **HAND_OFF,
        **dict.fromkeys(["SENSORS", "VIEWS", "COUNT", "BEST", "SIGNAL", "LINKS", "REPORT"], False),
    },
    "compare": {
        "TABLE": True,
        "SENSORS": True,
        "REPORT": True,
        "VISIBLE": False,
        "TARGETS": False,
        "DENSITY": False,
    },
}
RESULTS = {
    "optimize": {
        "COVERAGE_PERCENT",
        "SENSORS_PLACED",
        "TOTAL_COST",
        "REACHABLE_PERCENT",
        "UPPER_BOUND_PERCENT",
        "SENSORS_CONNECTED",
        *VERDICTS,
    },
    "coverage": {"TOTAL_COST", "COVERAGE_PERCENT", "SENSORS_CONNECTED", *VERDICTS},
    "compare": {"COVERAGE_PERCENT", "BEST_METHOD", "T_STATISTIC", "P_VALUE"},
}


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")


@pytest.mark.parametrize("name", INPUTS)
def test_names_and_defaults(name):
    inputs, outputs = {}, {}
    for each in algorithm(name).parameterDefinitions():
        if each.isDestination():
            outputs[each.name()] = each.createByDefault()
        else:
            is_advanced = bool(each.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)
            inputs["+" * is_advanced + each.name()] = each.defaultValue()
    assert inputs == INPUTS[name]
    assert outputs == {f"OUTPUT_{output}": made for output, made in OUTPUTS[name].items()}
    assert {each.name() for each in algorithm(name).outputDefinitions()} == {
        *outputs,
        *RESULTS[name],
    }


def test_the_order_of_choices():
    choices = {
        "METHOD": ["Automatic", "CMA-ES", "Simulated annealing", "L-BFGS", "Triangular lattice"],
        "EFFORT": ["Quick", "Standard", "Thorough"],
        "ELEVATION_UNIT": ["From the raster", "Metres", "Feet", "US survey feet"],
        "MEMBERSHIP": ["Probabilistic", "Crisp"],
        "LINE_OF_SIGHT": ["Interpolated", "Whole cells"],
    }
    for name, options in choices.items():
        assert algorithm("optimize").parameterDefinition(name).options() == options


@pytest.mark.parametrize("name", INPUTS)
def test_help_tags_batch_mode_and_the_modeler(name):
    assert all(len(each.help()) > 20 for each in algorithm(name).parameterDefinitions())
    assert {"camera", "siting"} <= set(algorithm(name).tags())
    flag = QgsProcessingAlgorithm.Flag
    assert algorithm(name).flags() & flag.FlagSupportsBatch
    assert not algorithm(name).flags() & (flag.FlagHideFromModeler | flag.FlagNoThreading)


def test_every_value_of_a_sensor_can_be_data_defined():
    definitions = algorithm("coverage").parameterDefinitions()
    dynamic = {each.name() for each in definitions if each.dynamicLayerParameterName() == "SENSORS"}
    assert dynamic == {
        "AZIMUTH",
        "TILT",
        "RANGE",
        "HORIZONTAL_FOV",
        "VERTICAL_FOV",
        "SENSOR_HEIGHT",
        "TARGET_HEIGHT",
        "MIN_RANGE",
        "CAMERA_PIXELS",
        "PIXEL_DENSITY",
        "RANGE_SLOPE",
        "PAN_SLOPE",
        "TILT_SLOPE",
    }


def test_listing_the_algorithms_imports_nothing_heavy():
    script = (
        "import sys, tools.checkout\n"
        "tools.checkout.import_checkout()\n"
        "from sensor_placement.processing_provider.provider import SensorPlacementProvider\n"
        "SensorPlacementProvider().refreshAlgorithms()\n"
        "print(sorted({'numba', 'scipy', 'cma', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"
