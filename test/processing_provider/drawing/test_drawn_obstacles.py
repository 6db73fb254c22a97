"""Obstacles straight in the dialog, closed lines, and cells of another size."""

import numpy as np
import pytest


def test_obstacles_give_what_their_own_algorithm_does(site, run):
    rows, cols = np.indices((120, 120))
    dem = site.raster(100 + 3 * np.sin(rows / 9) + cols / 10, name="slope.tif")
    house = site.layer("house", site.box(40.3, 40.2, 60.6, 55), high=[7.0])
    wall = site.layer("wall", "LineString (20 70, 70 85)", high=[2.0])
    both = site.layer(
        "both",
        site.box(40.3, 40.2, 60.6, 55),
        "LineString (20 70, 70 85)",
        high=[7.0, 2.0],
    )
    files = {f"OUTPUT_{name}": site.folder / f"{name}.tif" for name in ("SURFACE", "WEIGHTS")}
    run("obstacles", DEM=dem, OBSTACLES=both, HEIGHT_FIELD="high", **files)
    masts, job = site.masts((30, 30), (50, 65)), {"RANGE": 60, "MEMBERSHIP": 0}
    surface, weights = files.values()
    in_steps = site.cover(masts, DEM=surface, GROUND=dem, WEIGHTS=weights, **job)
    expected = in_steps.array()
    direct = site.cover(
        masts, DEM=dem, OBSTACLES=[house, wall], OBSTACLE_HEIGHT_FIELD="high", **job
    )
    np.testing.assert_array_equal(direct.array(), expected)
    assert direct["COVERAGE_PERCENT"] == pytest.approx(in_steps["COVERAGE_PERCENT"])
    assert not direct.warnings


def test_a_height_that_is_assumed_is_stated(site, refusal):
    house = site.layer("house", site.box(40, 40, 60, 55), height=[7.0])
    fence, masts = site.layer("fence", "LineString (20 70, 70 85)"), site.masts((30, 30))
    assert '"height" is not used' in site.cover(masts, OBSTACLES=house).warnings
    job = {"OBSTACLES": [house, fence], "OBSTACLE_HEIGHT": 2}
    outcome = site.cover(masts, OBSTACLE_HEIGHT_FIELD="height", **job)
    assert '"fence" are taken to be 2 m high. It has no field "height"' in outcome.warnings
    assert "one of: height" in refusal(site.cover, masts, OBSTACLE_HEIGHT_FIELD="tall", **job)


def test_closed_lines_are_filled_but_for_a_fence_round_another(site, run):
    lines = site.layer("plan", site.ring(10, 10, 110, 110), site.ring(40, 40, 60, 60))
    for fills in False, True:
        output = site.folder / "surface.tif"
        raised = run(
            "obstacles", DEM=site.dem, OBSTACLES=lines, FILL_OUTLINES=fills, OUTPUT_SURFACE=output
        )
        heights_m = [site.value(raised, x, x, "OUTPUT_SURFACE") for x in (10, 25, 50)]
        assert heights_m == [110, 100, 110 if fills else 100]


@pytest.mark.parametrize(
    ("name", "shape", "filled"),
    [
        ("TARGETS", "Point (50 50)", 0),
        ("TARGETS", "Polygon ((40 40, 60 40, 60 60, 40 60, 40 40))", 0),
        ("SITES", "Point (50 50)", 0),
        ("TARGETS", "Point (40.2 50)", 1),
        ("TARGETS", "LineString (30 50, 50 50)", 1),
        ("SITES", "LineString (40 40, 60 40, 60 60, 40 60, 40 40)", 1),
        ("SITES", "Polygon ((40 40, 60 40, 60 60, 40 60, 40 40))", 1),
    ],
)
def test_a_target_or_a_site_inside_keeps_a_line_hollow(site, name, shape, filled):
    job = {"TARGETS": site.layer("gate", "Point (30 30)"), name: site.layer("inside", shape)}
    ring = site.layer("plan", site.ring(40, 40, 60, 60))
    outcome = site.optimize(OBSTACLES=ring, FILL_OUTLINES=True, SENSOR_COUNT=1, **job)
    assert f"filled as buildings: {filled}." in outcome.log


@pytest.mark.parametrize(("dem_m", "size_m"), [(30, 0.5), (1, 4), (10, 3)])
def test_a_slope_keeps_its_heights_on_cells_of_another_size(site, dem_m, size_m):
    eastings = (np.arange(240 // dem_m) + 0.5) * dem_m
    dem = site.raster(np.tile(100 + eastings / 10, (len(eastings), 1)), dem_m, "slope.tif")
    mast = site.masts((120 + size_m / 2, 110))
    outcome = site.cover(mast, DEM=dem, CELL_SIZE=size_m, OUTPUT_SENSORS="memory:")
    assert outcome.transform()[1::4] == pytest.approx((size_m, -size_m))
    assert outcome.column("OUTPUT_SENSORS", "elev_m") == pytest.approx([112 + size_m / 20])
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(100 * np.pi * 29.7**2 / 240**2, rel=0.06)


def test_cells_are_metres_where_the_targets_are_on_a_dem_in_degrees(site, make_raster):
    """The DEM spans 40° of latitude, which is 10¹³ such cells."""
    dem = make_raster(
        np.zeros((400, 100), np.float32), "tile.tif", (10, 0.1, 0, 80, 0, -0.1), "WGS84"
    )
    yard = site.layer("yard", site.box(0, 0, 100, 100))
    outcome = site.cover(site.masts((50, 50)), DEM=dem, TARGETS=yard, CELL_SIZE=0.5)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(np.pi * (30**2 - 4**2) / 100, rel=0.01)
    assert max(outcome.array().shape) < 220


def test_cells_too_fine_for_the_memory_are_refused_with_a_size_that_fits(site, refusal):
    dem = site.raster(np.zeros((1000, 1000)), 30, "county.tif")
    for message in (
        refusal(site.optimize, DEM=dem, CELL_SIZE=0.1),
        refusal(site.cover, site.masts((50, 50)), DEM=dem, CELL_SIZE=0.1),
    ):
        assert "Cells of 0.1 m (CELL_SIZE)" in message
        assert "Use cells of 1.6 m or more" in message


def test_finer_cells_leave_a_void_as_it_is(site):
    heights_m = np.full((8, 8), 100.0)
    heights_m[3, 4] = np.nan
    outcome = site.cover(
        site.masts((15, 15)), DEM=site.raster(heights_m, 10, "void.tif"), CELL_SIZE=2
    )
    np.testing.assert_array_equal(
        np.isnan(outcome.array()), np.isnan(heights_m).repeat(5, 0).repeat(5, 1)
    )


def test_a_long_slanting_fence_gives_the_same_when_only_its_reach_is_read(site):
    """Its bounding box has 9 million cells."""
    rows, cols = np.indices((105, 105))
    dem = site.raster(100 + 4 * np.sin(rows / 1.5) * np.cos(cols / 2), 30, "region.tif")
    fence = site.layer("fence", "LineString (50 50, 3050 3050)")
    job = {"DEM": dem, "CELL_SIZE": 1, "TARGETS": fence, "MEMBERSHIP": 0, "RANGE": 40}
    plan = site.optimize(SITES=fence, OUTPUT_COVERAGE=site.folder / "plan.tif", **job)
    assert "Reading what is in reach of the targets" in plan.log
    assert np.isnan(plan.array()).mean() > 0.5
    seen = 0
    for camera, (x, y) in zip(plan.features("OUTPUT_SENSORS"), site.places(plan)):
        part = site.layer("part", f"LineString ({x - 60.5} {x - 60.5}, {x + 59.5} {x + 59.5})")
        aim = {name: [camera[name]] for name in ("azimuth", "tilt", "vfov")}
        alone = site.cover(site.masts((x, y), **aim), **{**job, "TARGETS": part})
        seen += alone["COVERAGE_PERCENT"] * 120 / 3000
    assert plan["COVERAGE_PERCENT"] == pytest.approx(seen, rel=0.02)
    assert seen > 1.5


def test_an_unused_height_is_named_once(site):
    house = site.layer("house", site.box(50, 50, 60, 60), height=[5.0])
    assert len(site.cover(site.masts((30, 30)), OBSTACLES=[house]).feedback.warnings) == 1


def test_a_gateway_on_a_wall_hangs_outside_it(site):
    house = site.layer("house", site.box(50, 50, 60, 60))
    gateway = site.layer("gateway", "Point (50.2 55)")
    outcome = site.cover(site.masts((30, 55)), OBSTACLES=[house], GATEWAYS=gateway)
    assert outcome["SENSORS_CONNECTED"] == 1 and not outcome.warnings
