"""What "Optimize sensor placement" makes of its settings, and what it writes."""

import itertools
import math

import numpy as np
import pytest
from qgis.core import NULL

from sensor_placement.core.domain.options import Effort, Method, Options
from sensor_placement.core.domain.problem import Problem
from sensor_placement.core.domain.sensor import SensorType
from sensor_placement.core.domain.terrain import Terrain
from sensor_placement.core.placement import optimize

FIELDS = (
    "sensor_id azimuth tilt height_m range_m hfov vfov elev_m alone_pct unique_pct existing "
    "target_hgt radius_in bearing lat lon rng_slope pan_slope tilt_slope"
)


@pytest.mark.parametrize("method", Method)
def test_the_layout_is_cores(hills, method):
    outcome = hills.optimize(METHOD=int(method), SEED=5, ITERATIONS=10)
    problem = Problem(Terrain(hills.heights, 10, 10), 3, SensorType(120, height_m=8))
    sensors = optimize(problem, method, Options(Effort.QUICK, 5, iterations=10)).sensors
    assert hills.cells_of(outcome) == [(sensor.row, sensor.col) for sensor in sensors]
    assert outcome.column("OUTPUT_SENSORS", "azimuth") == [s.azimuth_deg for s in sensors]
    assert outcome.column("OUTPUT_SENSORS", "tilt") == [s.tilt_deg for s in sensors]
    assert outcome["SENSORS_PLACED"] == 3


def test_the_fields_and_points_of_the_sensors(hills):
    outcome = hills.optimize()
    layer, cells = outcome.layer("OUTPUT_SENSORS"), hills.cells_of(outcome)
    assert layer.fields().names() == [*FIELDS.split(), "locked", "edit_base"]
    assert layer.crs().authid() == "EPSG:32633"
    assert outcome.column("OUTPUT_SENSORS", "sensor_id") == [1, 2, 3]
    assert outcome.column("OUTPUT_SENSORS", "elev_m") == [hills.heights[cell] for cell in cells]
    assert outcome.column("OUTPUT_SENSORS", "existing") == [False] * 3
    points = [tuple(feature.geometry().asPoint()) for feature in layer.getFeatures()]
    assert points == [hills.xy(row + 0.5, col + 0.5) for row, col in cells]


@pytest.mark.parametrize(
    ("transform", "crs"),
    [
        ((500_000, 10, 0, 5_000_000, 0, -10), "EPSG:32633"),
        ((500_000, 10, 0, 5_000_000, 0, 10), "EPSG:32633"),
        ((500_000, 8, -6, 5_000_000, -6, -8), "EPSG:32633"),
        ((10, 2e-4, 0, 60, 0, -1e-4), "EPSG:4326"),
    ],
)
def test_its_sensors_give_coverage_the_same_raster(hills, tmp_path, transform, crs):
    dem = hills.raster(hills.heights, transform=transform, crs=crs)
    placed = hills.optimize(
        DEM=dem,
        EXISTING=hills.sensors(hills.points(transform), crs, OFFSETB=[4.0, None, None]),
        TARGET_HEIGHT=1.7,
        MIN_RANGE=15,
        OUTPUT_SENSORS=tmp_path / "sensors.gpkg",
        OUTPUT_COVERAGE=tmp_path / "placed.tif",
    )
    again = hills.cover(DEM=dem, SENSORS=placed["OUTPUT_SENSORS"], OUTPUT_SENSORS="memory:")
    np.testing.assert_allclose(again.array(), placed.array(), atol=1e-6)
    assert again["COVERAGE_PERCENT"] == pytest.approx(placed["COVERAGE_PERCENT"])
    assert again.column("OUTPUT_SENSORS", "existing") == [True] * 3 + [False] * 3


def test_existing_sensors_come_first_and_unchanged(hills):
    existing = hills.sensors(name=["Gate", "Yard", "Roof"], sensor_id=[4, 9, 2])
    outcome = hills.optimize(EXISTING=existing, SENSOR_COUNT=2, OUTPUT_CURVE="memory:")
    assert outcome["SENSORS_PLACED"] == 2
    assert hills.cells_of(outcome)[:3] == list(hills.cells)
    assert outcome.column("OUTPUT_SENSORS", "sensor_id") == [4, 9, 2, 10, 11]
    assert outcome.column("OUTPUT_SENSORS", "name") == ["Gate", "Yard", "Roof", NULL, NULL]
    assert outcome.column("OUTPUT_SENSORS", "range_m") == [200, 150, 250, 120, 120]
    assert outcome.column("OUTPUT_CURVE", "sensors") == [0, 1, 2]
    assert outcome.column("OUTPUT_CURVE", "cover_pct")[0] == pytest.approx(hills.expected().percent)


def test_an_existing_sensor_beyond_the_new_ones_reach_counts_in_the_search(hills, make_layer):
    mast = make_layer([hills.point(2, 2)], range_m=[2000.0], height_m=[500.0], vfov=[180.0])
    outcome = hills.optimize(
        EXISTING=mast, RANGE=30, EXTENT=hills.extent(30, 40, 40, 50), TARGET_COVERAGE=90
    )
    assert outcome["SENSORS_PLACED"] == 0
    assert outcome["COVERAGE_PERCENT"] > 90


def test_an_empty_layer_of_existing_sensors_is_a_warning(hills, make_layer):
    outcome = hills.optimize(EXISTING=make_layer([], kind="Point"))
    assert "no features" in outcome.warnings
    assert outcome["COVERAGE_PERCENT"] == hills.optimize()["COVERAGE_PERCENT"]


def test_the_curve_rises_to_the_coverage(hills, tmp_path):
    outcome = hills.optimize(SENSOR_COUNT=5, OUTPUT_CURVE=tmp_path / "curve.gpkg")
    percents = outcome.column("OUTPUT_CURVE", "cover_pct")
    assert outcome.column("OUTPUT_CURVE", "sensors") == [1, 2, 3, 4, 5]
    assert percents == sorted(percents)
    assert percents[0] == pytest.approx(outcome.column("OUTPUT_SENSORS", "alone_pct")[0])
    assert percents[-1] == pytest.approx(outcome["COVERAGE_PERCENT"])


def test_a_target_takes_fewer_sensors_or_warns(hills):
    reached = hills.optimize(SENSOR_COUNT=20, TARGET_COVERAGE=20)
    assert reached["COVERAGE_PERCENT"] >= 20
    assert len(reached.features("OUTPUT_SENSORS")) == reached["SENSORS_PLACED"] < 5
    missed = hills.optimize(TARGET_COVERAGE=99)
    assert missed["SENSORS_PLACED"] == 3
    assert "99" in missed.warnings


def test_a_camera_replaces_the_range(hills, refusal):
    outcome = hills.optimize(CAMERA_PIXELS=5000, PIXEL_DENSITY=25, HORIZONTAL_FOV=90)
    assert outcome.column("OUTPUT_SENSORS", "range_m") == pytest.approx([100] * 3)
    assert "Give both" in refusal(hills.optimize, CAMERA_PIXELS=5000)


def test_the_best_site_may_lie_outside_the_area(hills, make_layer):
    pits = np.zeros((40, 50), np.float32)
    pits[::2, ::2] = -3
    pits[15, 15] = 60
    job = {
        "DEM": hills.raster(pits),
        "AREA": make_layer([hills.box(18, 18, 26, 26)]),
        "SENSOR_COUNT": 1,
        "SENSOR_HEIGHT": 0.5,
        "RANGE": 200,
        "HORIZONTAL_FOV": 360,
        "VERTICAL_FOV": 180,
    }
    assert hills.cells_of(hills.optimize(**job)) == [(15, 15)]
    [(row, col)] = hills.cells_of(hills.optimize(**job, ONLY_ON_WEIGHTED=True))
    assert 18 <= row < 26
    assert 18 <= col < 26


def test_spacing_is_kept(hills):
    outcome = hills.optimize(SENSOR_COUNT=4, MIN_SPACING=250, SENSORS_PER_SITE=1)
    pairs = itertools.combinations(hills.cells_of(outcome), 2)
    assert min(math.dist(*pair) for pair in pairs) >= 25


def test_a_time_limit_gives_the_best_so_far(hills):
    outcome = hills.optimize(SENSOR_COUNT=30, EFFORT=2, TIME_LIMIT=0.01)
    assert outcome["SENSORS_PLACED"] == 30
    assert "time limit" in outcome.warnings.lower()


def test_the_views_and_the_report(hills, tmp_path):
    outcome = hills.optimize(
        EXISTING=hills.sensors(), OUTPUT_VIEWS="memory:", OUTPUT_REPORT=tmp_path / "r.html"
    )
    assert outcome.column("OUTPUT_VIEWS", "existing") == [True] * 3 + [False] * 3
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{outcome['COVERAGE_PERCENT']:.1f}" in page
    assert all(name in page for name in ("SEED", "EFFORT", "REFRACTION", "towers"))


def test_the_progress_bar_only_moves_forward(hills, feedback):
    steps = []
    feedback.progressChanged.connect(steps.append)
    hills.optimize(feedback=feedback, SENSOR_COUNT=8)
    assert steps == sorted(steps)
    assert steps[0] < steps[-1] == 100
