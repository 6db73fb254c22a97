"""Cameras as their data sheets give them."""

import pytest

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.reading.sensors.data_sheet import (
    as_chip_mm,
    as_focal_mm,
    as_focal_span,
    as_pixels,
)


@pytest.mark.parametrize(
    "value", [1920, "1,920", "1920 px", "1920x1080", "1920 (H) × 1080 (V)", "1080p"]
)
def test_pixels(value):
    assert as_pixels(value) == 1920


@pytest.mark.parametrize("value", ["4 MP", 4, "2.1"])
def test_megapixels_do_not_tell_a_width(value):
    with pytest.raises(InputError, match="megapixels"):
        as_pixels(value)


@pytest.mark.parametrize(
    ("value", "width_mm"),
    [
        (5.6, 5.6),
        ("5,6 × 3,2 mm", 5.6),
        ('1/4"', 3.6),
        ("1/3 inch", 4.8),
        ("1/2,5″ CMOS", 5.76),
        ("1/2", 6.4),
        ('1"', 12.8),
    ],
)
def test_chips(value, width_mm):
    assert as_chip_mm(value) == pytest.approx(width_mm)


def test_a_zoom_lens_has_two_ends():
    assert as_focal_mm("2,8 mm") == 2.8
    assert as_focal_span("2.8–12 mm") == (2.8, 12)
