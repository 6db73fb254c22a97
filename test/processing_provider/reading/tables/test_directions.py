"""Directions and coordinates as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.reading.tables.directions import (
    as_coordinate_deg,
    as_direction,
    as_tilt_deg,
)


@pytest.mark.parametrize(
    ("value", "azimuth", "width"),
    [
        (45, 45, None),
        (1e-7, 1e-7, None),
        ("-10", -10, None),
        ("NE", 45, None),
        ("s.s.w.", 202.5, None),
        ("North-East", 45, None),
        ("west north west", 292.5, None),
        ("S 30° W", 210, None),
        ("N45°30'E", 45.5, None),
        ("100 gon", 90, None),
        ("345-105", 45, 120),
        ("345° – 105°", 45, 120),
        ("-30-30", 0, 60),
        ("90 to 270", 180, 180),
        ("W-E", 0, 180),
        ("NE-SE", 90, 90),
        ("north to east", 45, 90),
        ("0-359", 0, 360),
        ("0-360", 0, 360),
        ("omni", 0, 360),
    ],
)
def test_directions(value, azimuth, width):
    assert as_direction(value) == (azimuth, width)


@pytest.mark.parametrize("text", ["forward", "NS", "N 120 E", "10-10", "1-2-3", "45 m", "10-"])
def test_what_is_no_direction_is_refused(text):
    with pytest.raises(InputError):
        as_direction(text)


def test_a_word_wins_over_the_way_that_a_tilt_is_counted():
    values = (10, "10° down", "up 10", "level", "")
    assert [as_tilt_deg(each) for each in values] == [10, -10, 10, 0, None]
    assert [as_tilt_deg(each, counts_down=True) for each in values] == [-10, -10, 10, 0, None]


@pytest.mark.parametrize(
    ("text", "hemispheres", "degrees"),
    [
        ("15°30'36\"E", "ew", 15.51),
        ("W 15° 30.6'", "ew", -15.51),
        ("15.51 West", "ew", -15.51),
        ("15 30 36 S", "ns", -15.51),
        ("15d30m36s", "ns", 15.51),
        ("15d30m36sS", "ns", -15.51),
        ("-0°30'", "ns", -0.5),
        ("15,510", "ew", 15.51),
        ("1.551e1", "ew", 15.51),
    ],
)
def test_coordinates(text, hemispheres, degrees):
    assert as_coordinate_deg(text, hemispheres) == pytest.approx(degrees)


def test_a_latitude_among_longitudes():
    with pytest.raises(InputError, match="swapped"):
        as_coordinate_deg("45°09'N", "ew")


@given(st.text("0123456789.,-°'\" nsewto", max_size=10))
def test_any_text_is_read_or_gets_a_clear_error(text):
    for read in (as_direction, as_tilt_deg, lambda each: as_coordinate_deg(each, "ns")):
        try:
            read(text)
        except InputError as error:
            assert str(error).endswith(".")
