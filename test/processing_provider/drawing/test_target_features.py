"""Points, lines and polygons as targets: their weights, their needs, and what is said of them."""

import math

import numpy as np
import pytest

from sensor_placement.processing_provider.sample.yard import write_yard

# It sees all within 19.6 m on the ground: the south-west, but nothing east of x = 50.
MAST = {"RANGE": 20}


def test_each_layer_has_an_equal_share_whatever_its_size(site):
    gate = site.layer("gate", "Point (30.2 30.7)")
    field = site.layer("field", site.box(60, 60, 110, 110))
    outcome = site.cover(site.masts((30, 30)), TARGETS=[gate, field], **MAST)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(50)
    assert not outcome.warnings


@pytest.mark.parametrize(
    ("seen", "unseen", "weights", "percent"),
    [
        ("Point (31 31)", "MultiPoint ((80 80), (90 90))", [1.0, 1.0], 100 / 3),
        ("Point (31 31)", "Point (80 80)", [3.0, None], 75),
        ("LineString (25 25, 31 33)", "LineString (70 70.5, 100 70.5)", [1.0, 1.0], 25),
        ("Polygon ((25 25, 35 25, 25 35, 25 25))", "Polygon ((70 70, 70.5 70, 70 71, 70 70))",
         [1.0, 600.0], 25),
        ("Point (31 31)", "LineString (70 70, 70 73)", [1.0, 1.0], 25),
    ],
)  # fmt: skip
def test_a_feature_weighs_its_size_times_its_field(site, seen, unseen, weights, percent):
    targets = site.layer("targets", seen, unseen, weight=weights)
    outcome = site.cover(site.masts((30, 30)), TARGETS=[targets], **MAST)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(percent, abs=1e-3)


def test_a_target_smaller_than_a_cell_is_not_lost(site):
    tiny = [site.box(31.1, 31.1, 31.2, 31.2), site.box(80.1, 80.1, 80.2, 80.2)]
    outcome = site.cover(site.masts((30, 30)), TARGETS=site.layer("tiny", *tiny), **MAST)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(50)


def test_the_area_cuts_the_targets_and_the_importance_multiplies_them(site):
    gates = site.layer("gates", "Point (31 31)", "Point (80 80)", "Point (110 110)")
    importance = site.raster([[1, 3], [1, 1]], 60, "importance.tif")
    area = site.layer("area", site.box(0, 0, 100, 100))
    outcome = site.cover(site.masts((30, 30)), TARGETS=gates, AREA=area, WEIGHTS=importance, **MAST)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(25)


@pytest.mark.parametrize(
    ("density", "default", "need"),
    [
        ("identify", None, 250),
        (" Recognize", 25, 125),
        ("OBSERVATION", None, 62.5),
        ("characterise", None, 250),
        ("80 px/m", None, 80),
        ("62,5", None, 62.5),
        (100.0, 25, 100),
        (None, 40, 40),
    ],
)
def test_a_camera_reaches_as_far_as_a_features_need_allows(site, density, default, need):
    road = site.layer("road", "LineString (11.1 60.5, 110.9 60.5)", density=[density])
    camera = site.masts((10.5, 60.5), azimuth=[90.0], hfov=[60.0])
    outcome = site.cover(
        camera, TARGETS=road, CAMERA_PIXELS=3840, PIXEL_DENSITY=default, TARGET_HEIGHT=4
    )
    range_m = 3840 / (2 * need * math.tan(math.radians(30)))
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(math.floor(range_m))
    assert f"{range_m:.4g} m at {need:g} px/m" in outcome.log


def test_a_cell_takes_the_highest_need_of_its_features(site):
    yard = site.layer("yard", site.box(20, 50, 60, 70), density=["detect"])
    gate = site.layer("gate", "Point (40.5 60.5)", density=["identify"])
    camera = site.masts((10.5, 60.5), azimuth=[90.0], hfov=[60.0])
    outcome = site.cover(camera, TARGETS=[gate, yard], CAMERA_PIXELS=1920)
    assert (site.value(outcome, 40.5, 60.5), site.value(outcome, 41.5, 60.5)) == (0, 1)


@pytest.mark.parametrize("offset", [0, 0.3, 0.5, 0.8])
def test_a_fence_that_is_an_obstacle_is_watched_on_both_sides(site, offset):
    fence = site.layer("fence", f"LineString ({60 + offset} -5, {60 + offset} 125)")
    part = site.layer("part", f"LineString ({60 + offset} 20, {60 + offset} 100)")
    job = {"TARGETS": part, "OBSTACLES": fence, "RANGE": 100}
    assert site.cover(site.masts((40, 60)), **job)["COVERAGE_PERCENT"] == pytest.approx(50)
    both = site.cover(site.masts((40, 60), (80, 60)), **job)
    assert both["COVERAGE_PERCENT"] == pytest.approx(100)


def test_a_door_on_a_wall_is_watched_outside(site):
    house = site.layer("house", site.box(40, 40, 60, 60))
    door = site.layer("door", "Point (40.2 50)")
    outcome = site.cover(site.masts((30, 50)), TARGETS=door, OBSTACLES=house)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(100)


def test_targets_in_an_obstacle_or_off_the_dem_are_named(site):
    house = site.layer("house", site.box(40, 40, 60, 60))
    places = "Point (30 50)", "Point (50 50)", "Point (500 50)"
    gates = site.layer("gates", *places, name=["West", "Hall", "Far"])
    outcome = site.cover(site.masts((30, 45)), TARGETS=gates, OBSTACLES=house)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(100)
    assert 'inside an obstacle, and so not watched: feature 2 (Hall) of "gates"' in outcome.warnings
    assert 'off the DEM of "gates", in feature 3 (Far) (33.3%). Use a DEM' in outcome.warnings


@pytest.mark.parametrize(
    ("shape", "fields", "words"),
    [
        ("Point (9 9)", {"density": ["sharp"]}, ['(Gate), field "density"', "sharp", "identify"]),
        ("Point (9 9)", {"density": [-1.0]}, ['(Gate), field "density"']),
        ("Point (9 9)", {"density": ["identify"]}, ['(Gate) of "gates"', "CAMERA_PIXELS"]),
        ("Point (9 9)", {"weight": [-2.0]}, ['(Gate), field "weight"']),
        ("Point (9 9)", {"weight": [0.0]}, ['"gates" has 0 in its field "weight"']),
        ("Point (50 50)", {}, ["inside an obstacle", "(Gate)", "Move"]),
        ("LineString (200 9, 300 9)", {}, ["No target lies on the DEM", "(Gate)", "CRS"]),
    ],
)
def test_a_bad_target_is_refused_by_name(site, refusal, shape, fields, words):
    job = {
        "TARGETS": site.layer("gates", shape, name=["Gate"], **fields),
        "OBSTACLES": site.layer("house", site.box(40, 40, 60, 60)),
    }
    for message in refusal(site.cover, site.masts((5, 5)), **job), refusal(site.optimize, **job):
        assert [word for word in words if word not in message] == [], message


def test_a_layer_that_cannot_be_opened_is_not_dropped_from_the_list(site, refusal):
    layers = [site.layer("gates", "Point (9 9)"), "missing.gpkg"]
    assert "missing.gpkg" in refusal(site.optimize, TARGETS=layers)


def test_the_search_goes_near_what_needs_detail(site):
    gates = site.layer("gates", "Point (20 20)", "Point (100 90)", density=["identify", "detect"])
    outcome = site.optimize(TARGETS=gates, CAMERA_PIXELS=1920, HORIZONTAL_FOV=60, SENSOR_COUNT=2)
    assert outcome["COVERAGE_PERCENT"] > 99
    assert min(math.dist(place, (20, 20)) for place in site.places(outcome)) < 6.7


def test_methods_are_compared_on_features_and_their_needs(site):
    gates = site.layer(
        "gates", site.box(20, 20, 26, 26), site.box(90, 90, 96, 96), density=[125.0] * 2
    )
    job = {"TARGETS": gates, "CAMERA_PIXELS": 3840, "HORIZONTAL_FOV": 90, "MEMBERSHIP": 1}
    job["OBSTACLES"] = site.layer("house", site.box(40, 40, 60, 60))
    compared = site.optimize("compare", METHODS=[0], RUNS=2, SENSOR_COUNT=1, **job)
    again = site.cover(compared.layer("OUTPUT_SENSORS"), **job)
    assert compared["COVERAGE_PERCENT"] == again["COVERAGE_PERCENT"] == pytest.approx(50)


def test_a_dxf_file_is_read_whole_with_its_layers_as_names(site):
    write_yard(site.folder / "yard.dxf", 500_010, 5_000_010)
    outcome = site.cover(
        site.masts((45, 55)),
        DEM=site.raster(np.zeros((8, 8)), 30, "region.tif"),
        CELL_SIZE=1,
        TARGETS=site.folder / "yard.dxf",
        RANGE=40,
        OUTPUT_TARGETS="memory:",
    )
    percents = dict(
        zip(*(outcome.column("OUTPUT_TARGETS", name) for name in ("name", "cover_pct")))
    )
    assert list(percents) == ["FENCE", "GATES", "BUILDINGS", "PARKING"]
    assert percents["PARKING"] == 100
    assert "a point weighs as much as a metre of line" in outcome.log


@pytest.mark.parametrize(
    ("field", "value", "need"),
    [("DORI", "Observe", 62.5), ("ppf", 38.1, 125), ("ppf", "50 px/m", 50), ("density", "n/a", 25)],
)
def test_other_ways_to_give_a_density(site, field, value, need):
    gate = site.layer("gate", "Point (31 31)", **{field: [value]})
    camera = {"CAMERA_PIXELS": 4000, "PIXEL_DENSITY": 25, "OUTPUT_TARGETS": "memory:"}
    outcome = site.cover(site.masts((30, 30)), TARGETS=[gate], **camera)
    assert outcome.column("OUTPUT_TARGETS", "density") == [need]


@pytest.mark.parametrize("field", ["priority", "detail_needed", "heading"])
def test_a_field_that_looks_as_if_it_counted_is_named(site, field):
    gate = site.layer("gate", "Point (31 31)", **{field: [3.0]})
    outcome = site.cover(site.masts((30, 30)), TARGETS=[gate])
    assert f'"{field}" of "gate" is not used' in outcome.warnings
