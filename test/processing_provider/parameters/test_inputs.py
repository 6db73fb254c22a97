"""Parameters that arrive as text, as they do from qgis_process."""

import pytest


def test_numbers_as_text(hills):
    typed = hills.cover(SENSORS=hills.sensors(azimuth=None), AZIMUTH=" 6.25e1 ", BAND="1")
    hills.check(typed, hills.expected(azimuth=[62.5] * 3))


@pytest.mark.parametrize(
    ("name", "text"), [("AZIMUTH", "east"), ("AZIMUTH", "62,5"), ("BAND", "two"), ("BAND", "1.5")]
)
def test_text_that_is_no_number_is_refused(hills, refusal, name, text):
    assert name in refusal(hills.cover, **{name: text})


@pytest.mark.parametrize(("text", "value"), [("no", False), ("Off", False), ("yes", True)])
def test_yes_and_no(hills, text, value):
    expected = hills.cover(USE_FIELDS=value)["COVERAGE_PERCENT"]
    assert hills.cover(USE_FIELDS=not value)["COVERAGE_PERCENT"] != expected
    assert hills.cover(USE_FIELDS=text)["COVERAGE_PERCENT"] == expected


def test_text_that_is_neither_yes_nor_no_is_refused(hills, refusal):
    assert '(CURVATURE) is "flase". Give true or false' in refusal(hills.cover, CURVATURE="flase")
