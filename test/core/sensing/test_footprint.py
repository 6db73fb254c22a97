"""One sensor's footprint, where the coverage as a whole would not show a slip."""

import numpy as np
import pytest

from sensor_placement.core import LineOfSight, Model, Sensor, SensorType, Terrain, ViewShape
from sensor_placement.core.runtime.jit import kernel
from sensor_placement.core.sensing.detection import offset_to, sighting
from sensor_placement.core.sensing.footprint import VisibleCells, eye_of, footprint_of
from sensor_placement.core.sensing.membership import Optics
from sensor_placement.core.sensing.world import OWN, World, target_of

FLAT = Terrain(np.zeros((61, 61)))
CRISP = Model(crisp=True, curvature=False)


def raster(footprint, terrain=FLAT):
    chances = np.zeros(terrain.shape)
    chances.flat[footprint.cells] = footprint.chances
    return chances


def seen(sensor, model=CRISP, terrain=FLAT):
    return raster(footprint_of(World.of(terrain, model), sensor, model, terrain.window), terrain)


def test_both_edges_of_a_crisp_view_are_inside_it():
    down, right = np.indices(FLAT.shape) - 30
    east = seen(Sensor(30, 30, 90, kind=SensorType(100, 90, 180)))
    np.testing.assert_array_equal(east, right >= abs(down))


@pytest.mark.parametrize("shape", ViewShape)
def test_cells_found_with_slack_serve_for_any_aim_within_it(shape):
    model = Model(crisp=True, line_of_sight=LineOfSight.WHOLE_CELLS, view_shape=shape)
    kind = SensorType(100, 40, 40, height_m=25)
    visible = VisibleCells(
        World.of(FLAT, model), Sensor(30, 30, 0, -50, kind), model, FLAT.window, 10
    )
    turned = seen(Sensor(30, 30, 10, -60, kind), model)
    np.testing.assert_array_equal(raster(visible.footprint(10, -60)), turned)


@pytest.mark.parametrize("azimuth_deg", [45, 135, 225, 315])
def test_a_target_at_the_lens_is_in_the_picture(azimuth_deg):
    sensor = Sensor(30, 30, azimuth_deg, -20, SensorType(height_m=0))
    assert seen(sensor, Model(crisp=True, view_shape=ViewShape.PICTURE))[30, 30] == 1


@pytest.mark.parametrize("rule", LineOfSight)
@pytest.mark.parametrize(("bump_m", "is_hidden"), [(0.0005, False), (0.002, True)])
def test_terrain_hides_only_from_a_millimetre_above_the_line(rule, bump_m, is_hidden):
    model = Model(crisp=True, curvature=False, line_of_sight=rule)
    sensor = Sensor(0, 0, kind=SensorType(9, 360, 180, height_m=0))
    assert seen(sensor, model, Terrain([[0, 0, bump_m, 0, 0]]))[0, 4] == (not is_hidden)


def test_a_search_finds_no_strength_in_a_relay():
    @kernel
    def strength(world, eye, optics):
        target = target_of(world, 0.0, 0, 0, OWN)
        return sighting(world, eye, optics, target, offset_to(world.scene, eye, target))

    world = World.of(FLAT, CRISP)
    eye, kinds = eye_of(world.scene, Sensor(0, 0), 30), (SensorType(), SensorType(relay=True))
    assert [strength(world, eye, Optics.of(kind, CRISP)) for kind in kinds] == [1, 0]
