"""Path loss against ITU's own answers and the independent scorer."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import Model, Terrain
from sensor_placement.core.domain.model import EARTH_RADIUS_M
from sensor_placement.core.runtime.jit import kernel
from sensor_placement.core.visibility.radio.path_loss import (
    obstacle_loss_db,
    path_loss_db,
    smooth_earth_db,
)
from sensor_placement.core.visibility.radio.profile import Path, Profile
from sensor_placement.core.visibility.radio.ray import ray_over
from sensor_placement.core.visibility.radio.wave import Wave
from sensor_placement.core.visibility.scene import Scene

SHAPE = 40, 50
antennas = st.tuples(
    st.integers(0, SHAPE[0] - 1), st.integers(0, SHAPE[1] - 1), st.sampled_from([0.0, 2.0, 40.0])
)


@kernel
def loss_over(wave, profile, length_m, start_m, end_m):
    ray = ray_over(wave, profile, len(profile.along), length_m, start_m, end_m)
    return obstacle_loss_db(wave, profile, ray) + smooth_earth_db(wave, profile, ray)


@kernel
def loss_along(scene, wave, path, stride, limit_db, profile):
    return path_loss_db(scene, wave, path, stride, limit_db, profile)


def loss_on(terrain, start, end, mhz, stride=1, limit_db=math.inf, radius_m=EARTH_RADIUS_M):
    scene, wave = Scene.of(terrain, Model()), Wave.of(mhz, radius_m)
    return loss_along(scene, wave, Path(*start, *end), stride, limit_db, Profile.for_scene(scene))


def test_all_cases_of_the_itu(data):
    published = json.loads((data / "radio/itu_cases.json").read_text())
    assert len(published["cases"]) == 25
    for case in published["cases"]:
        points = published["profiles"][case["profile"]]
        x_m, ground_m, clutter_m = (np.array(points[k]) for k in ("x_m", "ground_m", "clutter_m"))
        profile = Profile(*np.float32([x_m / x_m[-1], ground_m + clutter_m, ground_m, 0 * x_m]))
        wave = Wave.of(case["mhz"], case["radius_m"] * 3 / 4, case["vertical"])
        loss_db = loss_over(wave, profile, float(x_m[-1]), *case["heights_m"])
        assert loss_db == pytest.approx(case["loss_db"], abs=0.01), case


@given(
    antennas,
    antennas,
    st.sampled_from([30.0, 150.0, 868.0, 6000.0]),
    st.sampled_from([0.0, 1.0, 50.0]),
    st.sampled_from([2.0, 30.0, 1500.0]),
    st.sampled_from([0.0, 0.3]),
    st.booleans(),
    st.sampled_from([EARTH_RADIUS_M, 1_737_400.0]),
)
def test_agrees_with_the_scorer(
    hills, reference_radio, start, end, mhz, relief_m, cell_m, voids, trees, radius_m
):
    ground_m = hills(SHAPE, relief_m=relief_m, voids=voids)
    ground_m[start[:2]] = ground_m[end[:2]] = 100
    surface_m = ground_m + trees * 15 * (hills(SHAPE, seed=1) > 100)
    # An antenna under trees has a loss of its own, which test_surroundings.py holds.
    surface_m[start[:2]] = surface_m[end[:2]] = 100
    terrain = Terrain(surface_m, cell_m, 0.7 * cell_m, ground_m if trees else None)
    loss_db = loss_on(terrain, start, end, mhz, radius_m=radius_m)
    if start[:2] == end[:2]:
        assert loss_db == 0
        return
    surface, ground = (
        reference_radio.profile(heights_m.astype(float), start[:2], end[:2])
        for heights_m in (surface_m, ground_m)
    )
    length_m = cell_m * math.hypot(0.7 * (end[0] - start[0]), end[1] - start[1])
    known = np.isfinite(surface)
    points = (values[known] for values in (np.linspace(0, length_m, len(known)), surface, ground))
    expected_db = reference_radio.path_loss_db(*points, start[2], end[2], mhz, radius_m * 4 / 3)
    assert loss_db == pytest.approx(expected_db, abs=0.01)


@given(antennas, antennas, st.integers(1, 20))
def test_a_loss_cut_short_is_a_lower_bound(hills, start, end, stride):
    terrain = Terrain(hills(SHAPE, relief_m=30), 30, 30)
    assert loss_on(terrain, start, end, 868, stride, 0.0) <= loss_on(terrain, start, end, 868)


def test_a_clear_path_loses_what_free_space_does():
    terrain = Terrain(np.zeros((1, 11)), 100, 100)
    assert loss_on(terrain, (0, 0, 50.0), (0, 10, 50.0), 1000) == pytest.approx(92.4)


def test_there_is_no_loss_to_nodata():
    terrain = Terrain([[0, 0, 0, np.nan]], 100, 100)
    assert math.isnan(loss_on(terrain, (0, 0, 5.0), (0, 3, 5.0), 1000))


def test_a_building_obstructs_where_the_ground_under_it_is_unknown():
    surface_m, ends = [[0, 0, 30, 0, 0]], ((0, 0, 5.0), (0, 4, 5.0))
    walled = Terrain(surface_m, 100, 100, [[0, 0, np.nan, 0, 0]])
    assert loss_on(walled, *ends, 1000) > loss_on(Terrain([[0] * 5], 100, 100), *ends, 1000) + 20
