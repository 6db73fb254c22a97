"""Cables and tracks to hubs, through QGIS."""

import math

import numpy as np
import pytest

DOME = {"type": ["dome"], "cost": [100.0], "pixels": [2688], "hfov": [90.0], "vfov": [50.0]}
LOADS = {"Power (W)": ["max. 7.5 W"], "mbps": [4.0]}


@pytest.fixture
def wired(yard):
    """Two poles that each see a spot of their own, 50 m and 120 m from a switch."""

    def plan(**changes):
        job = {
            "SITES": yard.layer([(30, 40), (120, 0)]),
            "CATALOGUE": yard.prices(**DOME, **LOADS),
            "HUBS": yard.layer([(0, 0)], "hubs", name=["Switch"], ports=[1], watts=[60.0]),
            "RUN_COST": 2,
            "OUTPUT_RUNS": "memory:",
        }
        return yard.plan(yard.layer([(30, 50), (120, 10)], weight=[1.0, 2.0]), **{**job, **changes})

    return plan


def test_no_camera_is_placed_beyond_the_longest_cable(wired):
    outcome = wired()
    assert outcome.column("OUTPUT_SENSORS", "run_m") == [54] and outcome["TOTAL_COST"] == 208
    assert outcome.column("OUTPUT_SENSORS", "hub") == ["Switch"]
    assert outcome.features("OUTPUT_RUNS")[0].geometry().length() == pytest.approx(50)


def test_a_long_run_is_paid_for_and_the_hub_is_checked(wired, tmp_path):
    outcome = wired(LONG_RUN_COST=70, RETENTION_DAYS=10, OUTPUT_REPORT=tmp_path / "r.html")
    assert outcome["TOTAL_COST"] == 200 + 2 * (54 + 124) + 70
    assert sum(outcome.column("OUTPUT_RUNS", "cost")) == outcome["TOTAL_COST"] - 200
    assert "15 W, 8 Mbit/s, 0.864 TB for 10 days" in outcome.log
    assert "has 1 ports" in outcome.warnings and "watts" not in outcome.warnings
    assert (
        "<td>15.0</td><td>60.0</td><td>8.0</td><td>0.86</td>" in (tmp_path / "r.html").read_text()
    )


@pytest.mark.parametrize(("budget", "runs_m"), [(417, [54]), (418, [124]), (626, [124, 54])])
def test_the_cables_are_inside_the_budget(wired, budget, runs_m):
    assert wired(LONG_RUN_COST=70, BUDGET=budget).column("OUTPUT_SENSORS", "run_m") == runs_m


def test_runs_follow_ducts_that_cross_and_not_those_that_lead_nowhere(wired, yard):
    lines = [[(0, 0), (60, 0)], [(30, -10), (30, 35)], [(31, 41), (50, 41)]]
    outcome = wired(ROUTES=yard.layer(lines, "ducts", name=["Main", "Spur", "Old"]))
    assert outcome.column("OUTPUT_SENSORS", "run_m") == [30 + 40 + 4]
    assert "(Old)" in outcome.warnings and "Spur" not in outcome.warnings


def test_a_hub_that_the_ducts_do_not_reach_is_named(wired, yard):
    outcome = wired(ROUTES=yard.layer([[(30, 0), (30, 40)]], "ducts"))
    assert "Switch (30 m)" in outcome.warnings


def test_a_moved_camera_gets_its_new_run(wired, yard, run, tmp_path):
    plan = wired(OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    layer = plan.layer("OUTPUT_SENSORS")
    moved = next(yard.layer([(60, 80)]).getFeatures()).geometry()
    layer.dataProvider().changeGeometryValues({1: moved})
    outcome = run("update", SENSORS=layer, OUTPUT_SENSORS="memory:")
    assert outcome.column("OUTPUT_SENSORS", "run_m") == [104] and outcome["TOTAL_COST"] == 308
    assert "over 90 m" in outcome.warnings


def test_bad_cabling_is_refused_with_the_remedy(wired, yard, refusal):
    assert "(HUBS)" in refusal(wired, HUBS=None)
    assert "LONG_RUN_COST" in refusal(wired, MAX_RUN=20)
    assert '"ports"' in refusal(wired, HUBS=yard.layer([(0, 0)], ports=["many"]))


def test_towers_keep_near_a_road_and_off_steep_ground(hills, make_layer, run):
    road = make_layer([hills.line((20, 0), (20, 50))])
    job = {"HUBS": road, "RUN_COST": 0.001, "MAX_RUN": 80, "MAX_SLOPE": 8, "SENSOR_HEIGHT": 10}
    outcome = hills.optimize("plantowers", **job)
    assert outcome["SENSORS_PLACED"] == 3
    runs_m = outcome.column("OUTPUT_SENSORS", "run_m")
    for (row, col), run_m in zip(hills.cells_of(outcome), runs_m):
        assert run_m == 10 * abs(row + 0.5 - 20) + 10 <= 80
        if 0 < col < 49:
            around, horn = hills.heights[row - 1 : row + 2, col - 1 : col + 2], np.array([1, 2, 1])
            rises = (around[2] - around[0]) @ horn, (around[:, 2] - around[:, 0]) @ horn
            assert math.degrees(math.atan(math.hypot(*rises) / 80)) <= 8
    assert outcome["TOTAL_COST"] == pytest.approx(3 + 0.001 * sum(runs_m))


def test_towers_for_a_fix_stand_apart(hills, refusal):
    flat = hills.raster(np.zeros((40, 50)))
    job = {"DEM": flat, "SENSOR_COUNT": 2, "RANGE": 900, "OUTPUT_COVERAGE": "TEMPORARY_OUTPUT"}
    outcome = hills.optimize("plantowers", MIN_CROSSING=30, **job)
    rows, cols = np.indices((40, 50))
    arms = [rows - row + 1j * (cols - col) for row, col in hills.cells_of(outcome)]
    has_fix = abs(np.sin(np.angle(arms[0] * arms[1].conj()))) >= 0.5 - 1e-9
    assert (
        outcome["COVERAGE_PERCENT"] == pytest.approx(100 * has_fix.mean()) and has_fix.mean() > 0.7
    )
    assert "90° at most" in refusal(hills.optimize, "plantowers", MIN_CROSSING=120)
