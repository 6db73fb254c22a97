"""A camera's picture agrees with the projection formula, and its sheet with the plan."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.processing_provider.outputs.pictures import casting
from sensor_placement.processing_provider.outputs.pictures.lens import Lens
from sensor_placement.processing_provider.outputs.sheets import document


def projected(east_m, north_m, up_m):
    """By the textbook, for the yard's camera: east, 10° down, 60° by 40°."""
    down = math.radians(10)
    depth_m = east_m * math.cos(down) - up_m * math.sin(down)
    above_m = east_m * math.sin(down) + up_m * math.cos(down)
    x = 0.5 - north_m / depth_m / (2 * math.tan(math.radians(30)))
    return x, 0.5 - above_m / depth_m / (2 * math.tan(math.radians(20)))


@pytest.fixture
def pictures(monkeypatch):
    taken, take = [], document.take_picture
    monkeypatch.setattr(document, "take_picture", lambda *a: taken.append(take(*a)) or taken[-1])
    return taken


def test_a_target_lies_where_the_formula_puts_it_and_none_behind_a_wall(
    yard, pictures, tmp_path, pdf_text
):
    text = pdf_text(yard(OUTPUT_SHEETS=tmp_path / "sheets.pdf")["OUTPUT_SHEETS"])
    (picture,) = pictures
    (figure,) = picture.figures
    assert figure.mark == pytest.approx(projected(20, 5, 1.7 - 4), abs=1e-5)
    assert figure.foot == pytest.approx(projected(20, 5, -4), abs=1e-5)
    assert picture.horizon == pytest.approx(projected(1, 0, 0)[1])
    assert "Open door · 21 m · 83 px/m" in text and "Hidden door" not in text
    # The hidden door would be in the picture, and there the wall is.
    height, width, _ = picture.pixels.shape
    for place_m, is_wall in (((30, -10, -2.3), True), ((19.75, -2.5, 0.5), False)):
        x, y = projected(*place_m)
        red, _, blue = picture.pixels[int(y * height), int(x * width)].astype(int)
        assert (red - blue > 30) == is_wall


def test_a_sheet_has_the_settings_and_the_blind_foot(yard, tmp_path, pdf_text):
    outcome = yard(TITLE="[% 6*7 %] <b>", OUTPUT_SHEETS=tmp_path / "sheets.pdf")
    (page, _) = pdf_text(outcome["OUTPUT_SHEETS"]).split("\f")
    assert "[% 6*7 %] <b>" in page and re.search(r"Tilt \(°\) +-10.0", page)
    foot_m = float(re.search(r"Blind foot \(m\) +([\d.]+)", page)[1])
    assert foot_m == pytest.approx(2.3 / math.tan(math.radians(30)), abs=0.5)


def test_any_sensor_on_any_ground_gets_a_sheet(hills, tmp_path, pdf_text):
    heights = hills.heights.copy()
    heights[5:9, 10:20] = np.nan
    odd = {"hfov": [360.0, 2.0, 179.0], "vfov": [180.0, 170.0, 1.0], "tilt": [0.0, -90.0, 80.0]}
    sensors = hills.sensors(**odd, name=["[% 1+1 %]", "x" * 250, None])
    path = tmp_path / "sheets.pdf"
    hills.cover(DEM=hills.raster(heights), SENSORS=sensors, OUTPUT_SHEETS=path)
    pages = pdf_text(path).split("\f")
    assert len(pages) == 4 and "Camera 1 · [% 1+1 %]" in pages[0]


def test_a_radio_has_no_sheets(hills, tmp_path):
    outcome = hills.cover(SIGNAL_MHZ=868, SIGNAL_BUDGET_DB=140, OUTPUT_SHEETS=tmp_path / "a.pdf")
    assert "has no camera" in outcome.warnings and not (tmp_path / "a.pdf").exists()


@settings(max_examples=40, deadline=None)
@given(st.floats(0, 360), st.floats(-80, 80), st.floats(5, 360), st.floats(5, 170))
def test_each_ray_leads_back_to_its_pixel(azimuth_deg, tilt_deg, hfov_deg, vfov_deg):
    lens = Lens(Sensor(0, 0, azimuth_deg, tilt_deg, SensorType(30, hfov_deg, vfov_deg)))
    bearings, rises = lens.rays((4, 6))
    places = lens.place_of(np.column_stack([np.sin(bearings), np.cos(bearings), rises]))
    middles = (np.indices((4, 6)).reshape(2, -1).T + 0.5)[:, ::-1] / (6, 4)
    is_past_the_pole = np.abs(rises) > 1000
    np.testing.assert_allclose(places[~is_past_the_pole], middles[~is_past_the_pole], atol=2e-3)


@pytest.mark.parametrize(
    ("solid", "rise", "distance_m", "clear"),
    [
        ((True, 0, 3), -0.2, 10, 1),  # its wall
        ((True, 0, 3), -1 / 15, 15, 1),  # its roof
        ((True, 0, 3), -0.04, 100, 1),  # the ground beyond it
        ((True, 5, 5.1), 1 / 15, 15, 1),  # a thin canopy, from below
        ((True, 5, 5.1), -0.1, 40, 1),  # the ground, under it and beyond
        ((False, 0, 3, 0.2), -0.16, 25, 0.64),  # through both sides of a fence
    ],
)
def test_what_a_ray_meets_of_a_square_ten_metres_ahead(solid, rise, distance_m, clear):
    def ground(east_m, north_m):
        return np.full(np.shape(east_m), -4.0)

    corners = np.array([(-5, 10), (5, 10), (5, 20), (-5, 20), (-5, 10)], float)
    sight = casting.Sight(np.array([-0.01, 0, 0.01]), np.full(3, rise), 3)
    sight.add_ground(ground, 0.5, 200)
    sight.add_solids([casting.Solid(np.stack([corners[:-1], corners[1:]], 1), *solid)], ground)
    _, distances_m, _, clears = sight.finished()
    assert (distances_m[1], clears[1]) == pytest.approx((distance_m, clear), rel=1e-4)


def test_no_figure_stands_for_a_face_that_is_turned_away(yard, make_layer, pictures, tmp_path):
    doors = [f"Point (500050.25 {north})" for north in (4_999_954.75, 4_999_959.75)]
    values = {"name": ["Coming", "Going"], "facing": ["W", "E"], "target_height_m": [0.5, 0.5]}
    yard(TARGETS=[make_layer(doors, **values)], OUTPUT_SHEETS=tmp_path / "sheets.pdf")
    (figure,) = pictures[0].figures
    assert figure.served.name == "Coming"
    assert figure.mark == pytest.approx(projected(30, 5, 0.5 - 4), abs=1e-4)


@pytest.mark.parametrize(("north_m", "hides"), [(5, True), (11, False)])
def test_private_ground_is_masked_and_what_that_hides_is_named(
    yard, make_layer, pictures, tmp_path, pdf_text, north_m, hides
):
    """The garden lies just behind the open door, or beside it."""
    corners = ((22, 0), (26, 0), (26, 2), (22, 2), (22, 0))
    ring = ", ".join(f"{500_020.25 + x} {4_999_949.75 + north_m + y}" for x, y in corners)
    outcome = yard(PRIVATE=make_layer([f"Polygon (({ring}))"]), OUTPUT_SHEETS=tmp_path / "a.pdf")
    mask = pictures[0].mask.pixels
    for up_m, is_masked in ((0.2, True), (1.7, True), (3.5, False)):
        x, y = projected(24, north_m + 1, up_m - 4)
        assert mask[int(y * mask.shape[0]), int(x * mask.shape[1])] == is_masked
    assert mask.mean() < 0.03
    words = "all or part of: Open door" if hides else "hides no target"
    assert words in pdf_text(outcome["OUTPUT_SHEETS"])
