"""What "Compute viewshed coverage" makes of its settings, and what it writes."""

import html
import math
import re
import shlex

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsDistanceArea, QgsGeometry, QgsProperty

from sensor_placement.core.coverage import compute_coverage
from sensor_placement.core.domain.model import LineOfSight, Model
from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.core.domain.terrain import Terrain
from tools.package import read_metadata

FIELDS = (
    "sensor_id azimuth tilt height_m range_m hfov vfov elev_m alone_pct unique_pct existing "
    "target_hgt radius_in bearing lat lon rng_slope pan_slope tilt_slope"
)


def each_alone(hills):
    terrain = Terrain(hills.heights, 10, 10)
    return np.array([compute_coverage(terrain, [s]).probability for s in hills.core_sensors()])


@pytest.mark.parametrize(
    ("parameters", "model"),
    [
        ({"MEMBERSHIP": 1}, Model(crisp=True)),
        ({"LINE_OF_SIGHT": 1}, Model(line_of_sight=LineOfSight.WHOLE_CELLS)),
        ({"CURVATURE": False}, Model(curvature=False)),
        ({"REFRACTION": -1}, Model(refraction=-1)),
        ({"REDUNDANCY": 2}, Model(redundancy=2)),
    ],
)
def test_each_setting_of_the_model_reaches_core(hills, parameters, model):
    expected = hills.expected(model=model)
    assert not np.array_equal(expected.probability, hills.expected().probability)
    np.testing.assert_array_equal(hills.cover(**parameters).array(), expected.probability)


def test_each_constant_reaches_core(hills, make_layer):
    outcome = hills.cover(
        SENSORS=make_layer([hills.point(20, 25)]),
        AZIMUTH=-40,
        TILT=-4,
        RANGE=170,
        HORIZONTAL_FOV=200,
        VERTICAL_FOV=30,
        SENSOR_HEIGHT=15,
        TARGET_HEIGHT=2,
        MIN_RANGE=35,
        RANGE_SLOPE=0.05,
        PAN_SLOPE=0.1,
        TILT_SLOPE=0.3,
    )
    sensor = Sensor(20, 25, 320, -4, SensorType(170, 200, 30, 15, 2, 35, 0.05, 0.1, 0.3))
    hills.check(outcome, compute_coverage(Terrain(hills.heights, 10, 10), [sensor]))


def test_the_raster_is_float32_tiled_and_compressed(hills):
    dataset = gdal.Open(hills.cover()["OUTPUT_COVERAGE"])
    band = dataset.GetRasterBand(1)
    assert (band.DataType, band.GetBlockSize()) == (gdal.GDT_Float32, [256, 256])
    assert math.isnan(band.GetNoDataValue())
    assert dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "DEFLATE"
    assert dataset.GetSpatialRef().GetAuthorityCode(None) == "32633"


def test_the_sensors_keep_their_fields_and_gain_ours(hills):
    sensors = hills.sensors(name=["Tör", "Yard", None], azimuth=None, AZIMUTH=["120", "-10", "250"])
    outcome = hills.cover(SENSORS=sensors, OUTPUT_SENSORS="memory:")
    assert outcome.layer("OUTPUT_SENSORS").fields().names() == [
        "name",
        *FIELDS.split(),
        "locked",
        "edit_base",
    ]
    assert outcome.column("OUTPUT_SENSORS", "name")[:2] == ["Tör", "Yard"]
    for name, values in hills.values.items():
        assert outcome.column("OUTPUT_SENSORS", name) == values

    alone = each_alone(hills).astype(float)
    assert outcome.column("OUTPUT_SENSORS", "alone_pct") == pytest.approx(
        100 * alone.mean((1, 2)), abs=1e-3
    )
    without = [100 * (1 - np.delete(1 - alone, i, 0).prod(0)).mean() for i in range(3)]
    lost = outcome["COVERAGE_PERCENT"] - np.array(without)
    assert outcome.column("OUTPUT_SENSORS", "unique_pct") == pytest.approx(lost, abs=1e-3)


def test_ids_that_are_text_are_kept_beside_numbers(hills):
    outcome = hills.cover(
        SENSORS=hills.sensors(sensor_id=["A", "B", "C"]), OUTPUT_SENSORS="memory:"
    )
    assert outcome.column("OUTPUT_SENSORS", "input_id") == ["A", "B", "C"]
    assert outcome.column("OUTPUT_SENSORS", "sensor_id") == [1, 2, 3]


@pytest.mark.parametrize(
    "first_run", [{"TARGET_HEIGHT": 3, "MIN_RANGE": 40}, {"USE_FIELDS": False, "RANGE": 100}]
)
def test_its_own_sensors_give_the_same_raster_again(hills, tmp_path, first_run):
    sensors = hills.sensors(OFFSETB=[5.0, None, 5.0])
    first = hills.cover(SENSORS=sensors, OUTPUT_SENSORS=tmp_path / "again.shp", **first_run).array()
    np.testing.assert_array_equal(hills.cover(SENSORS=tmp_path / "again.shp").array(), first)


def test_count_and_best(hills, tmp_path):
    hills.heights[0, 0] = np.nan
    outcome = hills.cover(
        DEM=hills.raster(hills.heights),
        SENSORS=hills.sensors(sensor_id=[30, 0, 7]),
        OUTPUT_COUNT=tmp_path / "count.tif",
        OUTPUT_BEST=tmp_path / "best.tif",
    )
    alone = np.nan_to_num(each_alone(hills))
    count = (alone >= 0.5).sum(0)
    count[0, 0] = -1
    np.testing.assert_array_equal(outcome.array("OUTPUT_COUNT"), count)
    assert count.max() > 1
    best, ranked = outcome.array("OUTPUT_BEST"), np.sort(alone, 0)
    is_clear = (ranked[-1] >= 0.5) & (ranked[-1] - ranked[-2] > 1e-6)
    np.testing.assert_array_equal(best[is_clear], np.array([30, 0, 7])[alone.argmax(0)][is_clear])
    assert (best[ranked[-1] == 0] == -1).all()


def test_views_are_wedges_rings_and_discs(hills):
    sensors = hills.sensors(hfov=[90.0, 360.0, 360.0], radius_in=[50.0, 50.0, 0.0])
    outcome = hills.cover(SENSORS=sensors, OUTPUT_VIEWS="memory:")
    shapes = [feature.geometry() for feature in outcome.features("OUTPUT_VIEWS")]
    areas = np.pi * np.array([(200**2 - 50**2) / 4, 150**2 - 50**2, 250**2])
    assert [shape.area() for shape in shapes] == pytest.approx(areas, rel=1e-3)
    assert all(shape.isGeosValid() for shape in shapes)
    apex = QgsGeometry.fromWkt(hills.point(10, 12)).asPoint()
    assert apex.azimuth(shapes[0].centroid().asPoint()) == pytest.approx(120)
    assert outcome.column("OUTPUT_VIEWS", "sensor_id") == [1, 2, 3]


def test_views_are_true_to_the_ground_in_degrees(hills):
    transform = (10, 2e-4, 0, 60, 0, -1e-4)
    outcome = hills.cover(
        DEM=hills.raster(hills.heights, transform=transform, crs="EPSG:4326"),
        SENSORS=hills.sensors(hills.points(transform), "EPSG:4326"),
        OUTPUT_VIEWS="memory:",
    )
    ruler = QgsDistanceArea()
    ruler.setEllipsoid("WGS84")
    ruler.setSourceCrs(outcome.layer("OUTPUT_VIEWS").crs(), outcome.context.transformContext())
    area_m2 = ruler.measureArea(outcome.features("OUTPUT_VIEWS")[0].geometry())
    assert area_m2 == pytest.approx(np.pi * 200**2 * 100 / 360, rel=2e-3)


def test_outputs_that_are_not_asked_for_are_not_made(hills, run, tmp_path):
    outcome = run("coverage", DEM=hills.dem, SENSORS=hills.sensors())
    assert list(outcome.results) == ["COVERAGE_PERCENT"]
    assert [path.name for path in tmp_path.iterdir()] == ["hills.tif"]


def test_the_reports_command_repeats_the_run(hills, run, tmp_path, monkeypatch):
    sensors = hills.cover(OUTPUT_SENSORS=tmp_path / "my towers.gpkg")["OUTPUT_SENSORS"]
    first = hills.cover(
        SENSORS=sensors,
        EXTENT=hills.extent(5, 5, 30, 40) + " [EPSG:32633]",
        MEMBERSHIP=1,
        CURVATURE=False,
        TARGET_HEIGHT=1.25,
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{first['COVERAGE_PERCENT']:.1f}" in page
    assert "Crisp" in page
    assert read_metadata()["version"] in page
    words = shlex.split(html.unescape(re.search("qgis_process run[^<]*", page)[0]))
    assert words[:4] == ["qgis_process", "run", "sensorplacement:coverage", "--"]
    monkeypatch.chdir(tmp_path)
    again = run("coverage", **dict(word.split("=", 1) for word in words[4:]))
    np.testing.assert_array_equal(again.array(), first.array())


def test_the_report_of_a_run_that_no_command_repeats(hills, tmp_path):
    hills.cover(RANGE=QgsProperty.fromExpression("99 + 1"), OUTPUT_REPORT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "99 + 1" in page
    assert "qgis_process" not in page


def test_many_tiles_of_a_south_up_dem_join_up(hills, make_layer, tmp_path):
    rows, cols = np.indices((2100, 2500))
    heights = (30 * np.sin(rows / 37) * np.cos(cols / 53)).astype(np.float32)
    dem = hills.raster(heights[::-1], transform=(500_000, 10, 0, 5_000_000 - 21_000, 0, 10))
    cells = [(250, 260), (1020, 1030), (2050, 2040), (5, 2495)]
    outcome = hills.cover(
        DEM=dem,
        SENSORS=make_layer([hills.point(*cell) for cell in cells]),
        RANGE=1500,
        SENSOR_HEIGHT=40,
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    kind = SensorType(1500, 360, height_m=40)
    expected = compute_coverage(
        Terrain(heights, 10, 10), [Sensor(*cell, kind=kind) for cell in cells]
    )
    assert np.array_equal(outcome.array()[::-1], expected.probability)


def test_a_map_that_looks_empty_is_explained(hills):
    short = hills.cover(SENSORS=hills.sensors(range_m=[10.0, 12.0, 15.0]))
    assert (
        "under 1% of the 200,000 m² that are watched, with a range of at most 15 m"
        in short.warnings
    )
    assert (
        "4 sensors must see each place, and there are only 3" in hills.cover(REDUNDANCY=4).warnings
    )
