"""`plancameras` takes cells that fit between the walls, and says where they do not."""

import pytest


@pytest.fixture
def corridor(site, run):
    def corridor(width_m, **more):
        camera = site.masts((21, 20 + width_m / 2), hfov=[360.0], vfov=[180.0], pixels=[20_000])
        walls = site.layer("walls", site.ring(20, 20, 50, 20 + width_m))
        floor = site.layer("floor", site.box(20, 20, 50, 20 + width_m))
        job = {"TARGETS": [floor], "OBSTACLES": [walls], "EXISTING": camera}
        return run("plancameras", OUTPUT_COVERAGE=site.folder / "seen.tif", **job, **more)

    return corridor


@pytest.mark.parametrize(("width_m", "cell_m"), [(1.2, 0.1), (7, 0.25), (40, 0.5)])
def test_cells_fit_the_room(corridor, width_m, cell_m):
    outcome = corridor(width_m)
    assert outcome.transform()[1] == cell_m and outcome["COVERAGE_PERCENT"] > 95


def test_an_alley_between_buildings_counts_only_if_it_is_watched(site, run):
    def cell_m(target):
        houses = site.layer("houses", site.box(20, 20, 40, 40), site.box(41.1, 20, 60, 40))
        job = {"OBSTACLES": [houses], "EXISTING": site.masts((40.5, 15), pixels=[1920])}
        path = site.folder / "seen.tif"
        outcome = run("plancameras", TARGETS=[site.layer("a", target)], OUTPUT_COVERAGE=path, **job)
        return outcome.transform()[1]

    assert cell_m("LineString (40.5 10, 40.5 35)") == 0.25
    assert cell_m("LineString (30 18, 50 18)") == 0.5


def test_the_headline_says_where_walls_take_over_a_tenth(corridor, site):
    report = site.folder / "report.html"
    outcome = corridor(3, CELL_SIZE=0.5, OUTPUT_REPORT=report)
    headline = next(line for line in outcome.feedback.lines if line.startswith("Coverage:"))
    assert "Walls take 3" in headline and "CELL_SIZE" in outcome.warnings
    assert "Lost to walls" in report.read_text("utf-8")
    assert "Walls take" not in corridor(3).log
