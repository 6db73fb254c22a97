"""Needs and pictures, against plane geometry."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    InputError,
    Model,
    Sensor,
    SensorType,
    Terrain,
    ViewShape,
    compute_coverage,
)

FLAT = Terrain(np.zeros((121, 121)), 0.5, 0.5)
SOUTH_M, EAST_M = 0.5 * (np.indices(FLAT.shape) - 60)
FLAT_M = np.hypot(SOUTH_M, EAST_M)
CRISP = Model(crisp=True, curvature=False)
PICTURE = replace(CRISP, view_shape=ViewShape.PICTURE)
# All round, so 2000 pixels are spread over a circle: 318.3 pixels a metre at 1 m.
DOME = SensorType(5.1, 360, 180, height_m=0, pixels=2000)


def seen(kind, model=CRISP, needs=None, azimuth_deg=0, tilt_deg=0):
    sensor = Sensor(60, 60, azimuth_deg, tilt_deg, kind)
    return compute_coverage(FLAT, [sensor], model, needs=needs).probability


def test_each_cell_is_covered_out_to_the_range_for_its_own_need():
    needs = np.random.default_rng(0).choice([0, np.nan, 12.5, 25, 125], FLAT.shape)
    range_m = np.where(needs > 0, 2000 / (2 * math.pi) / needs.clip(1), 5.1)
    np.testing.assert_array_equal(seen(DOME, needs=needs), range_m >= FLAT_M)


def test_a_flat_picture_spreads_its_pixels_over_its_width():
    kind = SensorType(5, 90, 180, height_m=0, pixels=1010)
    ahead = seen(kind, needs=np.full(FLAT.shape, 25), azimuth_deg=90)[60, 61:]
    assert 0.5 * ahead.sum() == 20  # where the picture is 40 m wide


def test_a_cap_shortens_the_range_and_a_sensor_without_pixels_ignores_needs():
    needs = np.where(EAST_M > 0, 12.5, 125)
    capped = seen(replace(DOME, range_cap_m=10.1), needs=needs)
    np.testing.assert_array_equal(capped, np.where(EAST_M > 0, 10.1, 2.546) >= FLAT_M)
    np.testing.assert_array_equal(seen(replace(DOME, pixels=None), needs=needs), FLAT_M <= 5.1)


@pytest.mark.parametrize("slope", [None, 2.0])
def test_the_soft_edge_and_its_cut_off_follow_the_range_for_the_cell(slope):
    needs = np.random.default_rng(0).choice([0, 20, 40], FLAT.shape)
    range_m = np.where(needs > 0, 2000 / (2 * math.pi) / needs.clip(1), 5.1)
    expected = 1 / (1 + np.exp((slope or 30 / range_m) * (FLAT_M - range_m)))
    found = seen(replace(DOME, range_slope_per_m=slope), Model(curvature=False), needs)
    np.testing.assert_allclose(found, np.where(expected < 1e-4, 0, expected), atol=1e-6)


def test_a_need_carries_a_camera_into_a_tile_that_its_plain_range_misses():
    strip, sensor = Terrain(np.zeros((1, 2200))), Sensor(0, 2000, kind=DOME)
    coverage = compute_coverage(strip, [sensor], CRISP, needs=np.full(strip.shape, 2))
    assert coverage.probability.sum() == 2 * 159 + 1


def test_a_negative_need_is_refused():
    with pytest.raises(InputError, match="needs go down to -1"):
        seen(DOME, needs=np.full(FLAT.shape, -1))


@pytest.mark.parametrize("azimuth_deg", [0, 90, 33])
def test_looking_straight_down_a_camera_covers_the_rectangle_that_its_lens_gives(azimuth_deg):
    kind = SensorType(100, 80, 50, height_m=20)
    turn = math.radians(azimuth_deg)
    across_m = EAST_M * math.cos(turn) + SOUTH_M * math.sin(turn)
    along_m = EAST_M * math.sin(turn) - SOUTH_M * math.cos(turn)
    half_width_m, half_length_m = 20 * np.tan(np.radians([40, 25]))
    rectangle = (abs(across_m) <= half_width_m) & (abs(along_m) <= half_length_m)
    np.testing.assert_array_equal(seen(kind, PICTURE, None, azimuth_deg, -90), rectangle)


@pytest.mark.parametrize("tilt_deg", [-35, -60, -75])
def test_a_tilted_camera_covers_the_trapezium_between_the_rays_to_its_corners(tilt_deg):
    kind, down = SensorType(200, 70, 44, height_m=6), math.radians(-tilt_deg)
    near_m, far_m = (6 / math.tan(down + side * math.radians(22)) for side in (1, -1))
    depth_m = -SOUTH_M * math.cos(down) + 6 * math.sin(down)
    is_between = (near_m <= -SOUTH_M) & (far_m >= -SOUTH_M)
    trapezium = is_between & (abs(EAST_M) <= depth_m * math.tan(math.radians(35)))
    np.testing.assert_array_equal(seen(kind, PICTURE, tilt_deg=tilt_deg), trapezium)


@pytest.mark.parametrize(("hfov_deg", "vfov_deg"), [(180, 60), (90, 180)])
def test_a_view_too_wide_for_a_picture_keeps_the_window(hfov_deg, vfov_deg):
    kind = SensorType(20, hfov_deg, vfov_deg, height_m=6)
    np.testing.assert_array_equal(seen(kind, PICTURE, tilt_deg=-50), seen(kind, tilt_deg=-50))


def test_a_relay_covers_nothing_not_even_its_own_cell():
    assert not seen(replace(DOME, relay=True)).any()
