"""Add obstacles to DEM."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from osgeo import gdal
from qgis.core import QgsGeometry, QgsProcessingException

from sensor_placement.core.coverage import compute_coverage
from sensor_placement.core.domain.model import LineOfSight, Model
from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.core.domain.terrain import Terrain
from sensor_placement.core.domain.window import Window
from sensor_placement.processing_provider.reading.obstacles.shape import ObstacleShape
from sensor_placement.processing_provider.reading.rasters import band

WEST, NORTH = 500_000, 5_000_000
FLAT = np.full((30, 40), 100, np.float32)
# Rises by 0.5 m a cell toward the east.
SLOPE = FLAT + np.arange(40, dtype=np.float32) / 2


def points(*cells):
    return ", ".join(f"{WEST + col} {NORTH - row}" for row, col in cells)


def ring(top, left, bottom, right):
    return f"({points((top, left), (top, right), (bottom, right), (bottom, left), (top, left))})"


def block(*edges):
    return f"Polygon({ring(*edges)})"


@pytest.fixture
def add(run, make_raster, make_layer, tmp_path):
    """Run on a DEM, or an array, and on WKT with an optional list of heights."""

    def add(dem, geometries, heights=None, **parameters):
        columns = {} if heights is None else {"Height": heights}
        return run(
            "obstacles",
            **{
                "DEM": dem if isinstance(dem, str) else make_raster(dem),
                "OBSTACLES": make_layer(geometries, **columns),
                "HEIGHT_FIELD": "height" if columns else None,
                "OUTPUT_SURFACE": tmp_path / "surface.tif",
                "OUTPUT_WEIGHTS": tmp_path / "weights.tif",
                **parameters,
            },
        )

    return add


def test_a_building_has_a_flat_roof_above_the_mean_ground_and_no_weight(add):
    outcome = add(SLOPE, [block(5, 10, 15, 20)], HEIGHT=8)
    surface, weights = SLOPE.copy(), np.ones(SLOPE.shape)
    surface[5:15, 10:20], weights[5:15, 10:20] = 100 + 14.5 / 2 + 8, 0
    np.testing.assert_allclose(outcome.array("OUTPUT_SURFACE"), surface)
    np.testing.assert_array_equal(outcome.array("OUTPUT_WEIGHTS"), weights)
    assert outcome.warnings == ""


def test_a_roof_never_digs_into_the_hill(add):
    surface = add(SLOPE, [block(5, 2, 15, 38)], HEIGHT=1).array("OUTPUT_SURFACE")
    np.testing.assert_allclose(surface[10, 2:38], np.maximum(SLOPE[10, 2:38], 110.75))


def test_woods_and_walls_follow_the_ground(add):
    woods = add(SLOPE, [block(5, 10, 15, 20)], FLAT_ROOFS=False).array("OUTPUT_SURFACE")
    np.testing.assert_allclose((woods - SLOPE)[5:15, 10:20], 10)
    wall = add(SLOPE, [f"LineString({points((10, -5), (10, 45))})"]).array("OUTPUT_SURFACE")
    expected = SLOPE.copy()
    expected[9:11] += 10
    np.testing.assert_allclose(wall, expected)


def test_a_courtyard_stays_open_and_each_part_has_its_own_roof(add):
    parts = f"MultiPolygon(({ring(2, 2, 18, 18)}, {ring(7, 7, 13, 13)}), ({ring(2, 30, 8, 36)}))"
    surface = add(SLOPE, [parts]).array("OUTPUT_SURFACE")
    np.testing.assert_array_equal(surface[7:13, 7:13], SLOPE[7:13, 7:13])
    assert (surface[3, 3], surface[3, 33]) == (114.75, 126.25)


def test_heights_come_from_the_field_then_from_the_constant_and_the_highest_counts(add):
    blocks = [block(2, 2, 10, 10), block(6, 6, 14, 14), block(20, 20, 25, 25)]
    outcome = add(FLAT, blocks, ["12,5 m", " 4", None], HEIGHT=7)
    surface = outcome.array("OUTPUT_SURFACE")
    assert [surface[8, 8], surface[12, 12], surface[22, 22]] == [112.5, 104, 107]
    assert 'field "Height", which get 7 m: 1.' in outcome.warnings


@pytest.mark.parametrize("height", ["tall", "-3", "9999"])
def test_an_impossible_height_names_the_feature_and_writes_nothing(add, tmp_path, height):
    with pytest.raises(QgsProcessingException, match='feature 2, field "Height"'):
        add(FLAT, [block(2, 2, 10, 10), block(12, 12, 20, 20)], ["5", height])
    assert [path.name for path in tmp_path.iterdir()] == ["dem.tif"]


def test_given_weights_are_kept_outside_the_obstacles(add, make_raster):
    coarse = make_raster(np.full((3, 2), 0.5), "coarse.tif", (WEST, 10, 0, NORTH, 0, -10))
    outcome = add(FLAT, [block(5, 5, 10, 10)], WEIGHTS=coarse, OUTPUT_SURFACE=None)
    expected = np.zeros(FLAT.shape)
    expected[:, :20], expected[5:10, 5:10] = 0.5, 0
    np.testing.assert_allclose(outcome.array("OUTPUT_WEIGHTS"), expected, atol=1e-6)


def test_a_void_under_a_building_gets_its_roof_and_a_building_in_a_void_is_named(add):
    dem = FLAT.copy()
    dem[5:15, 5:15] = dem[:, 25:] = np.nan
    outcome = add(dem, [block(5, 5, 15, 15), block(5, 30, 15, 36)])
    dem[5:15, 5:15] = 110
    np.testing.assert_array_equal(outcome.array("OUTPUT_SURFACE"), dem)
    assert "no height there: feature 2." in outcome.warnings


def test_obstacles_that_are_all_off_the_dem_or_on_nodata_are_refused(add):
    with pytest.raises(QgsProcessingException, match="have the right CRS"):
        add(FLAT, [block(100, 100, 110, 110)])
    with pytest.raises(QgsProcessingException, match="only nodata"):
        add(FLAT * np.nan, [block(5, 5, 15, 15)])


def test_a_polygon_narrower_than_a_cell_is_widened_and_named(add):
    outcome = add(FLAT, [block(9.9, 5, 10.1, 30)])
    assert (outcome.array("OUTPUT_SURFACE")[9:11, 5:30] == 110).all()
    assert "widened so that they block the view: feature 1." in outcome.warnings


def test_a_surface_from_feet_is_read_back_as_metres(add, make_raster, make_layer, tmp_path):
    dem = make_raster(FLAT, crs="EPSG:2229", transform=(6_500_000, 3, 0, 1_900_000, 0, -3))
    house = QgsGeometry.fromWkt("Point(6500060 1899955)").buffer(20, 1).asWkt()
    houses = make_layer([house], crs="EPSG:2229")
    once = add(dem, [house], OBSTACLES=houses)["OUTPUT_SURFACE"]
    twice = add(once, [house], OBSTACLES=houses, HEIGHT=0, OUTPUT_SURFACE=tmp_path / "again.tif")
    surface = twice.array("OUTPUT_SURFACE")
    assert (surface[0, 0], surface[15, 20]) == pytest.approx((30.48, 40.48), abs=1e-3)


def test_the_storage_of_the_dem_and_the_size_of_strips_change_nothing(
    add, make_raster, monkeypatch
):
    dem = np.random.default_rng(1).normal(100, 1, FLAT.shape).astype(np.float32)
    shapes = [f"Polygon(({points((3.2, 4), (8, 33.3), (26, 21), (3.2, 4))}))"]
    whole = add(dem, shapes).array("OUTPUT_SURFACE")
    monkeypatch.setattr(band, "_STRIP_CELLS", 4 * 40)
    south_up = make_raster(dem[::-1], transform=(WEST, 1, 0, NORTH - 30, 0, 1))
    np.testing.assert_allclose(add(south_up, shapes).array("OUTPUT_SURFACE")[::-1], whole)


def test_real_footprints_match_the_roofs_of_the_real_surface(run, data, tmp_path):
    town = data / "town"
    outcome = run(
        "obstacles",
        DEM=town / "gothenburg_dtm.tif",
        OBSTACLES=town / "gothenburg_buildings.gpkg",
        OUTPUT_WEIGHTS=tmp_path / "weights.tif",
    )
    surface, ground = (
        gdal.Open(str(town / f"gothenburg_{n}.tif")).ReadAsArray() for n in ("dsm", "dtm")
    )
    roofs, raised = surface - ground > 2, outcome.array("OUTPUT_WEIGHTS") == 0
    assert (roofs & raised).sum() / (roofs | raised).sum() > 0.9


def filled_by(shape, window):
    filled = np.zeros(window.shape, bool)
    for patch in ObstacleShape(shape).filled(window):
        cells, mask = patch.part_in(window)
        filled[cells] = mask
    return filled


@given(
    corners=st.integers(3, 7),
    turn_deg=st.integers(0, 359),
    shift=st.sampled_from([0, 0.25, 0.5, 0.7]),
    thickness=st.sampled_from([0, 0.1, 1, 1.5, 2.2, 2.3, 3]),
    rule=st.sampled_from(LineOfSight),
)
@example(corners=4, turn_deg=0, shift=0.5, thickness=0, rule=LineOfSight.INTERPOLATED)
@example(corners=4, turn_deg=45, shift=0, thickness=1, rule=LineOfSight.INTERPOLATED)
def test_no_line_of_sight_leaves_a_walled_yard(corners, turn_deg, shift, thickness, rule):
    """The wall is only 5 cm above eye and target, so any dip in it would show."""
    angles = [math.radians(turn_deg + 360 * corner / corners) for corner in range(corners)]
    outline = [f"{30 + shift + 16 * math.cos(a)} {30 + shift + 16 * math.sin(a)}" for a in angles]
    text = ", ".join([*outline, outline[0]])
    line, yard = (
        QgsGeometry.fromWkt(f"LineString({text})"),
        QgsGeometry.fromWkt(f"Polygon(({text}))"),
    )
    wall = line.buffer(thickness / 2, 2) if thickness else line
    window = Window(0, 0, 60, 60)
    filled = filled_by(wall, window)

    kind = SensorType(100, 360, 180, height_m=1.95, target_height_m=1.95)
    sensors = [Sensor(row, col, kind=kind) for row in (28, 30, 33) for col in (27, 31)]
    seen = compute_coverage(Terrain(2.0 * filled), sensors, Model(True, rule)).probability > 0
    inside = filled_by(yard, window)
    assert seen[inside & ~filled].any()
    assert not seen[~inside & ~filled].any()
