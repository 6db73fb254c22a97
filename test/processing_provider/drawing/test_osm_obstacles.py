"""OpenStreetMap's tags mean what they say."""

import numpy as np
import pytest

from sensor_placement.processing_provider.reading.obstacles.osm import blocker_of
from tools.made_up_drawings import Extract

# Of the made-up extracts' origin.
X, Y = 500_000, 4_982_950


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("building=yes", ("building", None, 0, 1)),
        ("building=house height=tall building_levels=2", ("building", 6, 0, 1)),
        ("building=yes height=30'", ("building", 9.144, 0, 1)),
        ("building=yes building_levels=4 building_min_level=2", ("roof", 12, 6, 1)),
        ("building=yes layer=-1 building_levels=2", ("building", 6, 0, 1)),
        ("building=roof height=6 min_height=5", ("roof", 6, 5, 1)),
        ("building=carport height=3", ("roof", 3, 2.5, 1)),
        ("highway=service bridge=yes", ("bridge", 6.5, 5, 1)),
        ("barrier=hedge height=1.5", ("wall", 1.5, 0, 1)),
        ("barrier=fence", ("fence", 2, 0, 0.2)),
        ("barrier=fence fence_type=wood", ("wall", 2, 0, 1)),
        ("barrier=wall height=0.4", None),
        ("barrier=kerb", None),
        ("barrier=bollard", None),
        ("building=no", None),
        ("highway=service bridge=no", None),
        ("building=yes layer=-1", None),
        ("building=parking parking=underground height=6", None),
        ("landuse=grass height=3", None),
    ],
)
def test_tags(tags, expected):
    blocker = blocker_of(dict(each.split("=") for each in tags.split()))
    assert (blocker and blocker[:4]) == (expected and pytest.approx(expected))


@pytest.fixture
def cover(run, make_raster, make_layer, tmp_path):
    dem = make_raster(np.zeros((100, 100), np.float32), "here.tif", (X, 1, 0, Y + 100, 0, -1))

    def cover(osm, suffix="", **more):
        # QGIS keeps a file that it has opened.
        path = osm.save(tmp_path / f"{len(list(tmp_path.iterdir()))}.osm") + suffix
        mast = make_layer([f"Point ({X + 20} {Y + 50})"])
        job = {"MEMBERSHIP": 1, "VERTICAL_FOV": 180, "RANGE": 100, "SENSOR_HEIGHT": 3}
        return run("coverage", DEM=dem, SENSORS=mast, OBSTACLES=[path], **job, **more)

    return cover


def house():
    osm = Extract()
    osm.node((1, 1), "amenity=bench")
    osm.box((50, 40), (70, 60), "building=yes height=8")
    return osm


@pytest.mark.parametrize("suffix", ["", "|layername=multipolygons"])
def test_lawns_paths_and_what_is_underground_block_nothing(cover, suffix):
    osm = house()
    osm.box((25, 20), (40, 80), "landuse=grass")
    osm.box((5, 20), (15, 80), "building=parking location=underground")
    osm.way([(30, 0), (30, 99)], "highway=footway")
    outcome, clean = (
        cover(each, suffix, OBSTACLE_HEIGHT_FIELD="height") for each in (osm, house())
    )
    assert outcome["COVERAGE_PERCENT"] == clean["COVERAGE_PERCENT"] < 90
    assert "landuse=grass (1)" in outcome.log and "underground (1)" in outcome.log
    assert not outcome.warnings


def test_a_closed_barrier_is_a_line_even_where_it_is_tagged_as_an_area(cover):
    def percent(tags):
        osm = house()
        osm.box((10, 30), (40, 70), f"barrier=wall height=4 {tags}")
        outcome = cover(osm, FILL_OUTLINES=True, OBSTACLE_HEIGHT_FIELD="height")
        return outcome["COVERAGE_PERCENT"]

    # The yard has 1,200 m², less the cells of its wall.
    assert percent("amenity=school") == percent("") == pytest.approx(11.5, abs=1)


def test_an_extract_in_which_nothing_blocks_says_so(cover):
    osm = Extract()
    osm.box((25, 20), (40, 80), "landuse=grass")
    outcome = cover(osm, OBSTACLE_HEIGHT_FIELD="height")
    assert outcome["COVERAGE_PERCENT"] > 99 and "No building or tall barrier" in outcome.warnings


def test_a_layer_of_woods_alone_and_a_users_own_field_are_obstacles_still(cover, site):
    osm = Extract()
    osm.box((50, 40), (70, 60), "natural=wood")
    assert cover(osm)["COVERAGE_PERCENT"] == cover(house())["COVERAGE_PERCENT"]
    boxes = site.box(50, 40, 70, 60), site.box(20, 80, 30, 90)
    own, plain = site.layer("a", *boxes, building=["Library", None]), site.layer("b", *boxes)
    own, plain = (site.cover(site.masts((20, 50)), OBSTACLES=[each]) for each in (own, plain))
    assert own["COVERAGE_PERCENT"] == plain["COVERAGE_PERCENT"]
