"""What is left out or assumed is stated with its share, in the log and in the report."""

import re

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsPoint, QgsRasterLayer

from sensor_placement.core import Model, Terrain
from sensor_placement.core.domain.window import Window
from sensor_placement.processing_provider.geo.grid import Grid
from sensor_placement.processing_provider.geo.ruler import Ruler
from sensor_placement.processing_provider.host.log import as_percent
from sensor_placement.processing_provider.reading.checks.sampling import WeightedSquares


def with_sea(hills, bed):
    """The last ten of the 50 columns."""
    heights = hills.heights.copy()
    heights[:, 40:] = bed
    return hills.raster(heights, "coast.tif"), heights


def test_area_on_nodata_reaches_the_log_and_the_report(hills, make_layer, tmp_path):
    dem, _ = with_sea(hills, np.nan)
    bay = make_layer([hills.box(0, 38, 40, 48)])
    outcome = hills.cover(DEM=dem, AREA=bay, OUTPUT_REPORT=tmp_path / "report.html")
    for text in (outcome.warnings, (tmp_path / "report.html").read_text("utf-8")):
        assert "has no height (80%)" in text and "WATER_LEVEL" in text


def test_nodata_that_nobody_asked_to_watch_is_stated_without_a_warning(hills, tmp_path):
    outcome = hills.cover(DEM=with_sea(hills, np.nan)[0], OUTPUT_REPORT=tmp_path / "report.html")
    assert outcome.warnings == ""
    assert "20% of" in outcome.log and "20% of" in (tmp_path / "report.html").read_text("utf-8")


def test_what_lies_off_the_dem(hills, make_layer):
    twice = make_layer([hills.box(0, 40, 40, 80), hills.box(0, 60, 40, 80)], title="estate")
    assert '"estate" that lies off the DEM (75%)' in hills.cover(AREA=twice).warnings
    assert "off the DEM (50%)" in hills.cover(EXTENT=hills.extent(0, 0, 80, 50)).warnings
    weights = np.ones((40, 100), np.float32)
    weights[:, 50:] = 4
    assert "off the DEM (80%)" in hills.cover(WEIGHTS=hills.raster(weights)).warnings


def test_an_overhang_that_is_rounding_or_is_cut_away_is_none(hills, make_layer):
    assert hills.cover(AREA=make_layer([hills.box(-0.4, 0, 40.4, 50)])).warnings == ""
    large = make_layer([hills.box(0, 0, 400, 500)])
    assert hills.cover(AREA=large, EXTENT=hills.extent(0, 0, 40, 50)).warnings == ""


def test_a_sea_bed_gets_a_warning_and_a_polder_none(hills):
    assert (
        "20% of what is watched lies below sea" in hills.cover(DEM=with_sea(hills, -60)[0]).warnings
    )
    assert hills.cover(DEM=with_sea(hills, -4)[0]).warnings == ""


@pytest.mark.parametrize("bed", [np.nan, -4000])
def test_water_is_watched_at_its_level(hills, bed):
    dem, heights = with_sea(hills, bed)
    outcome = hills.cover(DEM=dem, WATER_LEVEL=90)
    hills.check(outcome, hills.expected(Terrain(np.fmax(heights, 90), 10, 10)))
    assert outcome.warnings == ""


def test_water_holds_no_new_sensor(hills, make_layer, refusal):
    far_out = make_layer([hills.box(0, 46, 40, 50)])
    job = {"DEM": with_sea(hills, np.nan)[0], "WATER_LEVEL": 90, "AREA": far_out}
    assert max(col for _, col in hills.cells_of(hills.optimize(**job))) < 40
    poles = make_layer([hills.point(20, 47), hills.point(20, 39)])
    outcome = hills.optimize(SITES=poles, **job)
    assert set(hills.cells_of(outcome)) == {(20, 39)}
    assert set(outcome.column("OUTPUT_SENSORS", "site_id")) == {2}
    assert "in the water" in outcome.warnings
    assert "All sites lie in the water" in refusal(hills.optimize, SITES=far_out, **job)


def test_a_sea_at_exactly_the_level_is_pointed_out(hills):
    assert "to 0.01" in hills.cover(DEM=with_sea(hills, 0)[0], WATER_LEVEL=0).warnings


@pytest.mark.parametrize("is_flat", [False, True])
def test_a_collar_of_zeros(hills, is_flat):
    rows, cols = np.indices(hills.heights.shape)
    is_inside = abs(rows - 20) + abs(cols - 25) < 32
    dem = hills.raster(np.where(is_inside, 100 if is_flat else hills.heights, 0).astype(np.int16))
    warnings = hills.cover(DEM=dem).warnings
    assert as_percent(1 - is_inside.mean()) in warnings and "set 0 as nodata" in warnings


def test_houses_on_a_plain_at_zero_and_a_beach_are_no_collar(hills):
    town = np.zeros((40, 50), np.float32)
    town[2:8, 2:8], town[30:36, 30:40] = 12, 20
    beach = np.tile(np.arange(-10, 40, dtype=np.float32).clip(0), (40, 1))
    for heights in (town, beach):
        assert "collar" not in hills.cover(DEM=hills.raster(heights)).warnings


def test_buried_targets_are_named_by_their_weight_or_left_out(hills):
    surface, weights = hills.heights.copy(), np.ones((40, 50), np.float32)
    surface[:5] += 9
    surface[35:] += 1
    weights[:5] = 3
    job = {
        "DEM": hills.raster(surface, "dsm.tif"),
        "GROUND": hills.dem,
        "WEIGHTS": hills.raster(weights),
        "TARGET_HEIGHT": 1.5,
    }
    assert "30% of what is watched lies inside" in hills.cover(**job).warnings
    outcome = hills.cover(SKIP_BURIED=True, **job)
    weights[:5] = 0
    terrain = Terrain(surface, 10, 10, hills.heights)
    hills.check(outcome, hills.expected(terrain, weights, target_hgt=[1.5] * 3))
    assert outcome.warnings == "" and "left out (30%)" in outcome.log


@pytest.mark.parametrize(("x", "is_on_edge"), [(20.9, True), (21.1, False), (15.5, False)])
def test_a_wall_camera_that_lands_on_the_roof(run, make_raster, make_layer, x, is_on_edge):
    surface = np.full((40, 40), 100, np.float32)
    surface[10:30, 10:21] = 120
    job = {"DEM": make_raster(surface), "SENSOR_HEIGHT": 3}
    point = make_layer([f"Point ({500_000 + x} 4999980.5)"])
    for outcome in (
        run("coverage", SENSORS=point, **job),
        run("optimize", SITES=point, SENSOR_COUNT=1, EFFORT=0, **job),
    ):
        assert ("sensor 1 (23 m above its foot)" in outcome.warnings) == is_on_edge


def test_mars_has_its_own_curvature_and_heights(hills):
    transform = (0, 10, 0, 400, 0, -10)
    heights = hills.heights + 15_000
    dem = QgsRasterLayer(hills.raster(heights, transform=transform, crs="+proj=eqc +R=3396190"), "")
    sensors = hills.sensors(hills.points(transform))
    sensors.setCrs(dem.crs())
    outcome = hills.cover(DEM=dem, SENSORS=sensors)
    model = Model(body_radius_m=3_396_190)
    hills.check(outcome, hills.expected(Terrain(heights, 10, 10), model=model))
    assert outcome.warnings == "" and "3,396 km" in outcome.log


@pytest.mark.parametrize(
    ("crs", "x", "y", "angle_deg"),
    [
        ("EPSG:32633", 500_000, 5_000_000, 0),
        # Two degrees east of the central meridian at 45° N: 2 sin 45° to the west.
        ("EPSG:32633", 657_631, 4_984_896, -1.414),
        # Albers is not conformal. Its meridians fan out by 0.603 of the longitude.
        ("EPSG:5070", -1_973_000, 3_005_000, 15.92),
        ("EPSG:3413", 1_000_000, 0, -90),
        ("EPSG:4326", 11, 47, 0),
        ("", 11, 47, 0),
    ],
)
def test_true_north(crs, x, y, angle_deg):
    for transform in (x, 1, 0, y, 0, -1), (x, 0.8, 0.6, y, 0.6, -0.8):
        ruler = Ruler(Grid(transform, (9, 9), QgsCoordinateReferenceSystem(crs)))
        assert ruler.true_north_deg(QgsPoint(x, y)) == pytest.approx(angle_deg, abs=0.02)


def test_a_hopeless_range_is_named_before_the_search_with_one_that_works(run, make_raster):
    dem = make_raster(np.full((150, 150), 100, np.float32), transform=(5e5, 30, 0, 5e6, 0, -30))
    first = run("optimize", DEM=dem, EFFORT=0).feedback.warnings[0]
    range_m = float(re.search(r"of about (\d+) m", first)[1])
    outcome = run("optimize", DEM=dem, EFFORT=0, RANGE=range_m)
    assert outcome["COVERAGE_PERCENT"] > 50 and outcome.warnings == ""


def test_a_hopeless_range_is_named_with_a_budget_and_with_existing_sensors(hills, make_raster):
    dem = make_raster(np.full((150, 150), 100, np.float32), transform=(5e5, 30, 0, 5e6, 0, -30))
    job = {"DEM": dem, "RANGE": 30, "METHOD": 4}
    assert "10 sensors can cover under 1%" in hills.optimize(**job, BUDGET=10).warnings
    assert "6 sensors can" in hills.optimize(**job, EXISTING=hills.sensors()).warnings
    far = hills.sensors(range_m=[3000.0] * 3)
    assert hills.optimize(**job, EXISTING=far).warnings == ""


@pytest.mark.parametrize("parameter", ["SITES", "EXISTING", "GATEWAYS", "TARGETS"])
def test_a_point_on_a_void_does_not_blame_the_crs(hills, make_layer, refusal, parameter):
    heights = hills.heights.copy()
    heights[8:13, 10:15] = np.nan
    layer = make_layer([hills.point(10, 12)])
    given = {parameter: [layer] if parameter == "TARGETS" else layer}
    message = refusal(hills.optimize, DEM=hills.raster(heights), **given)
    assert "void" in message and "CRS" not in message


def test_ten_billion_cells_say_at_once_how_long_they_take(hills, feedback, tmp_path):
    vast = str(tmp_path / "vast.vrt")
    gdal.Translate(vast, hills.dem, format="VRT", srcWin=[0, 0, 100_000, 100_000])
    keep = feedback.pushWarning
    feedback.pushWarning = lambda text: (keep(text), feedback.cancel())
    hills.cover(DEM=vast, feedback=feedback)
    assert re.search(r"10,000,000,000 cells will take roughly \d+ minutes", feedback.warnings[0])


@pytest.mark.parametrize(("side", "is_whole"), [(1500, True), (100_000, False)])
def test_only_a_large_window_is_sampled(side, is_whole):
    squares = WeightedSquares(Window(3, 7, 3 + side, 7 + side), lambda _: None)
    cells = sum(square.cell_count for square, _ in squares)
    assert (cells == side**2, squares.is_whole) == (is_whole, is_whole)
    assert cells < 2e7


def test_a_share_is_never_rounded_to_none_or_all():
    shares = [0, 1e-6, 0.125, 0.9999, 1]
    assert list(map(as_percent, shares)) == ["0%", "under 0.1%", "12.5%", "over 99.9%", "100%"]
