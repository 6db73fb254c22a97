"""Long-range masts climb to the best site near them."""

import numpy as np
import pytest

from sensor_placement.core import Model, Options, Problem, Sensor, SensorType, SiteCells, Terrain
from sensor_placement.core.optimizers.automatic.climb import climb
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import new_layout, sensors_of

TOWER = SensorType(100, 360, 180, height_m=1)
PEAK = 30, 30


@pytest.fixture
def terrain(hills):
    heights_m = hills((60, 60))
    heights_m[PEAK] += 60
    return Terrain(heights_m)


def climbed(problem, *cells):
    keys = problem.sites.spread(problem.terrain, problem.terrain.window, 1, True)
    sites = problem.site_records(keys)
    start = [keys[(sites["row"] == row) & (sites["col"] == col)][0] for row, col in cells]
    layout = climb(problem, new_layout(start), np.arange(len(cells)), 1, SearchContext(Options()))
    return [(sensor.row, sensor.col) for sensor in sensors_of(problem, layout)]


@pytest.mark.parametrize("count", [1, 2])
def test_a_mast_takes_all_its_sensors_to_the_peak(terrain, count):
    problem = Problem(terrain, count, TOWER, Model(crisp=True, redundancy=count))
    assert climbed(problem, *[(27, 33)] * count) == [PEAK] * count


def test_the_peak_is_left_to_the_sensor_that_is_there(terrain):
    problem = Problem(terrain, 1, TOWER, Model(crisp=True), existing=[Sensor(*PEAK, kind=TOWER)])
    assert climbed(problem, (27, 33)) != [PEAK]


def test_a_climb_keeps_the_spacing(terrain):
    allowed = np.zeros(terrain.shape, bool)
    allowed[[30, 27, 30], [30, 33, 22]] = True
    for spacing_m, end in (7, PEAK), (9, (27, 33)):
        problem = Problem(terrain, 2, TOWER, sites=SiteCells(allowed), min_spacing_m=spacing_m)
        assert climbed(problem, (27, 33), (30, 22)) == [end, (30, 22)]
