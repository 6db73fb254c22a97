"""Numbers as spreadsheets spell them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qgis.core import NULL

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.reading.tables.numbers import as_number, decimal_mark_of
from sensor_placement.processing_provider.reading.tables.units import DEGREES, FEET, METRES


@pytest.mark.parametrize(
    ("text", "number"),
    [
        (" 12.5 ", 12.5),
        ("12,5", 12.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("\u22127", -7),
        ("+.5", 0.5),
        ("1E3", 1000),
        ("8 000", 8000),
        ("8\xa0000,5", 8000.5),
        ("8'000", 8000),
        ("8,000.5", 8000.5),
        ("8.000,5", 8000.5),
        ("1,200,000", 1_200_000),
        ("30 m", 30),
    ],
)
def test_spellings(text, number):
    assert as_number(text, METRES) == number


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("40'", 12.192),
        ("40’", 12.192),
        ("20 ft", 6.096),
        ("20FT.", 6.096),
        ("12'6\"", 3.81),
        ("12' - 6''", 3.81),
        ("12 ft 6 in", 3.81),
        ("12′6 1/2″", 3.8227),
        ('6"', 0.1524),
        ("1,500 ft", 457.2),
        ("1,5 km", 1500),
        ("350cm", 3.5),
        ("2 miles", 3218.688),
        ("4 storeys", 12),
        ("１２．５", 12.5),
    ],
)
def test_lengths_in_other_units(text, metres):
    assert as_number(text, METRES) == metres


def test_a_values_own_unit_wins_over_that_of_its_field():
    assert [as_number(each, METRES, bare_unit=FEET) for each in (10, "10", "10 m")] == [
        3.048,
        3.048,
        10,
    ]


@pytest.mark.parametrize(
    "text", ["15°30'36\"", "15º 30′ 36″", "15 30 36", "15:30:36", "15d30m36s", "15°30,6'"]
)
def test_degrees_minutes_and_seconds(text):
    assert as_number(text, DEGREES) == pytest.approx(15.51)
    assert as_number(f"-{text}", DEGREES) == pytest.approx(-15.51)


def test_only_some_numbers_tell_the_decimal_mark():
    texts = ("12,5", "1.234,50 €", "$1,234.50", "1,200", "1,200,000", "3.1.2024", "Gate 1, north")
    assert [decimal_mark_of(text) for text in texts] == [",", ",", ".", "", "", "", ""]


def test_an_angle_is_never_thousands():
    assert as_number("123,456°", DEGREES) == 123.456


@pytest.mark.parametrize("value", [None, NULL, "", "  ", "NULL", "n/a", "NA", "–"])
def test_null(value):
    assert as_number(value) is None


@pytest.mark.parametrize(
    "value",
    [
        "tall",
        "8,000",
        "1 2",
        "1,2,3",
        "1.2.3",
        "30 furlongs",
        "12'13\"",
        "10²",
        "#DIV/0!",
        "30°",
        "m",
        "1_0",
        "nan",
        "1e999",
        float("inf"),
    ],
)
def test_what_is_unreadable_or_ambiguous_is_refused(value):
    with pytest.raises(InputError):
        as_number(value, METRES)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_float_comes_back(number, mark):
    assert as_number(repr(number).replace(".", mark), DEGREES) == number


@given(st.text("0123456789.,+-e '", max_size=9))
def test_any_text_is_a_number_or_a_clear_error(text):
    try:
        number = as_number(text, METRES)
    except InputError:
        return
    assert isinstance(number, float) or not text.strip(" -")
