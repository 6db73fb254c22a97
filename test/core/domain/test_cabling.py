"""The runs from sensors to hubs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core import Cabling, InputError, Problem, SensorType, Terrain

# A duct with a branch that only ends on it, and a hub 2 m off its start.
DUCTS = [[(0, 0), (0, 60), (40, 60)], [(0.1, 20), (30, 20)]]
HUB = [[(-2, 0)]]


def test_a_straight_run_ends_on_the_nearest_point_or_line():
    cabling = Cabling([[(0, 0)], [(50, -10), (50, 90)]])
    hubs, ways_m = cabling.ways([3, 44.5], [4, 33.3])
    assert (hubs.tolist(), ways_m.tolist()) == ([0, 1], pytest.approx([5, 5.5]))


@pytest.mark.parametrize(
    ("place", "way_m"), [((1, 10.2), 13.2), ((25, 23), 50), ((45, 60), 107), ((-1, 0.1), 3.1)]
)
def test_a_run_follows_the_ducts(place, way_m):
    cabling = Cabling(HUB, DUCTS)
    assert cabling.ways(*place)[1] == pytest.approx(way_m, abs=1e-3)
    assert cabling.seen_from(5, 7).ways(*np.subtract(place, (5, 7)))[1] == pytest.approx(
        way_m, 1e-3
    )


@given(st.floats(-20, 60), st.floats(-20, 80))
def test_the_drawn_way_is_as_long_as_stated(south_m, east_m):
    cabling = Cabling([*HUB, [(41, 61)]], DUCTS)
    (hub,), (way_m,) = cabling.ways(south_m, east_m)
    way = cabling.way_from(south_m, east_m)
    assert np.hypot(*np.diff(way, axis=0).T).sum() == pytest.approx(way_m, abs=1e-3)
    assert way[-1].tolist() == [[-2, 0], [41, 61]][hub]


def test_a_duct_that_reaches_no_hub_is_named():
    assert Cabling(HUB, [*DUCTS, [(90, 0), (90, 9)]]).unreached_routes == [2]


@pytest.mark.parametrize(("per_site", "cost"), [(False, 2 + 2 * 28 + 1 + 78), (True, 3 + 28 + 78)])
def test_a_run_is_paid_in_whole_metres_for_each_sensor_or_site(per_site, cost):
    cabling = Cabling([[(0.5, 0.5)]], cost_per_m=2, max_m=30, long_cost=10, per_site=per_site)
    problem = Problem(Terrain(np.zeros((1, 40))), 3, SensorType(height_m=3.2), cabling=cabling)
    assert problem.cost_of(np.array([10, 10, 30]), np.zeros(3, int)) == cost


def test_sites_out_of_a_cables_reach_hold_no_sensor():
    def sites(max_m):
        cabling = Cabling([[(0.5, 0.5)]], max_m=max_m)
        return len(
            Problem(Terrain(np.zeros((1, 900))), 1, SensorType(height_m=4), cabling=cabling).sites
        )

    assert sites(30) == 27
    with pytest.raises(InputError, match="LONG_RUN_COST"):
        sites(3)


def test_the_slope_is_gdals(hills):
    gdal = pytest.importorskip("osgeo.gdal")
    heights_m = hills((20, 30))
    dem = pytest.importorskip("osgeo.gdal_array").OpenArray(heights_m)
    dem.SetGeoTransform((0, 2, 0, 0, 0, -3))
    slopes = gdal.DEMProcessing("", dem, "slope", format="MEM")
    expected_deg, terrain = slopes.ReadAsArray()[1:-1, 1:-1], Terrain(heights_m, 2, 3)
    rows, cols = np.indices(heights_m.shape)[:, 1:-1, 1:-1].reshape(2, -1)
    np.testing.assert_allclose(terrain.slopes_deg(rows, cols), expected_deg.ravel(), atol=1e-2)
    keys = Problem(terrain, 1, max_slope_deg=8).sites.spread(terrain, terrain.window, 1, False)
    assert np.isin(rows * 30 + cols, keys).tolist() == (expected_deg.ravel() <= 8).tolist()
