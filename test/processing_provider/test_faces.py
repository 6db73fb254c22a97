"""Heights, facings, pass marks and required features, through QGIS."""

import math

import numpy as np
import pytest
from qgis.core import NULL

SPOT, HALL = (0.25, 0.25), (-10, -10, 10, 0)
LENS = {"type": ["lens"], "cost": [1.0], "pixels": [3840], "hfov": [60.0], "vfov": [40.0]}


def row_of(outcome, index=0):
    return outcome.features("OUTPUT_TARGETS")[index]


@pytest.mark.parametrize(
    ("facing", "side_deg"), [("0", 0), ("N", 0), ("NNE", 22.5), ("east", 90), ("-40", 40)]
)
def test_a_point_passes_only_from_the_front(yard, facing, side_deg):
    door = yard.layer([SPOT], facing=[facing])
    outcome = yard.plan(door, EXISTING=yard.cameras([(0.25, 10.25)], [180.0]))
    row, distance_m = row_of(outcome), math.hypot(10, 1.3)
    assert row["passed"] == (side_deg < 30) == outcome["TARGETS_PASSED"]
    assert outcome["TARGETS_FAILED"] == (side_deg > 30)
    assert (row["sensor_id"], row["side_deg"]) == (1, pytest.approx(side_deg, abs=0.01))
    assert row["down_deg"] == pytest.approx(math.degrees(math.atan(0.13)), abs=0.01)
    assert row["best_ppm"] == pytest.approx(1920 / math.tan(math.pi / 6) / distance_m, abs=0.01)


def test_a_facing_counts_from_true_north(yard):
    yard.west_m = 750_000
    outcome = yard.plan(
        yard.layer([SPOT], facing=["N"]), EXISTING=yard.cameras([(0.25, 10.25)], [180.0])
    )
    assert row_of(outcome)["side_deg"] == pytest.approx(2.25, abs=0.05)


@pytest.mark.parametrize(
    ("facing", "percent"), [("left", 100), ("right", 0), ("forward", 0), ("left; right", 50)]
)
def test_a_line_faces_across_or_along_itself(yard, tmp_path, facing, percent):
    gate, path = yard.layer([[(-2, 0.25), (2, 0.25)]], facing=[facing]), tmp_path / "c.tif"
    outcome = yard.plan(gate, EXISTING=yard.cameras([(0.25, 15)], [180.0]), OUTPUT_COVERAGE=path)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(percent, abs=0.1)
    assert row_of(outcome)["gap_m"] == (0 if percent == 100 else 4)
    left, cell_m, _, top, *_ = outcome.transform()
    cell = int((top - yard.south_m - 0.25) / cell_m), int((yard.west_m + 0.25 - left) / cell_m)
    assert outcome.array()[cell] == pytest.approx(percent // 100, abs=0.01)


@pytest.mark.parametrize("north_m", [0, -0.2, 0.1])
def test_those_who_come_in_at_a_door_are_watched_three_metres_before_it(yard, north_m):
    door, hall = yard.layer([(0.25, north_m)], facing=["in"]), yard.layer([HALL], height_m=[8.0])
    above = yard.cameras([(0.25, 0.25)], [0.0], tilt=[-20.0])
    row = row_of(yard.plan(door, OBSTACLES=[hall], EXISTING=above))
    assert row["passed"] and row["side_deg"] == 0
    assert 2.4 < 1.3 / math.tan(math.radians(row["down_deg"])) < 3.1
    leaving = yard.layer([(0.25, north_m)], facing=["out"])
    opposite = yard.cameras([(0.25, 12)], [180.0])
    assert row_of(yard.plan(leaving, OBSTACLES=[hall], EXISTING=opposite))["passed"]
    assert not row_of(yard.plan(door, OBSTACLES=[hall], EXISTING=opposite))["passed"]


def test_each_height_is_a_target_and_they_share_the_weight(yard):
    wall = yard.layer([[(-5, 2), (5, 2)]], height_m=[1.5])
    spot = yard.layer([SPOT], target_height_m=["0.2; 1.7; 2.5 m; 9"])
    outcome = yard.plan(spot, OBSTACLES=[wall], EXISTING=yard.cameras([(0.25, 12)], [180.0]))
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(50, abs=0.1)
    assert not row_of(outcome)["passed"]


@pytest.mark.parametrize(("mark", "passes"), [(None, False), (75.0, True), (95.0, False)])
def test_a_line_passes_by_its_mark_and_has_its_longest_gap(yard, mark, passes):
    fence = yard.layer([[(-10, 0.25), (10, 0.25)]], pass_pct=[mark])
    shed = yard.layer([(2, 1, 4, 2)], height_m=[6.0])
    outcome = yard.plan(fence, OBSTACLES=[shed], EXISTING=yard.cameras([(3, 30)], [180.0]))
    assert row_of(outcome)["passed"] is passes and row_of(outcome)["sensor_id"] == NULL
    assert row_of(outcome)["gap_m"] == pytest.approx(20 - outcome["COVERAGE_PERCENT"] / 5, abs=0.2)
    assert passes or outcome.log.index("Targets that fail") < outcome.log.index("Coverage: ")


def test_a_budget_is_spent_on_what_is_required_first(yard, tmp_path):
    fields = {"weight": [1.0, 50.0], "name": ["gate", "bins"]}
    job = {"CATALOGUE": yard.prices(**LENS), "BUDGET": 1, "SITES": yard.layer([(0, 0)])}
    places = [(0, 20), (0, -20)]
    free = yard.plan(yard.layer(places, **fields), **job)
    assert free.column("OUTPUT_TARGETS", "passed") == [False, True]
    report = tmp_path / "r.html"
    bound = yard.plan(
        yard.layer(places, required=[True, None], **fields), OUTPUT_REPORT=report, **job
    )
    assert bound.column("OUTPUT_TARGETS", "passed") == [True, False]
    text = report.read_text()
    assert text.index("Targets that fail") < text.index("Area watched") < text.index("each point")


def test_the_cheapest_plan_passes_what_is_required_however_little_it_weighs(yard):
    spots = yard.layer([(0, 20), (0, -20)], weight=[1.0, 500.0], required=["yes", "no"])
    outcome = yard.plan(spots, CATALOGUE=yard.prices(**LENS), SITES=yard.layer([(0, 0)]))
    assert (outcome["SENSORS_PLACED"], outcome["TARGETS_FAILED"]) == (2, 0)


def test_what_no_site_sees_from_the_front_is_named_with_the_cause(yard):
    gate = {"name": ["Gate", "Bin"], "facing": ["N", None], "required": [True, False]}
    spots = yard.layer([(0, 20), (0, -20)], **gate)
    outcome = yard.plan(spots, CATALOGUE=yard.prices(**LENS), SITES=yard.layer([(0, 0)]))
    assert outcome.column("OUTPUT_TARGETS", "passed") == [False, True]
    assert "(Gate)" in outcome.warnings and "from the front" in outcome.warnings


def test_a_face_without_a_facing_is_named_with_its_angle(yard):
    gate = yard.layer([[(-1, 0.25), (1.5, 0.25)]], name=["Gate"], density=["identify"])
    outcome = yard.plan(gate, EXISTING=yard.cameras([(8.25, 2.25)], [256.0]))
    assert "(Gate)" in outcome.warnings and "76° from straight ahead" in outcome.warnings
    assert 'field "facing"' in outcome.warnings


def test_no_new_camera_stands_in_a_gate_that_it_watches(yard):
    gate = yard.layer([[(0, 0), (8, 0)]], density=["identify"])
    outcome = yard.plan(gate, SITES=yard.layer([[(-20, 0), (9, 0)]]), TARGET_COVERAGE=90)
    assert yard.places(outcome) and not any(0.3 < x < 7.7 for x, _ in yard.places(outcome))


def test_five_heights_at_once_take_no_more_cameras_than_in_turn(yard):
    room, walls = (0.5, 0.5, 11.5, 7.5), [[(0, 0), (12, 0), (12, 8), (0, 8), (0, 0)]]
    prices = yard.prices(type=["dome"], cost=[1.0], pixels=[2688], hfov=[100.0], vfov=[55.0])
    job = {"SITES": yard.layer(walls), "CATALOGUE": prices, "SENSOR_HEIGHT": 3}
    heights, in_turn, built = ["0.2", "0.8", "1.4", "2", "2.6"], 0, {}
    for height in heights:
        floor = yard.layer([room], target_height_m=[height])
        step = yard.plan(floor, TARGET_COVERAGE=97, **job, **built)
        in_turn += step["SENSORS_PLACED"]
        built = {"EXISTING": step.layer("OUTPUT_SENSORS")}
    floor = yard.layer([room], target_height_m=["; ".join(heights)])
    at_once = yard.plan(floor, TARGET_COVERAGE=97, **job)
    assert at_once["COVERAGE_PERCENT"] >= 97 and at_once["SENSORS_PLACED"] <= in_turn


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"facing": ["sideways"]}, "is no facing"),
        ({"facing": ["10-40"]}, "is no facing"),
        ({"facing": ["in"]}, "within 5 m"),
        ({"facing": ["left"]}, "Only a line"),
        ({"max_side_deg": [20.0]}, "counts from a facing"),
        ({"facing": ["N"], "max_down_deg": [120.0]}, "down angle"),
        ({"pass_pct": [150.0]}, "share to pass"),
        ({"target_height_m": ["1; high"]}, "not a number"),
        ({"target_height_m": [-1.0]}, "target height"),
        ({"required": ["perhaps"]}, "neither yes nor no"),
        ({"required": [True], "weight": [0.0]}, "no weight"),
    ],
)
def test_a_bad_field_is_refused_with_its_feature(yard, refusal, fields, words):
    message = refusal(yard.plan, yard.layer([SPOT], "doors", name=["Porch"], **fields))
    assert all(each in message for each in ('"doors"', "Porch", words))


def test_smoke_at_several_heights_in_one_plan(hills, make_layer):
    def towers(heights):
        forest = make_layer([hills.box(2, 2, 38, 48)], target_height_m=[heights])
        all_round = hills.sensors(azimuth=None, tilt=None, hfov=[360.0] * 3, vfov=[180.0] * 3)
        return hills.cover(SENSORS=all_round, TARGETS=[forest], MEMBERSHIP=1)["COVERAGE_PERCENT"]

    low, high = towers("2"), towers("40")
    assert low < high - 5 and towers("2; 40") == pytest.approx(np.mean([low, high]), abs=1e-4)
