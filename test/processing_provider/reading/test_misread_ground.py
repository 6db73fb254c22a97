"""Ground that could be taken for what it is not: the sea, the date line, colours, codes."""

import zipfile

import numpy as np
import pytest
from osgeo import gdal, ogr

MAST = {"MEMBERSHIP": 1, "HORIZONTAL_FOV": 360, "VERTICAL_FOV": 180, "SENSOR_HEIGHT": 10}
DEGREES = "EPSG:4326"


@pytest.fixture
def in_degrees(hills, run, make_raster, tmp_path):
    """The coverage of the hills, laid with their west edge at `west`, from a table's one mast."""

    def in_degrees(west, table, **more):
        transform = (west, 0.001, 0, -16.0, 0, -0.001)
        dem = make_raster(hills.heights, f"{west}.tif", transform, DEGREES)
        (tmp_path / "mast.csv").write_text(table)
        return run("coverage", DEM=dem, SENSORS=tmp_path / "mast.csv", RANGE=3000, **MAST, **more)

    return in_degrees


@pytest.fixture
def far_from_the_line(in_degrees):
    percent = in_degrees(169.98, "lon,lat\n170.0105,-16.0205")["COVERAGE_PERCENT"]
    assert percent > 5
    return pytest.approx(percent, abs=1e-6)


@pytest.mark.parametrize("west", [179.98, -180.02])
@pytest.mark.parametrize("longitude", [-179.9895, 180.0105])
def test_the_date_line_changes_nothing(in_degrees, far_from_the_line, west, longitude):
    outcome = in_degrees(west, f"lon,lat\n{longitude},-16.0205")
    assert outcome["COVERAGE_PERCENT"] == far_from_the_line
    assert "sign" not in outcome.warnings


def test_a_kmz_across_the_date_line_stays_on_the_map_and_winds_anticlockwise(in_degrees, tmp_path):
    kmz = tmp_path / "plan.kmz"
    in_degrees(179.98, "lon,lat\n179.9995,-16.0205", OUTPUT_KMZ=kmz, OUTPUT_PDF=tmp_path / "a.pdf")
    assert zipfile.ZipFile(kmz).read("doc.kml").count(b"<GroundOverlay>") == 2
    dataset, rings = gdal.OpenEx(str(kmz), gdal.OF_VECTOR), []
    for feature in (f for n in range(dataset.GetLayerCount()) for f in dataset.GetLayer(n)):
        if "POLYGON" in feature.geometry().GetGeometryName() and feature["Name"] != "Coverage":
            whole = ogr.ForceToMultiPolygon(feature.geometry())
            rings += [np.array(part.GetGeometryRef(0).GetPoints())[:, :2] for part in whole]
    assert len(rings) == 2
    for x, y in (ring.T for ring in rings):
        assert np.abs(x).max() <= 180 and np.ptp(x) < 1
        assert np.dot(x[:-1] - x[0], y[1:] - y[0]) > np.dot(x[1:] - x[0], y[:-1] - y[0])


@pytest.mark.parametrize(
    ("table", "coding"),
    [
        ("lon,lat\n1700105000,-160205000", "10⁷"),
        ("longitudeE6,latitudeE6\n170010500,-16020500", "10⁶"),
    ],
)
def test_degrees_as_whole_numbers(in_degrees, far_from_the_line, table, coding):
    outcome = in_degrees(169.98, table)
    assert outcome["COVERAGE_PERCENT"] == far_from_the_line and coding in outcome.log


@pytest.mark.parametrize(
    ("name", "base_m", "step_m"), [("Terrain-RGB", -10_000, 0.1), ("Terrarium", -32_768, 1 / 256)]
)
def test_heights_packed_in_colours(hills, name, base_m, step_m):
    steps = np.round((hills.heights.astype(float) - base_m) / step_m).astype(int)
    colours = np.array([steps >> 16, (steps >> 8) & 255, steps & 255], np.uint8)
    outcome = hills.cover(DEM=hills.raster(colours))
    hills.check(outcome)
    assert f"is read as {name}" in outcome.log


def test_a_photograph_is_no_dem(hills, refusal):
    colours = np.random.default_rng(0).integers(1, 255, (3, 40, 50)).astype(np.uint8)
    assert "Terrain-RGB" in refusal(hills.cover, DEM=hills.raster(colours))


def test_points_that_make_no_grid_get_the_reason_and_the_remedy(hills, refusal, tmp_path):
    rows = ["0 0 1", "10 0 1", "0 10 1", "10 10 1", "20 0 1", "0 -10 1", "20 10 1"]
    (tmp_path / "tile.xyz").write_text("\n".join(rows))
    message = refusal(hills.cover, DEM=tmp_path / "tile.xyz")
    assert "sort" in message.lower() and "Check that it exists" not in message


@pytest.mark.parametrize("sea_m", [-80.0, np.nan])
def test_a_link_through_a_missing_sea_is_named(run, make_raster, make_layer, sea_m):
    heights_m = np.full((5, 400), sea_m, np.float32)
    heights_m[:, :5] = heights_m[:, -5:] = 2
    job = {
        "DEM": make_raster(heights_m, transform=(500_000, 100, 0, 5_000_000, 0, -100)),
        "SENSORS": make_layer(["Point (500250 4999750)"]),
        "GATEWAYS": make_layer(["Point (539750 4999750)"]),
        "EXTENT": "500000,500500,4999500,5000000",
        **{**MAST, "RANGE": 400, "LINK_MHZ": 868, "LINK_BUDGET_DB": 144},
    }
    assert "WATER_LEVEL" in run("coverage", **job).warnings
    assert run("coverage", WATER_LEVEL=0, **job)["SENSORS_CONNECTED"] == 0


@pytest.fixture
def flat(make_raster):
    return make_raster(np.zeros((80, 80), np.float32), transform=(499_990, 1, 0, 5_000_040, 0, -1))


@pytest.mark.parametrize("width_m", [0.8, 1.2, 2.0, 3.0])
def test_no_target_is_moved_to_the_far_side_of_a_wall(run, flat, make_layer, width_m):
    def line(y):
        return f"LineString (500005 {5_000_010 + y}, 500045 {5_000_010 + y})"

    outcome = run(
        "coverage",
        DEM=flat,
        TARGETS=[make_layer([line(width_m / 2)])],
        OBSTACLES=[make_layer([line(0), line(width_m)], height=[3.0, 3.0])],
        SENSORS=make_layer(["Point (500025 5000002)"]),
        **{**MAST, "SENSOR_HEIGHT": 2.5, "RANGE": 15},
    )
    assert outcome["COVERAGE_PERCENT"] == 0


def test_a_slanting_gap_is_one_blind_spot_and_weight_ranks_the_spots(
    run, flat, make_layer, tmp_path
):
    fence = make_layer(["LineString (500000 5000000, 500040 5000030)"], weight=[9.0])
    yard = make_layer(
        ["Polygon ((500030 4999980, 500060 4999980, 500060 5000000, 500030 4999980))"]
    )
    camera, report = make_layer(["Point (500059 4999981)"]), tmp_path / "report.html"
    job = {**MAST, "SENSOR_HEIGHT": 2, "RANGE": 8, "DEM": flat, "OUTPUT_REPORT": report}
    run("coverage", TARGETS=[yard, fence], SENSORS=camera, **job)
    page = report.read_text("utf-8")
    assert "<td>A</td><td>49 m long</td>" in page or "<td>A</td><td>50 m long</td>" in page
    assert "<td>B</td>" in page and "<td>C</td>" not in page
