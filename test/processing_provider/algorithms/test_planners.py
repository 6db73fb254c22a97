"""The three short dialogs: their defaults, what they say of them, and that they are `optimize`."""

import numpy as np
import pytest
from qgis.core import QgsApplication, QgsProcessingParameterDefinition

Flag = QgsProcessingParameterDefinition.Flag
QUICK = {"EFFORT": 0, "OUTPUT_SENSORS": "memory:"}


def updated_percent(run, outcome):
    return run("update", SENSORS=outcome.layer("OUTPUT_SENSORS"))["COVERAGE_PERCENT"]


@pytest.fixture
def mountains(make_raster):
    """18 km by 18 km."""
    rows, cols = np.indices((60, 60))
    heights = 1500 + 600 * np.sin(rows / 3.3) * np.cos(cols / 4.1)
    return make_raster(heights.astype(np.float32), "range.tif", (5e5, 300, 0, 5e6, 0, -300))


@pytest.fixture
def yard(make_layer):
    """Some 30 m by 20 m, in degrees."""
    ring = "15 45, 15.0004 45, 15.0004 45.0002, 15 45.0002, 15 45"
    return make_layer([f"Polygon (({ring}))"], "EPSG:4326", "yard")


@pytest.mark.parametrize(
    ("name", "required"), [("plancameras", "TARGETS"), ("plantowers", "DEM"), ("planradio", "DEM")]
)
def test_ten_inputs_in_view_of_which_one_is_required(name, required):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")
    inputs = [each for each in algorithm.parameterDefinitions() if not each.isDestination()]
    assert sum(not each.flags() & Flag.FlagAdvanced for each in inputs) <= 10
    needed = [e for e in inputs if not e.flags() & Flag.FlagOptional and e.defaultValue() is None]
    assert [each.name() for each in needed] == [required]
    assert all(len(each.help()) > 20 for each in inputs)


@pytest.mark.parametrize(("name", "words"), [("plantowers", "25 m high"), ("planradio", "868 MHz")])
def test_a_dem_alone_gives_the_fewest_for_80_percent(run, mountains, name, words):
    outcome = run(name, DEM=mountains, **QUICK)
    assert outcome["COVERAGE_PERCENT"] >= 79.9 and outcome.warnings == ""
    assert words in outcome.log and "80% of what can be reached" in outcome.log
    assert updated_percent(run, outcome) == pytest.approx(outcome["COVERAGE_PERCENT"], abs=1e-6)
    if outcome["SENSORS_PLACED"] > 1:
        fewer = run(name, DEM=mountains, SENSOR_COUNT=outcome["SENSORS_PLACED"] - 1, **QUICK)
        assert fewer["COVERAGE_PERCENT"] < outcome["COVERAGE_PERCENT"]


def test_towers_are_optimize_with_other_defaults(run, mountains):
    job = {"DEM": mountains, "SENSOR_COUNT": 3, **QUICK}
    presets = {"RANGE": 10_000, "SENSOR_HEIGHT": 25, "TARGET_HEIGHT": 30, "SENSORS_PER_SITE": 1}
    plain = run("optimize", HORIZONTAL_FOV=360, VERTICAL_FOV=180, MEMBERSHIP=1, **presets, **job)
    assert run("plantowers", **job)["COVERAGE_PERCENT"] == plain["COVERAGE_PERCENT"]


def test_the_usual_goal_is_a_share_of_what_the_sites_can_see(run, mountains, make_layer):
    summits = make_layer([f"Point ({500_150 + 300 * c} 4998350)" for c in (0, 1, 26)])
    outcome = run("plantowers", DEM=mountains, SITES=summits, **QUICK)
    assert 0 < outcome["COVERAGE_PERCENT"] < 50 and outcome.warnings == ""


def test_repeaters_are_linked_by_their_own_radio(run, mountains, make_layer):
    gateway = make_layer(["Point (500150 4998350)"])
    job = {"DEM": mountains, "GATEWAYS": gateway, "SENSOR_COUNT": 2, "RADIO": 2, **QUICK}
    outcome = run("planradio", OUTPUT_LINKS="memory:", **job)
    assert outcome["SENSORS_CONNECTED"] == 2
    assert min(outcome.column("OUTPUT_LINKS", "margin_db")) >= 0
    assert "150 MHz" in outcome.log
    assert "433 MHz" in run("planradio", SIGNAL_MHZ=433, **job).log


def test_a_yard_in_degrees_alone_gives_cameras_from_the_built_in_list(run, yard):
    outcome = run("plancameras", TARGETS=[yard], CELL_SIZE=4, **QUICK)
    assert outcome["COVERAGE_PERCENT"] >= 94.9 and outcome.warnings == ""
    assert outcome.layer("OUTPUT_SENSORS").crs().authid() == "EPSG:32633"
    assert outcome["TOTAL_COST"] == sum(outcome.column("OUTPUT_SENSORS", "cost")) <= 6
    for words in ("taken to be flat", "generic cameras", "62.5 pixels a metre", "95% of"):
        assert words in outcome.log
    assert updated_percent(run, outcome) == pytest.approx(outcome["COVERAGE_PERCENT"], abs=1e-6)


@pytest.mark.parametrize("nothing", [{}, {"BUDGET": 0}])
def test_with_nothing_to_buy_the_cameras_in_place_are_checked(run, yard, make_layer, nothing):
    there = make_layer(["Point (15 45)"], "EPSG:4326", azimuth=[50.0], hfov=[80.0], tilt=[-15.0])
    job = {"TARGETS": [yard], "EXISTING": there, **nothing, **QUICK}
    detecting, identifying = (run("plancameras", DETAIL=detail, **job) for detail in (0, 3))
    assert detecting["COVERAGE_PERCENT"] > 50 > 10 > identifying["COVERAGE_PERCENT"]
    assert detecting["SENSORS_PLACED"] == 0
    assert detecting.column("OUTPUT_SENSORS", "existing") == [True]
    assert updated_percent(run, detecting) == pytest.approx(detecting["COVERAGE_PERCENT"], abs=1e-6)


def test_a_coarse_dem_is_refined_for_cameras(run, hills, make_layer):
    court = make_layer([hills.box(10, 10, 12, 12)])
    job = {
        "TARGETS": [court],
        "DEM": hills.dem,
        "EXISTING": make_layer([hills.point(10, 10)]),
        **QUICK,
    }
    outcome = run("plancameras", OUTPUT_COVERAGE="TEMPORARY_OUTPUT", **job)
    assert outcome.transform()[1] == 0.5
    assert updated_percent(run, outcome) == pytest.approx(outcome["COVERAGE_PERCENT"], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("plancameras", {"OUTPUT_DENSITY"}),
        ("plantowers", {"OUTPUT_LINKS"}),
        ("planradio", {"OUTPUT_LINKS", "OUTPUT_SIGNAL"}),
    ],
)
def test_a_dialog_shows_no_output_of_another_trade(name, shown):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")
    outputs = map(
        algorithm.parameterDefinition, ("OUTPUT_DENSITY", "OUTPUT_LINKS", "OUTPUT_SIGNAL")
    )
    assert {each.name() for each in outputs if not each.flags() & Flag.FlagHidden} == shown
