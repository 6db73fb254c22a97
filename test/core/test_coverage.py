"""Coverage against values worked out by hand, and against its own symmetries."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import (
    CancelledError,
    InputError,
    LineOfSight,
    Model,
    Sensor,
    SensorType,
    Terrain,
    compute_coverage,
)

ALL_ROUND = SensorType(range_m=100, hfov_deg=360, vfov_deg=180)
FLAT = Terrain(np.zeros((81, 81)))
both_rules = pytest.mark.parametrize("rule", LineOfSight)
models = st.builds(
    Model, crisp=st.booleans(), line_of_sight=st.sampled_from(LineOfSight), curvature=st.booleans()
)
sensors_on_20_cells = st.builds(
    Sensor,
    st.integers(0, 19),
    st.integers(0, 19),
    # Odd angles, so that no cell lies exactly on a crisp edge.
    st.integers(0, 359).map(lambda degrees: degrees + 0.123),
    st.integers(-30, 30).map(lambda degrees: degrees + 0.123),
    st.builds(SensorType, st.sampled_from([5.5, 14.5]), st.sampled_from([40, 120, 300, 360])),
)


def raster(terrain, sensors, **model):
    return compute_coverage(terrain, sensors, Model(**model)).probability


def logistic(x):
    return 1 / (1 + math.exp(-x))


def test_flat_ground_gives_the_product_of_the_three_memberships():
    seen = raster(FLAT, [Sensor(40, 40, azimuth_deg=90, tilt_deg=20)], curvature=False)
    for down, right in (0, 30), (0, 6), (-17, 10), (20, 12), (0, -5):
        flat_m = math.hypot(down, right)
        pan_deg = math.degrees(math.atan2(down, right))
        tilt_deg = math.degrees(math.atan2(-1, flat_m)) - 20
        expected = (
            logistic(30 - math.hypot(flat_m, 1))
            * (logistic(pan_deg + 60) - logistic(pan_deg - 60))
            * (logistic(tilt_deg + 30) - logistic(tilt_deg - 30))
        )
        assert seen[40 + down, 40 + right] == pytest.approx(expected, abs=1e-6)


def test_a_crisp_sensor_covers_the_shell_between_its_two_ranges():
    kind = replace(ALL_ROUND, range_m=25, min_range_m=10, height_m=0)
    distance_m = np.hypot(*(np.indices(FLAT.shape) - 40))
    seen = raster(FLAT, [Sensor(40, 40, kind=kind)], crisp=True, curvature=False)
    np.testing.assert_array_equal(seen, (distance_m >= 10) & (distance_m <= 25))


def test_cells_of_unequal_sides_are_measured_in_metres():
    terrain = Terrain(np.zeros((41, 41)), cell_width_m=2, cell_height_m=5)
    seen = raster(terrain, [Sensor(20, 20, kind=replace(ALL_ROUND, range_m=31))], crisp=True)
    assert (seen[20].sum(), seen[:, 20].sum()) == (31, 13)


def test_a_sensor_sees_its_own_cell_only_if_it_looks_down():
    own = [raster(FLAT, [Sensor(40, 40, tilt_deg=tilt)])[40, 40] for tilt in (0, -60, -90)]
    assert own == pytest.approx([0, 0.5, 1], abs=1e-6)


@both_rules
def test_a_wall_casts_the_shadow_of_similar_triangles(rule):
    heights_m = np.zeros((5, 60))
    heights_m[:, 10] = 2.9
    # From 4 m up, the line over the top meets the ground at 10 × 4 / 1.1 = 36.4 m.
    sensor = Sensor(2, 0, kind=replace(ALL_ROUND, height_m=4))
    seen = raster(Terrain(heights_m), [sensor], crisp=True, line_of_sight=rule)
    assert np.flatnonzero(seen[2] == 0).tolist() == list(range(11, 37))


@both_rules
def test_a_cone_is_all_seen_from_its_top_and_hides_its_far_side_from_its_foot(rule):
    cone = Terrain(-0.5 * np.hypot(*(np.indices((41, 41)) - 20)))
    top = Sensor(20, 20, kind=replace(ALL_ROUND, height_m=10))
    assert raster(cone, [top], crisp=True, line_of_sight=rule).all()
    seen = raster(cone, [Sensor(20, 0, kind=ALL_ROUND)], crisp=True, line_of_sight=rule)
    assert seen[20, :21].all()
    assert not seen[:, 23:].any()


@pytest.mark.parametrize("refraction", [0, 1 / 7])
def test_the_sea_ends_at_the_horizon(refraction):
    sea = Terrain(np.zeros((1, 400)), 50, 50)
    sensor = Sensor(0, 0, kind=replace(ALL_ROUND, range_m=30_000, height_m=10))
    horizon_m = math.sqrt(2 * 6_371_000 * 10 / (1 - refraction))
    seen_m = 50 * raster(sea, [sensor], crisp=True, refraction=refraction).sum()
    assert seen_m == pytest.approx(horizon_m, rel=0.02)
    assert raster(sea, [sensor], crisp=True, curvature=False).all()


@both_rules
def test_nodata_is_no_target_and_blocks_nothing(rule):
    heights_m = np.zeros((9, 9))
    heights_m[:, 4] = np.nan
    model = Model(crisp=True, line_of_sight=rule)
    coverage = compute_coverage(Terrain(heights_m), [Sensor(4, 0, kind=ALL_ROUND)], model)
    np.testing.assert_array_equal(coverage.probability, heights_m + 1)
    assert (coverage.percent, coverage.figures.watched_m2) == (100, 72)


def test_a_hedge_hides_the_ground_under_it_and_behind_it():
    surface_m = np.zeros((3, 30))
    surface_m[:, 10:13] = 5
    terrain = Terrain(surface_m, ground_m=np.zeros((3, 30)))
    seen = raster(terrain, [Sensor(1, 0, kind=ALL_ROUND)], crisp=True)
    assert seen[1].tolist() == [1] * 11 + [0] * 19


def test_a_field_of_view_across_north_is_whole():
    west, east = (raster(FLAT, [Sensor(40, 40, azimuth)]) for azimuth in (-10, 370))
    np.testing.assert_allclose(west, east[:, ::-1], atol=1e-6)
    assert west[25, 30] > 0.99 and west[25, 50] > 0.99


@given(st.integers(0, 99), sensors_on_20_cells, models)
def test_turning_or_mirroring_the_world_does_the_same_to_coverage(hills, seed, sensor, model):
    heights_m = hills((20, 20), seed)

    def seen(heights_m, **changes):
        return compute_coverage(Terrain(heights_m), [replace(sensor, **changes)], model).probability

    row, col, azimuth_deg = sensor.row, sensor.col, sensor.azimuth_deg
    turned = seen(np.rot90(heights_m), row=19 - col, col=row, azimuth_deg=azimuth_deg - 90)
    mirrored = seen(heights_m[:, ::-1], col=19 - col, azimuth_deg=-azimuth_deg)
    np.testing.assert_allclose(turned, np.rot90(seen(heights_m)), atol=1e-5)
    np.testing.assert_allclose(mirrored, seen(heights_m)[:, ::-1], atol=1e-5)


@given(st.lists(sensors_on_20_cells, min_size=1, max_size=5), models, st.integers(1, 3))
def test_one_more_sensor_never_lowers_coverage(hills, sensors, model, redundancy):
    terrain, model = Terrain(hills((20, 20))), replace(model, redundancy=redundancy)
    fewer, more = (compute_coverage(terrain, s, model).probability for s in (sensors[1:], sensors))
    assert (more >= fewer - 1e-6).all()


@given(st.lists(sensors_on_20_cells, min_size=3, max_size=4), st.integers(1, 3))
def test_redundancy_sums_every_way_for_enough_sensors_to_detect(hills, sensors, redundancy):
    terrain = Terrain(hills((20, 20)))
    chances = np.array([raster(terrain, [sensor]) for sensor in sensors], float)
    expected = sum(
        np.where(np.reshape(detects, (-1, 1, 1)), chances, 1 - chances).prod(axis=0)
        for detects in itertools.product((False, True), repeat=len(sensors))
        if sum(detects) >= redundancy
    )
    np.testing.assert_allclose(raster(terrain, sensors, redundancy=redundancy), expected, atol=1e-6)


@given(st.lists(sensors_on_20_cells, min_size=1, max_size=4), st.booleans(), st.integers(1, 2))
def test_each_sensors_part_is_what_leaving_sensors_out_shows(hills, sensors, crisp, redundancy):
    terrain, weights = Terrain(hills((20, 20))), np.random.default_rng(0).random((20, 20))
    model = Model(crisp=crisp, redundancy=redundancy)

    def percent(some, model=model):
        return compute_coverage(terrain, some, model, weights, per_sensor=False).percent

    coverage = compute_coverage(terrain, sensors, model, weights)
    figures, whole = coverage.figures, percent(sensors)
    assert coverage.percent == whole
    assert whole == pytest.approx(100 * np.average(coverage.probability, weights=weights), abs=1e-4)
    for i, sensor in enumerate(sensors):
        parts = figures.alone_percent[i], figures.unique_percent[i], figures.cumulative_percent[i]
        alone = percent([sensor], Model(crisp=crisp))
        lost = whole - percent(sensors[:i] + sensors[i + 1 :])
        assert parts == pytest.approx((alone, lost, percent(sensors[: i + 1])), abs=1e-4)


@pytest.mark.parametrize("shape", [(1, 1), (1, 50), (50, 1)])
@both_rules
def test_a_vast_range_covers_a_thin_raster(shape, rule):
    sensor = Sensor(0, 0, kind=replace(ALL_ROUND, range_m=1e9))
    assert raster(Terrain(np.zeros(shape)), [sensor], line_of_sight=rule).min() > 0.999


@pytest.mark.parametrize(
    ("sensor", "weights", "words"),
    [
        (Sensor(3, 0), None, "outside the terrain"),
        (Sensor(0, -1), None, "outside the terrain"),
        (Sensor(0, 1), None, "on nodata"),
        (Sensor(0, 0, kind=SensorType(range_m=0.5)), None, "less than one cell"),
        (Sensor(0, 0), [[0, 5]], "nothing to watch"),
        (Sensor(0, 0), [[-1, 1]], "go down to -1"),
        (Sensor(0, 0), [[np.inf, 1]], "infinite"),
        (Sensor(0, 0), [[1, 1, 1]], "shape"),
    ],
)
def test_bad_input_is_refused_with_its_cause(sensor, weights, words):
    with pytest.raises(InputError, match=words):
        compute_coverage(Terrain([[0, np.nan]]), [sensor], weights=weights)


def test_cancelling_raises(recorder):
    with pytest.raises(CancelledError):
        compute_coverage(FLAT, [Sensor(1, 1)], monitor=recorder(cancel_at=0))


@pytest.mark.parametrize(
    ("rule", "range_m", "warns"), [(1, 200, True), (1, 100, False), (0, 200, False)]
)
def test_the_whole_cell_rule_warns_at_long_range(recorder, rule, range_m, warns):
    monitor, sensor = recorder(), Sensor(0, 0, kind=SensorType(range_m))
    terrain = Terrain(np.zeros((2, 300)))
    compute_coverage(terrain, [sensor], Model(line_of_sight=rule), monitor=monitor)
    assert any("slow" in warning for warning in monitor.warnings) == warns
