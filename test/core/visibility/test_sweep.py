"""The sweep gives what one ray to each target gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import Model, Terrain
from sensor_placement.core.domain.window import Window
from sensor_placement.core.visibility import horizon, viewshed
from sensor_placement.core.visibility.horizon import new_horizons
from sensor_placement.core.visibility.rays import mark_by_rays
from sensor_placement.core.visibility.scene import Eye, Scene
from sensor_placement.core.visibility.sweep import mark_by_sweep


@st.composite
def stretches(draw, length):
    first = draw(st.integers(0, length - 1))
    return first, draw(st.just(length) | st.integers(first + 1, length))


def by_rays(scene, eye, box):
    seen = np.zeros(box.cell_count, bool)
    mark_by_rays(scene, eye, box, seen)
    return seen.reshape(box.shape)


@settings(max_examples=600)
@given(st.data())
def test_the_sweep_equals_the_rays(hills, data):
    def draw(*choices):
        return data.draw(st.sampled_from(choices))

    shape = draw(1, 2, 7, 40, 150), draw(1, 3, 33, 130)
    ground_m = hills(shape, draw(*range(50)), draw(0, 0.1, 2, 30), voids=draw(0, 0, 0.02, 0.4))
    ground_m = draw(np.round, np.copy)(ground_m)
    surface_m = ground_m + hills(shape, 99, voids=0.05).clip(100) - 100
    row, col = (data.draw(st.integers(0, side - 1)) for side in shape)
    ground_m[row, col] = 100
    cell_m = draw((1, 1), (0.5, 2), (90, 60))
    terrain = draw(Terrain(ground_m, *cell_m), Terrain(surface_m, *cell_m, ground_m))
    scene = Scene.of(terrain, Model(curvature=draw(True, False)))
    (top, bottom), (left, right) = (data.draw(stretches(side)) for side in shape)
    box = draw(terrain.window, Window(top, left, bottom, right))
    # Odd heights, so that no line of sight grazes whole-number terrain exactly.
    eye = Eye(
        row,
        col,
        100 + draw(0.0137, 1.7137, 40.0137),
        draw(0.0, 1.5),
        cell_m[0] * draw(1.0, 20.0, 70.0, 1e6),
        float(data.draw(st.integers(0, 359))),
        draw(180.0, 180.0, 90.0, 45.0, 3.0),
    )

    # On flat ground the rays mark just the targets that are in reach and in the sector.
    flat = Terrain(np.where(np.isnan(ground_m), np.nan, 0), *cell_m)
    wanted = by_rays(Scene.of(flat, Model(curvature=False)), eye, box)
    swept = np.zeros(box.cell_count, bool)
    assert mark_by_sweep(scene, eye, box, swept, new_horizons(), None)
    swept = swept.reshape(box.shape)
    np.testing.assert_array_equal(swept & wanted, by_rays(scene, eye, box))
    assert not swept[np.isnan(ground_m[box.slices])].any()


def test_the_sweep_gives_up_rather_than_outgrow_its_scratch_space(hills):
    terrain = Terrain(hills((60, 60)))
    scene, eye = Scene.of(terrain, Model()), Eye(0, 0, 150.0, 0.0, 100.0, 0.0, 180.0)
    scratch = np.zeros_like(new_horizons())
    assert not mark_by_sweep(scene, eye, terrain.window, np.zeros(3600, bool), scratch[:40], None)
    assert not scratch[40:]["end"].any()


def test_rays_take_over_where_the_sweep_gives_up(hills, monkeypatch):
    monkeypatch.setattr(horizon, "_MOST_PIECES", 20)
    terrain = Terrain(hills((60, 60)))
    scene, eye = Scene.of(terrain, Model()), Eye(0, 0, 150.0, 0.0, 100.0, 0.0, 180.0)
    seen = viewshed(scene, eye, terrain.window)
    np.testing.assert_array_equal(seen, by_rays(scene, eye, terrain.window))


@pytest.mark.parametrize(("row", "box"), [(5, Window(0, 0, 5, 5)), (0, Window(0, -1, 5, 5))])
def test_no_kernel_is_given_a_cell_off_the_terrain(row, box):
    scene = Scene.of(Terrain(np.zeros((5, 5))), Model())
    with pytest.raises(IndexError):
        viewshed(scene, Eye(row, 0, 1.0, 0.0, 9.0, 0.0, 180.0), box)
