"""EXTENT, AREA, WEIGHTS and GROUND, on the DEM's grid and on others."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsProject,
)

from sensor_placement.core.domain.terrain import Terrain
from sensor_placement.processing_provider.reading.rasters import band, resampling


def blocks():
    """Weights that are even within blocks of 5 by 5 cells."""
    return np.kron(np.random.default_rng(1).integers(0, 4, (8, 10)), np.ones((5, 5), np.float32))


def only(*cells):
    weights = np.zeros((40, 50), np.float32)
    for each in cells:
        weights[each] = 1
    return weights


def watched(outcome, hills):
    """The cells of the DEM that have a value in the coverage raster."""
    left, _, _, top, _, _ = outcome.transform()
    rows, cols = np.nonzero(~np.isnan(outcome.array()))
    return only(
        (
            rows + round((hills.transform[3] - top) / 10),
            cols + round((left - hills.transform[0]) / 10),
        )
    )


def test_an_extent_cuts_the_raster_and_sensors_outside_it_count(hills):
    outcome = hills.cover(EXTENT=hills.extent(12.4, 14.6, 25.6, 30.4) + " [EPSG:32633]")
    expected = hills.expected(weights=only(np.s_[12:26, 15:30]))
    np.testing.assert_array_equal(outcome.array(), expected.probability[12:26, 15:30])
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(expected.percent)
    assert outcome.transform() == (500_150, 10, 0, 4_999_880, 0, -10)


def test_an_extent_beyond_the_dem_is_the_dem(hills):
    hills.check(hills.cover(EXTENT=hills.extent(-1e6, -1e6, 1e6, 1e6)))


def test_an_extent_inside_one_cell_is_that_cell(hills):
    outcome = hills.cover(EXTENT=hills.extent(12.1, 14.1, 12.3, 14.3))
    np.testing.assert_array_equal(watched(outcome, hills), only((12, 14)))


def test_an_extent_off_the_dem_is_refused_with_both(hills, refusal):
    message = refusal(hills.cover, EXTENT="0,100,0,100")
    assert "x 0 to 100" in message
    assert "x 500000 to 500500" in message


def test_an_extent_on_a_rotated_grid_is_still_a_rectangle_on_the_map(hills):
    transform = (500_000, 8, -6, 5_000_000, -6, -8)
    outcome = hills.cover(
        DEM=hills.raster(hills.heights, transform=transform),
        SENSORS=hills.sensors(hills.points(transform)),
        EXTENT="500020.5,500140.5,4999620.5,4999760.5",
    )
    rows, cols = np.nonzero(~np.isnan(outcome.array()))
    x, y = np.array([hills.xy(r + 0.5, c + 0.5, outcome.transform()) for r, c in zip(rows, cols)]).T
    assert ((x > 500_020) & (x < 500_141) & (y > 4_999_620) & (y < 4_999_761)).all()
    assert len(x) == pytest.approx(12 * 14, abs=6)


def test_an_area_with_parts_and_a_hole(hills, make_layer):
    shape = QgsGeometry.fromWkt(hills.box(5, 5, 20, 25))
    shape = shape.difference(QgsGeometry.fromWkt(hills.box(8, 8, 12, 12)))
    shape = shape.combine(QgsGeometry.fromWkt(hills.box(30, 30, 60, 40)))
    outcome = hills.cover(AREA=make_layer([shape.asWkt(), None]))
    weights = only(np.s_[5:20, 5:25], np.s_[30:, 30:40]) - only(np.s_[8:12, 8:12])
    np.testing.assert_array_equal(watched(outcome, hills), weights)
    assert outcome.array().shape == (35, 35)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(hills.expected(weights=weights).percent)


def test_an_area_in_another_crs_with_z(hills, make_layer):
    shape = QgsGeometry.fromWkt(hills.box(5, 5, 20, 25))
    crs = map(QgsCoordinateReferenceSystem, ("EPSG:32633", "EPSG:4326"))
    shape.transform(QgsCoordinateTransform(*crs, QgsProject.instance()))
    shape.get().addZValue(7)
    outcome = hills.cover(AREA=make_layer([shape.asWkt()], "EPSG:4326"))
    np.testing.assert_array_equal(watched(outcome, hills), only(np.s_[5:20, 5:25]))


def test_an_area_and_an_extent_intersect(hills, make_layer):
    outcome = hills.cover(
        AREA=make_layer([hills.box(5, 5, 20, 25)]), EXTENT=hills.extent(10, 0, 40, 15)
    )
    np.testing.assert_array_equal(watched(outcome, hills), only(np.s_[10:20, 5:15]))


@pytest.mark.parametrize(
    ("box", "cells"),
    [
        ((12.1, 14.1, 12.3, 14.3), np.s_[12, 14]),
        ((12, 14, 13, 15), np.s_[12, 14]),
        ((12, 14, 12.3, 30), np.s_[12, 14:30]),
        ((12, 5, 13, 30), np.s_[12, 5:30]),
    ],
)
def test_small_and_narrow_polygons_take_their_cells_and_no_more(hills, make_layer, box, cells):
    outcome = hills.cover(AREA=make_layer([hills.box(*box), hills.box(30, 30, 35, 35)]))
    np.testing.assert_array_equal(watched(outcome, hills), only(cells, np.s_[30:35, 30:35]))


def test_a_polygon_that_crosses_itself(hills, make_layer):
    bow_tie = hills.polygon((10, 10), (30, 30.2), (10, 30.2), (30, 10))
    assert watched(hills.cover(AREA=make_layer([bow_tie])), hills).sum() == pytest.approx(
        202, abs=12
    )


def test_a_curved_polygon(hills, make_layer):
    ring = "CircularString (500150 4999800, 500350 4999800, 500150 4999800)"
    outcome = hills.cover(AREA=make_layer([f"CurvePolygon ({ring})"]))
    assert watched(outcome, hills).sum() == pytest.approx(np.pi * 100, abs=5)


def test_an_area_that_is_elsewhere_empty_or_not_polygons(hills, make_layer, refusal):
    message = refusal(hills.cover, AREA=make_layer([hills.box(100, 100, 110, 110)], title="farm"))
    assert '"farm" spans x 501000 to 501100' in message
    assert "no features" in refusal(hills.cover, AREA=make_layer([], kind="Polygon"))
    assert "not a polygon" in refusal(hills.cover, AREA=make_layer([hills.line((1, 1), (9, 9))]))


def test_weights_on_the_same_grid_with_nodata(hills):
    weights = blocks()
    outcome = hills.cover(WEIGHTS=hills.raster(weights, nodata=3))
    hills.check(outcome, hills.expected(weights=np.where(weights == 3, 0, weights)))


def test_cells_outside_the_weights_count_0(hills):
    part = hills.raster(blocks()[10:30, 5:25], transform=(500_050, 10, 0, 4_999_900, 0, -10))
    hills.check(
        hills.cover(WEIGHTS=part), hills.expected(weights=blocks() * only(np.s_[10:30, 5:25]))
    )


@pytest.mark.parametrize(
    ("values", "transform"),
    [
        (blocks()[::5, ::5], (500_000, 50, 0, 5_000_000, 0, -50)),
        (np.kron(blocks(), np.ones((4, 4))), (500_000, 2.5, 0, 5_000_000, 0, -2.5)),
        (blocks()[::-1], (500_000, 10, 0, 4_999_600, 0, 10)),
    ],
)
def test_weights_on_another_grid(hills, values, transform, monkeypatch):
    weights = hills.raster(values, transform=transform)
    hills.check(hills.cover(WEIGHTS=weights), hills.expected(weights=blocks()))
    # The same in many pieces, as a large job is read.
    monkeypatch.setattr(resampling, "_MOST_CELLS_AT_ONCE", 300)
    monkeypatch.setattr(band, "_STRIP_CELLS", 350)
    hills.check(hills.cover(WEIGHTS=weights), hills.expected(weights=blocks()))


def test_weights_in_another_crs(hills, tmp_path):
    path = str(tmp_path / "degrees.tif")
    gdal.Warp(path, hills.raster(blocks()), dstSRS="EPSG:4326", width=900, height=700)
    expected = hills.expected(weights=blocks())
    assert abs(expected.percent - hills.expected().percent) > 1
    assert hills.cover(WEIGHTS=path)["COVERAGE_PERCENT"] == pytest.approx(expected.percent, abs=0.1)


@pytest.mark.parametrize("background", [0, np.nan])
def test_fine_weights_keep_thin_features_and_their_share(hills, background):
    fine = np.full((400, 500), background, np.float32)
    fine[141, :] = 1
    fine[250:260, 200:210] = 1
    weights = hills.raster(fine, transform=(500_000, 1, 0, 5_000_000, 0, -1))
    hills.check(
        hills.cover(WEIGHTS=weights), hills.expected(weights=0.1 * only(14) + only((25, 20)))
    )


@pytest.mark.parametrize("turn_deg", [20, 45])
def test_no_speck_of_fine_weights_is_lost_on_a_turned_grid(hills, turn_deg):
    cos, sin = np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg))
    transform = (500_200, cos, -sin, 4_999_850, -sin, -cos)
    clean = hills.expected().probability
    for row, col in np.random.default_rng(2).integers(0, 30, (12, 2)):
        fine = np.zeros((30, 30), np.float32)
        fine[row, col] = 1
        outcome = hills.cover(WEIGHTS=hills.raster(fine, f"{row}_{col}.tif", transform=transform))
        x, y = hills.xy(row + 0.5, col + 0.5, transform)
        top, left = round((5_000_000 - y) / 10) - 1, round((x - 500_000) / 10) - 1
        nearby = 100 * clean[top : top + 2, left : left + 2]
        assert nearby.min() - 1e-3 <= outcome["COVERAGE_PERCENT"] <= nearby.max() + 1e-3


def test_undeclared_fill_in_weights_counts_0_with_a_warning(hills):
    outcome = hills.cover(WEIGHTS=hills.raster(np.where(blocks() == 0, -9999, blocks())))
    hills.check(outcome, hills.expected(weights=blocks()))
    assert "-9999" in outcome.warnings


def test_a_negative_weight_is_not_averaged_away(hills, refusal):
    fine = np.ones((400, 500), np.float32)
    fine[100, 100] = -2
    weights = hills.raster(fine, "risk.tif", transform=(500_000, 1, 0, 5_000_000, 0, -1))
    assert '"risk" holds negative weights, such as -2' in refusal(hills.cover, WEIGHTS=weights)


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:32634"])
def test_weights_that_lie_elsewhere(hills, refusal, crs):
    weights = hills.raster(blocks(), "risk.tif", transform=(600_000, 10, 0, 5e6, 0, -10), crs=crs)
    message = refusal(hills.cover, WEIGHTS=weights)
    assert "nothing to watch" in message
    assert '"risk"' in message


@pytest.fixture
def town(hills):
    """A block 15 m high on the hills: its surface, and the terrain that core should get."""
    surface = hills.heights + 15 * only(np.s_[14:18, 14:24])
    return hills.raster(surface, "surface.tif"), Terrain(surface, 10, 10, hills.heights)


def test_ground_carries_the_targets_while_the_dem_blocks(hills, town):
    outcome = hills.cover(DEM=town[0], GROUND=hills.dem)
    hills.check(outcome, hills.expected(town[1]))
    assert outcome["COVERAGE_PERCENT"] < hills.expected().percent - 1
    assert "2% of what is watched lies inside the obstacles" in outcome.warnings


def test_finer_ground_in_feet(hills, town):
    fine = np.kron(hills.heights, np.ones((2, 2))) / 0.3048
    ground = hills.raster(fine, transform=(500_000, 5, 0, 5_000_000, 0, -5), unit="ft")
    hills.check(hills.cover(DEM=town[0], GROUND=ground), hills.expected(town[1]))


def test_ground_with_no_unit_shares_the_dems(hills, town):
    dem = hills.raster(town[1].surface_m / 0.3048, "feet.tif", unit="ft")
    outcome = hills.cover(DEM=dem, GROUND=hills.raster(hills.heights / 0.3048))
    hills.check(outcome, hills.expected(town[1]))


def test_coarser_ground_is_interpolated(hills):
    def plane(rows, cols):
        return (100 + 0.5 * rows + 0.25 * cols).astype(np.float32)

    slope = plane(*(np.indices((40, 50)) + 0.5))
    coarse = plane(*((np.indices((12, 14)) + 0.5) * 5 - 10))
    ground = hills.raster(coarse, transform=(499_900, 50, 0, 5_000_100, 0, -50))
    outcome = hills.cover(DEM=hills.raster(slope, "slope.tif"), GROUND=ground)
    hills.check(outcome, hills.expected(Terrain(slope, 10, 10)), tolerance=1e-4)


def test_cells_without_ground_are_not_watched(hills, town):
    outcome = hills.cover(DEM=town[0], GROUND=hills.raster(hills.heights[:30]))
    np.testing.assert_array_equal(watched(outcome, hills), only(np.s_[:30]))
    assert "no height for some cells" in outcome.warnings


def test_swapped_ground_and_dem_get_a_warning(hills, town):
    assert "not swapped" in hills.cover(GROUND=town[0]).warnings


def test_a_sensor_inside_an_obstacle_is_named(hills, town):
    points = [hills.point(15, 15), hills.point(28, 20), hills.point(16, 20)]
    sensors = hills.sensors(points, name=["Gate", "Yard", "Roof"])
    outcome = hills.cover(DEM=town[0], GROUND=hills.dem, SENSORS=sensors)
    assert (
        'Inside an obstacle, where they see little or nothing, in "towers": feature 1 (Gate).'
        in outcome.warnings
    )


@pytest.mark.parametrize("ground_crs", ["EPSG:32633", "EPSG:32633+5703"])
def test_a_vertical_crs_converts_nothing_twice(hills, town, tmp_path, ground_crs):
    dem, ground = str(tmp_path / "dem.vrt"), str(tmp_path / "ground.vrt")
    gdal.Translate(dem, hills.raster(town[1].surface_m * 3937 / 1200), outputSRS="EPSG:32633+6360")
    gdal.Translate(ground, hills.raster(hills.heights, "g.tif", unit="m"), outputSRS=ground_crs)
    outcome = hills.cover(DEM=dem, GROUND=ground, WEIGHTS=hills.raster(blocks(), "weights.tif"))
    hills.check(outcome, hills.expected(town[1], blocks()))
