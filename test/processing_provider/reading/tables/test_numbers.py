"""Numbers as spreadsheets spell them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qgis.core import NULL

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.reading.tables.numbers import DEGREES, METRES, as_number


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


def test_an_angle_is_never_thousands():
    assert as_number("123,456°", DEGREES) == 123.456


@pytest.mark.parametrize("value", [None, NULL, "", "  ", "NULL"])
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
        "30 ft",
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
    assert isinstance(number, float) or not text.strip()
