"""Things seen under or through, against clipping in three dimensions."""

import math

import numpy as np
import pytest
from auditor import Prism, through
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    Model,
    Screen,
    Screens,
    Sensor,
    SensorType,
    Signal,
    Terrain,
    compute_coverage,
)
from sensor_placement.core.domain.window import Window

SOFT = Model(curvature=False)


def seen(screens, row=20, col=20, height_m=4.0, model=SOFT, window=None):
    terrain = Terrain(np.zeros((41, 45)), screens=Screens(screens))
    sensor = Sensor(row, col, kind=SensorType(5000, 360, 180, height_m, 1.5))
    if window:
        terrain, sensor = terrain.crop(window), sensor.shifted(-window.top, -window.left)
    return compute_coverage(terrain, [sensor], model).probability


@settings(max_examples=15)
@given(st.integers(0, 999))
def test_each_crown_dims_a_line_once(seed):
    generator, prisms = np.random.default_rng(seed), []
    for _ in range(generator.integers(1, 40)):
        turns = np.sort(generator.uniform(0, math.tau, generator.integers(3, 40)))
        ring = generator.uniform(0.5, 9) * np.c_[np.cos(turns), np.sin(turns)]
        base = generator.uniform(0, 6)
        top = base + generator.choice([0.001, 0.5, 4])
        prisms.append(Prism(ring + generator.uniform(-5, 50, 2), base, top, generator.random()))
    row, col, height_m = *generator.integers(0, 41, 2), generator.uniform(0, 12)
    found = seen([Screen([p.ring[:, ::-1]], *p[1:], True) for p in prisms], row, col, height_m)
    for target in [(row, col), *generator.integers(0, 41, (25, 2))]:
        end = target[1] + 0.5, target[0] + 0.5, 1.5
        expected = through(prisms, (col + 0.5, row + 0.5, height_m), end)
        assert found[tuple(target)] == pytest.approx(expected, abs=1e-5)


def test_a_thin_roof_hides_from_above_and_not_from_under_it_or_through_its_hole():
    rings = [[(10, 10), (10, 31), (31, 31), (31, 10)], [(24, 19), (24, 22), (27, 22), (27, 19)]]
    roof = [Screen(rings, 3, 3.001, is_area=True)]
    above = seen(roof, height_m=9)
    assert (above[20, 20], above[20, 25], above[26, 20], above[20, 40]) == (0, 0, 1, 1)
    assert seen(roof, height_m=2.5).min() == 1
    window = Window(7, 9, 35, 40)
    np.testing.assert_array_equal(seen(roof, height_m=9, window=window), above[window.slices])


def test_a_mesh_closes_up_when_seen_along_it_but_can_be_watched_and_hold_cameras():
    fence = [Screen([[(15.5, 0), (15.5, 20), (15.5, 45)]], 0, 9, 0.3)]
    found = seen(fence)
    assert found[10, 20] == pytest.approx(0.7)
    assert found[10, 40] == pytest.approx(1 - 0.3 * math.hypot(10, 20) / 10)
    assert found[13, 44] == 0
    assert found[14:].min() == 1 == seen(fence, row=16).min()
    crisp = seen(fence, model=Model(crisp=True))
    assert (crisp[10, 20], crisp[10, 40]) == (1, 0)


def test_radio_ignores_screens():
    wall, model = [Screen([[(15, 0), (15, 45)]], 0, 50)], Model(signal=Signal(868, 120))
    assert seen(wall, model=model)[5, 20] == pytest.approx(1)
