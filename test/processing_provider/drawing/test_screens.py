"""Obstacles with a base or an opacity are seen under, or through."""

import numpy as np
import pytest

from sensor_placement.core import Screen, Screens, Terrain
from sensor_placement.core.domain.window import Window
from sensor_placement.processing_provider.reading.study.corridor import Corridor

# From 8 m up at (20, 60), a roof at 4 to 4.5 m over x 30 to 40 hides the ground from x 40 to 65.7.
ROOF = {"base_m": [4.0], "height": [4.5]}


@pytest.fixture
def cover(site):
    def cover(shape, fields, **more):
        obstacles = [site.layer("things", shape, **fields)]
        job = {"RANGE": 90, "SENSOR_HEIGHT": 8, "OBSTACLES": obstacles, **more}
        return site.cover(site.masts((20.5, 60.5)), **job)

    return cover


def row(site, outcome, *xs, y=60.5):
    return [site.value(outcome, x + 0.5, y) for x in xs]


@pytest.mark.parametrize("base", ["base_m", "min_height"])
def test_the_ground_under_a_roof_is_watched_and_that_behind_it_hidden(site, cover, base):
    outcome = cover(site.box(30, 50, 40, 70), {base: [4.0], "height": [4.5]})
    assert row(site, outcome, 31, 38, 41, 63, 67) == [1, 1, 0, 0, 1]
    assert not outcome.warnings and "seen under or through" in outcome.log


def test_a_screen_lies_where_it_is_drawn_on_any_window_and_cells(site, cover):
    area = site.layer("area", site.box(35, 55, 80, 66))
    outcome = cover(site.box(30, 60, 40, 70), ROOF, AREA=area, CELL_SIZE=0.5)
    assert row(site, outcome, 38, 43, 62, 67, y=61.2) == [1, 0, 0, 1]
    assert row(site, outcome, 43, 62, y=57) == [1, 1]


def test_a_closed_line_with_a_base_is_filled_though_something_lies_under_it(site, cover):
    under = [site.layer("targets", "Point (35.5 60.5)", "Point (50.5 60.5)")]
    outcome = cover(site.ring(30, 50, 40, 70), ROOF, FILL_OUTLINES=True, TARGETS=under)
    assert outcome["COVERAGE_PERCENT"] == 50


def test_a_mesh_dims_the_view_once_for_each_fence_and_is_never_filled(site, cover):
    soft = {"MEMBERSHIP": 0, "FILL_OUTLINES": True}
    clear, mesh = (
        cover(site.ring(30, 50, 40, 70), {"opacity": [share], "height_m": [20.0]}, **soft).array()
        for share in (0.0, 0.2)
    )
    assert (mesh / clear)[59, [25, 35, 50]] == pytest.approx([1, 0.8, 0.8], abs=1e-3)


def test_the_search_hangs_a_camera_where_it_sees_under_a_roof(site):
    roof = site.layer("roof", site.box(40, 40, 80, 80), **ROOF)
    poles = site.layer("poles", "Point (38.5 60.5)", "Point (20.5 60.5)", h=[10.0, 3.0])
    job = {"OBSTACLES": [roof], "SITES": poles, "SITE_HEIGHT_FIELD": "h", "SENSOR_COUNT": 1}
    job.update(RANGE=50, MEMBERSHIP=1, HORIZONTAL_FOV=360, VERTICAL_FOV=180)
    plan = site.optimize(TARGETS=[site.layer("bay", site.box(50, 50, 70, 70))], **job)
    assert site.places(plan) == [(20.5, 60.5)] and 80 < plan["COVERAGE_PERCENT"] < 100


def test_a_bridge_of_openstreetmap_is_as_wide_as_its_tags_say(site, cover):
    tags = {"highway": ["service"], "bridge": ["yes"], "width": ["10"]}
    outcome = cover("LineString (35 20, 35 100)", tags, SENSOR_HEIGHT=13)
    # Its deck, at 5 to 6.5 m, hides x 35.9 to 59.5.
    assert row(site, outcome, 33, 37, 58, 61) == [1, 0, 0, 1]


def test_a_plan_keeps_its_screens(site, cover, run):
    plan = cover(site.box(30, 50, 40, 70), ROOF, OUTPUT_SENSORS=site.folder / "plan.gpkg")
    again = run("update", SENSORS=plan["OUTPUT_SENSORS"])
    assert again["COVERAGE_PERCENT"] == plan["COVERAGE_PERCENT"]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"base_m": [5.0], "height": [4.0]}, 'field "base_m": The base, 5 m, is not below the top'),
        ({"min_height": [12.0]}, "not below the top, 10 m"),
        ({"base_m": [-1.0]}, 'field "base_m"'),
        ({"opacity": [20.0]}, 'field "opacity": The opacity is 20. Give the share'),
        ({"opacity": ["mesh"]}, 'field "opacity"'),
    ],
)
def test_a_bad_value_names_the_feature(site, cover, refusal, fields, words):
    message = refusal(cover, site.box(30, 50, 40, 70), {"name": ["Porch"], **fields})
    assert message.startswith('"things", feature 1 (Porch), ') and words in message


def test_a_raster_takes_no_screen_in_silence(site, run):
    shapes = site.box(30, 50, 40, 70), site.box(60, 50, 70, 70)
    both = site.layer("both", *shapes, base_m=[4.0, None], height=[4.5, 7.0])
    outcome = run("obstacles", DEM=site.dem, OBSTACLES=both, OUTPUT_SURFACE=site.folder / "s.tif")
    assert [site.value(outcome, x, 60, "OUTPUT_SURFACE") for x in (35, 65)] == [100, 107]
    assert "not raised: feature 1" in outcome.warnings


def test_a_search_that_reads_only_a_corridor_has_its_screens_in_place():
    screens = Screens([Screen([[(2100, 2900), (2200, 2900)]], 0, 2, 0.2)])

    def read(part):
        return Terrain(np.zeros(part.shape), screens=screens.shifted(-part.top, -part.left))

    corridor = Corridor(Window(100, 200, 3100, 3200), [Window(2000, 2800, 2300, 3000)])
    assert not corridor.is_whole and corridor.terrain(read).screens.shift == (-100, -200)
