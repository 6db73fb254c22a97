"""Cameras on walls: where they see from, where they are written, and that both agree."""

import itertools
import math

import pytest
from qgis.core import QgsGeometry, QgsPointXY

HOUSE = "Polygon ((40.3 45.1, 62.2 38.4, 67.7 56.9, 55 60.2, 53 54, 44.4 58, 40.3 45.1))"
SQUARE = "Polygon ((40 40, 60 40, 60 60, 40 60, 40 40))"


def outline(polygon):
    return QgsGeometry.fromWkt(polygon.replace("Polygon ((", "LineString (")[:-1])


@pytest.mark.parametrize(
    ("polygon", "as_lines", "fills", "size_m", "height_m", "extension"),
    [
        (HOUSE, False, False, 0.5, 4, "gpkg"),
        (HOUSE, True, True, 1, 4, "shp"),
        (HOUSE, True, False, 0.7, 4, "geojson"),
        (SQUARE, True, False, 1, 4, "csv"),
        (SQUARE, False, False, 1, 4, "gpkg"),
        (SQUARE, True, True, 1, 7, "gpkg"),
    ],
)
def test_written_points_lie_on_the_wall_and_give_the_same_figure(
    site, polygon, as_lines, fills, size_m, height_m, extension
):
    walls = site.layer("walls", outline(polygon).asWkt() if as_lines else polygon)
    job = {
        "TARGETS": site.layer("yard", site.box(34, 32, 73, 66)),
        "OBSTACLES": walls,
        "FILL_OUTLINES": fills,
        "OBSTACLE_HEIGHT": 6,
        "CELL_SIZE": size_m,
        "MEMBERSHIP": 0,
        "RANGE": 12,
    }
    file = site.folder / f"cameras.{extension}"
    plan = site.optimize(
        SITES=walls, SENSOR_COUNT=4, SENSOR_HEIGHT=height_m, OUTPUT_SENSORS=file, **job
    )
    assert plan["COVERAGE_PERCENT"] > 15
    for place in site.places(plan):
        assert outline(polygon).distance(QgsGeometry.fromPointXY(QgsPointXY(*place))) < 0.001
    assert {float(each) for each in plan.column("OUTPUT_SENSORS", "elev_m")} == {100}
    again = site.cover(file, **job)
    assert again["COVERAGE_PERCENT"] == plan["COVERAGE_PERCENT"]
    assert "Inside an obstacle" not in again.warnings


@pytest.mark.parametrize("x", [60, 59.99, 59.6, 60.3])
def test_a_camera_drawn_on_a_wall_hangs_outside(site, x):
    job = {"OBSTACLES": site.layer("house", site.box(40, 40, 60, 60)), "CELL_SIZE": 0.25}
    job["TARGETS"] = site.layer("gates", "Point (75 50)", "Point (35 50)")
    outcome = site.cover(site.masts((x, 50)), **job)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(50)
    assert not outcome.warnings


def test_a_camera_deep_in_a_building_is_warned_of_unless_it_clears_the_roof(site):
    job = {"OBSTACLES": site.layer("house", site.box(40, 40, 60, 60)), "RANGE": 60}
    job["TARGETS"] = site.layer("gates", "Point (95 50)", "Point (5 50)")
    assert "Inside an obstacle" in site.cover(site.masts((58.5, 50)), **job).warnings
    on_roof = site.cover(site.masts((58.5, 50)), SENSOR_HEIGHT=16, **job)
    assert on_roof["COVERAGE_PERCENT"] == pytest.approx(100)
    assert not on_roof.warnings


@pytest.mark.parametrize(("x", "azimuth", "side"), [(60, 80, 1), (60, 260, -1), (59.9, 80, -1)])
def test_on_a_line_a_camera_is_on_the_face_that_it_is_drawn_on_or_looks_from(
    site, x, azimuth, side
):
    wall = site.layer("wall", "LineString (60 -5, 60 125)")
    outcome = site.cover(
        site.masts((x, 50), azimuth=[float(azimuth)], hfov=[350.0]), OBSTACLES=wall
    )
    assert [site.value(outcome, 60 + way * 9, 55) for way in (side, -side)] == [1, 0]


def test_a_pole_on_a_line_serves_either_face(site):
    job = {
        "OBSTACLES": site.layer("wall", "LineString (60 -5, 60 125)"),
        "TARGETS": site.layer("gates", "Point (45 50)", "Point (75 50)"),
        "MEMBERSHIP": 1,
    }
    plan = site.optimize(SITES=site.layer("poles", "Point (60 50)"), **job)
    assert plan["COVERAGE_PERCENT"] == pytest.approx(100)
    assert site.cover(plan.layer("OUTPUT_SENSORS"), **job)["COVERAGE_PERCENT"] == pytest.approx(100)


def test_spacing_holds_between_the_points_on_the_wall(site):
    """The cells on the two faces are 3 m apart, and the points are not."""
    wall = site.layer("wall", "LineString (60 48, 60 52)")
    gates = site.layer("gates", "Point (57 50)", "Point (63 50)")
    plan = site.optimize(OBSTACLES=wall, SITES=wall, TARGETS=gates, MIN_SPACING=2.5)
    for first, second in itertools.combinations(site.places(plan), 2):
        assert math.dist(first, second) >= 2.5


def test_a_fence_that_holds_only_poles_stays_hollow_when_the_plan_is_read_again(site):
    fence = site.layer("fence", site.ring(40, 40, 70, 70))
    job = {"TARGETS": fence, "OBSTACLES": fence, "OBSTACLE_HEIGHT": 2, "FILL_OUTLINES": True}
    plan = site.optimize(SITES=site.layer("poles", "Point (55 55)"), MEMBERSHIP=1, **job)
    again = site.cover(plan.layer("OUTPUT_SENSORS"), **job)
    assert again["COVERAGE_PERCENT"] == plan["COVERAGE_PERCENT"] > 20
