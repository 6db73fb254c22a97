"""Plans on flat ground among boxes, held against school geometry and not against the kernels."""

import math

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsPointXY

BOXES = [(30, 60, 55, 75), (65, 35, 85, 50)]
FENCE = (15, 20, 105, 95)
CAMERA = {"CAMERA_PIXELS": 2560, "HORIZONTAL_FOV": 70, "VERTICAL_FOV": 45, "TARGET_HEIGHT": 1.7}
CELL_M = 0.5
JOB = {**CAMERA, "CELL_SIZE": CELL_M, "MEMBERSHIP": 1, "VIEW_SHAPE": 1, "FILL_OUTLINES": True}


def shows(camera, place, x, y, need, blocks, slack_m):
    """Whether the picture holds the point, sharply enough, if the lens may be `slack_m` off."""
    turn, tilt = math.radians(camera["azimuth"]), math.radians(camera["tilt"])
    line = np.array([x - place[0], y - place[1], 1.7 - camera["height_m"]])
    right = np.array([math.cos(turn), -math.sin(turn), 0])
    forward = np.array([-right[1] * math.cos(tilt), right[0] * math.cos(tilt), math.sin(tilt)])
    half_width, half_height = math.radians(70 / 2), math.radians(45 / 2)
    if np.linalg.norm(line) > 2560 / (2 * need * math.tan(half_width)) + slack_m:
        return False
    for axis, half in (right, half_width), (np.cross(right, forward), half_height):
        if abs(line @ axis) * math.cos(half) - line @ forward * math.sin(half) > slack_m:
            return False
    sight = QgsGeometry.fromPolylineXY([QgsPointXY(*place), QgsPointXY(x, y)])
    return not any(sight.intersects(block.buffer(-slack_m, 1)) for block in blocks)


@pytest.mark.parametrize("seed", [1, 2])
def test_points_are_covered_if_and_only_if_a_camera_shows_them(site, seed):
    random = np.random.default_rng(seed)
    blocks = [QgsGeometry.fromWkt(site.box(*box)) for box in BOXES]
    points = [
        (x, y)
        for x, y in random.uniform(15, 100, (150, 2)) // CELL_M * CELL_M + CELL_M / 2
        if all(block.distance(QgsGeometry.fromWkt(f"Point ({x} {y})")) > 0 for block in blocks)
    ]
    needs = random.choice([25, 62.5, 125], len(points)).tolist()
    walls = site.layer("walls", *(site.ring(*box) for box in BOXES))
    plan = site.optimize(
        TARGETS=site.layer("spots", *(f"Point ({x} {y})" for x, y in points), density=needs),
        OBSTACLES=walls,
        SITES=walls,
        SENSOR_COUNT=5,
        OUTPUT_TARGETS="memory:",
        **JOB,
    )
    cameras = list(zip(plan.features("OUTPUT_SENSORS"), site.places(plan)))
    percents = plan.column("OUTPUT_TARGETS", "cover_pct")
    assert 20 < percents.count(100) < len(points) - 20
    for (x, y), need, percent in zip(points, needs, percents):
        # A camera on a wall sees from the centre of the cell beside it.
        if percent == 100:
            assert any(shows(*each, x, y, need, blocks, CELL_M) for each in cameras)
        else:
            assert not any(shows(*each, x, y, need, blocks, -CELL_M) for each in cameras)


def test_a_camera_that_looks_straight_down_sees_the_rectangle_of_its_lens(site):
    lens = {"focal_mm": [4.0], "chip_mm": [6.0], "vfov": [2 * math.degrees(math.atan(2 / 4))]}
    outcome = site.cover(
        site.masts((60.05, 60.05), azimuth=[30.0], tilt=[-90.0], height_m=[12.0], **lens),
        EXTENT="500040,500080,5000040,5000080",
        CELL_SIZE=0.1,
        VIEW_SHAPE=1,
        OUTPUT_VISIBLE="memory:",
    )
    # A chip of 6 by 4 mm, 4 mm behind the lens and 12 m up, shows 18 by 12 m.
    expected = QgsGeometry.fromWkt(site.box(500_051.05, 5_000_054.05, 500_069.05, 5_000_066.05))
    expected.rotate(30, QgsPointXY(500_060.05, 5_000_060.05))
    seen = outcome.features("OUTPUT_VISIBLE")[0].geometry()
    assert seen.area() == pytest.approx(18 * 12, rel=0.002)
    assert seen.hausdorffDistance(expected) < 0.15


def test_a_fenced_yard_is_covered_wholly_with_no_camera_to_spare(site):
    job = {
        **JOB,
        "TARGETS": [
            site.layer("fence", site.ring(*FENCE), density=["detect"]),
            site.layer(
                "gates", "LineString (40 20, 46 20)", "LineString (105 70, 105 74)",
                density=["identify"] * 2,
            ),
            site.layer("yard", site.box(*FENCE), density=["overview"]),
        ],
        "OBSTACLES": site.layer("walls", *(site.ring(*box) for box in BOXES)),
        "CELL_SIZE": 1,
    }  # fmt: skip
    plan = site.optimize(TARGET_COVERAGE=100, SENSOR_COUNT=30, OUTPUT_TARGETS="memory:", **job)
    assert plan["COVERAGE_PERCENT"] == pytest.approx(100, abs=1e-9)
    assert plan.column("OUTPUT_TARGETS", "cover_pct") == [100] * 4
    assert min(plan.column("OUTPUT_SENSORS", "unique_pct")) > 0
    assert plan["SENSORS_PLACED"] <= 12
    assert ["no facing" in each for each in plan.feedback.warnings] == [True]
