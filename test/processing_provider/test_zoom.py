"""Zoom lenses and ranges of height, through QGIS."""

import math

import pytest
from osgeo import ogr

ZOOM = {"type": ["zoom"], "cost": [100.0], "resolution": ["3840 x 2160"], "chip_mm": [5.6]}


def width(angle_deg):
    return math.tan(math.radians(angle_deg) / 2)


@pytest.fixture
def zoomed(yard, tmp_path):
    """One pole, and a face that is so far away that it takes most of the zoom."""

    def plan(distance_m=22, lens=None, **changes):
        job = {
            "CATALOGUE": yard.prices(**ZOOM, **(lens or {"focal_mm": ["2.8-12"]})),
            "SITES": yard.layer([(0, 0)]),
            "OUTPUT_SENSORS": tmp_path / "plan.gpkg",
        }
        face = yard.layer([(0, distance_m)], density=[250.0], facing=["S"], required=[True])
        return yard.plan(face, **{**job, **changes})

    return plan


@pytest.mark.parametrize("lens", [{"focal_mm": ["2.8-12"]}, {"hfov": ["90°-26.27°"]}])
def test_the_search_sets_the_zoom(zoomed, lens):
    outcome = zoomed(lens=lens)
    (camera,) = outcome.features("OUTPUT_SENSORS")
    assert (camera["type"], outcome["TARGETS_FAILED"], outcome["TOTAL_COST"]) == ("zoom", 0, 100)
    step = math.log(1 / width(camera["hfov"])) / math.log(12 / 2.8) * 5
    assert step == pytest.approx(round(step), abs=0.01) and round(step) in (4, 5)
    assert width(camera["vfov"]) / width(camera["hfov"]) == pytest.approx(9 / 16)


def test_a_choice_of_lenses_has_none_between_them(zoomed):
    assert zoomed(12, {"focal_mm": ["2.8 / 12 mm"]}).column("OUTPUT_SENSORS", "focal_mm") == [12]


def test_the_schedule_says_how_to_set_it(zoomed, tmp_path):
    outcome = zoomed(OUTPUT_SCHEDULE=tmp_path / "s.xlsx")
    book = ogr.Open(outcome["OUTPUT_SCHEDULE"])
    row, (camera,) = book.GetLayer(0).GetNextFeature(), outcome.features("OUTPUT_SENSORS")
    assert row["Focal length (mm)"] == pytest.approx(2.8 / width(camera["hfov"]), abs=0.06)
    assert row["Resolution (px)"] == "3840 × 2160"
    assert row["Scene width (m)"] == pytest.approx(2 * 22.1 * width(camera["hfov"]), rel=0.03)


@pytest.mark.parametrize(("field", "value"), [("focal_mm", 5.6), ("hfov", 53.130102354156)])
def test_an_edited_zoom_brings_its_other_values(zoomed, run, field, value):
    outcome = zoomed()
    layer = outcome.layer("OUTPUT_SENSORS")
    same = run("update", SENSORS=layer, OUTPUT_SENSORS="memory:")
    assert same["COVERAGE_PERCENT"] == pytest.approx(outcome["COVERAGE_PERCENT"])
    assert "Since the plan was written" not in same.log
    layer.dataProvider().changeAttributeValues({1: {layer.fields().indexOf(field): value}})
    edited = run("update", SENSORS=layer, OUTPUT_SENSORS="memory:")
    (camera,) = edited.features("OUTPUT_SENSORS")
    assert (camera["focal_mm"], width(camera["hfov"])) == pytest.approx((5.6, 0.5))
    assert width(camera["vfov"]) == pytest.approx(0.5 * 9 / 16)
    assert edited["TARGETS_FAILED"] == 1 and "required" in edited.warnings


@pytest.mark.parametrize("whose", ["row", "site", "line"])
def test_the_search_hangs_a_camera_low_enough_for_a_face(zoomed, yard, run, whose):
    lens, job = {"focal_mm": ["4"], "height_m": ["2.5-6 m" if whose == "row" else "6"]}, {}
    if whose != "row":
        shape = (0, 0) if whose == "site" else [(0, 0), (0.4, 0)]
        job = {"SITES": yard.layer([shape], mast=["2,5 to 6"]), "SITE_HEIGHT_FIELD": "mast"}
    outcome = zoomed(3.5, lens, **job)
    assert outcome.column("OUTPUT_SENSORS", "height_m") == [2.5] and outcome["TARGETS_PASSED"] == 1
    again = run("update", SENSORS=outcome.layer("OUTPUT_SENSORS"), OUTPUT_SENSORS="memory:")
    assert again.column("OUTPUT_SENSORS", "height_m") == [2.5] and not again.warnings


def test_the_settings_of_a_row_share_its_stock(yard):
    faces = yard.layer([(0, 22), (0, -6), (22, 0)], density=[250.0] * 3)
    prices = yard.prices(**ZOOM, focal_mm=["2.8-12"], max_count=[2])
    outcome = yard.plan(faces, CATALOGUE=prices, SITES=yard.layer([(0, 0)]), BUDGET=1000)
    assert outcome["SENSORS_PLACED"] == 2


@pytest.mark.parametrize(
    "lens", [{"focal_mm": ["0-12"]}, {"hfov": ["400°-31°"]}, {"hfov": ["60"], "height_m": ["4-2"]}]
)
def test_a_range_that_cannot_be_is_refused_with_its_cell(zoomed, refusal, lens):
    message = refusal(zoomed, lens=lens)
    assert all(each in message for each in ('"prices"', "zoom", f'"{list(lens)[-1]}"'))
