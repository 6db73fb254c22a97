"""Every promise of a camera plan, held against plain geometry on the drawing's own shapes."""

import itertools
import math

import numpy as np
import pytest
from auditor import Camera, Prism, box, side_and_down, through

CELL_M, GARDEN, HUB = 0.5, (62, 5, 75, 35), (30, -4)
# A camera and a target each lie up to half a cell's diagonal from the centres that stand for them.
SLACK_M = CELL_M * math.sqrt(2)
PRICES = {
    "type": ["dome", "zoom"],
    "cost": [100.0, 220.0],
    "resolution": ["2688 x 1520", "3840 x 2160"],
    "hfov": ["95", "80-25"],
    "height_m": ["3", "3-5"],
}


def cameras_of(yard, outcome):
    return [
        Camera((*place, row["height_m"]), *(row[name] for name in Camera._fields[1:]))
        for place, row in zip(yard.places(outcome), outcome.features("OUTPUT_SENSORS"))
    ]


def slack_deg(camera, point):
    return math.degrees(math.atan2(SLACK_M, math.dist(camera.place, point)))


def shows(camera, prisms, point, density, facing):
    slack, distance_m = slack_deg(camera, point), math.dist(camera.place, point)
    return (
        camera.frames(point, slack)
        and camera.density(point) * distance_m / max(distance_m - SLACK_M, 0.1) >= density
        and (facing is None or max(side_and_down(point, facing, camera.place)) <= 30 + slack)
        and through(prisms, camera.place, point, inset=SLACK_M) >= 0.5
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_plan_keeps_its_promises(yard, seed):
    generator = np.random.default_rng(seed)
    corners = generator.uniform((4, 4), (48, 28), (5, 2)).round(2)
    blocks = [(x, y, x + 7, y + 5) for x, y in corners.tolist()]
    bases_m, tops_m, opacities = (
        [0.0, 0.0, 2.6, 2.0, 2.0],
        [6.0, 2.2, 2.9, 7.0, 7.0],
        [1.0] * 3 + [0.6] * 2,
    )
    prisms = list(map(Prism, itertools.starmap(box, blocks), bases_m, tops_m, opacities))

    def free_places(count):
        places = map(tuple, generator.uniform((0, 0), (60, 40), (4 * count, 2)).round(2).tolist())
        stands = ((*place, 0.1) for place in places)
        free = (p[:2] for p in stands if not any(each.meets(p, p, -1) for each in prisms[:2]))
        return list(itertools.islice(free, count))

    spots, facings = free_places(14), [*generator.uniform(0, 360, 7).tolist(), *[None] * 7]
    densities = generator.choice([62.5, 125, 250], 14).tolist()
    heights = generator.choice(["1.7", "0.5; 1.7"], 14).tolist()
    outcome = yard.plan(
        yard.layer(spots, facing=facings, density=densities, target_height_m=heights),
        OBSTACLES=[yard.layer(blocks, height_m=tops_m, base_m=bases_m, opacity=opacities)],
        SITES=yard.layer(free_places(40)),
        CATALOGUE=yard.prices(**PRICES),
        PRIVATE=yard.layer([GARDEN]),
        PRIVATE_RULE=1,
        HUBS=yard.layer([HUB]),
        ROUTES=yard.layer([[(0, -4), (60, -4)]]),
        RUN_COST=1,
        MAX_RUN=70,
        BUDGET=2200,
    )
    cameras, passed = cameras_of(yard, outcome), outcome.column("OUTPUT_TARGETS", "passed")
    assert sum(passed) >= 7 and outcome["TOTAL_COST"] <= 2200
    # Two views through a tree may add up to a pass. That is no promise: the plan warns of it.
    doubted = "".join(each for each in outcome.feedback.warnings if "poor views" in each)
    assert doubted.count("feature") <= 1
    for n, spot in itertools.compress(enumerate(spots), passed):
        for point in ((*spot, float(height)) for height in heights[n].split(";")):
            is_shown = any(shows(each, prisms, point, densities[n], facings[n]) for each in cameras)
            assert is_shown or f"feature {n + 1} " in doubted

    west, south, east, north = np.add(GARDEN, [CELL_M, CELL_M, -CELL_M, -CELL_M])
    people = list(
        itertools.product(np.linspace(west, east, 13), np.linspace(south, north, 30), [1.7])
    )
    for camera, point in itertools.product(cameras, people):
        is_filmed = camera.frames(point, -slack_deg(camera, point)) and camera.density(point) >= 26
        assert not (is_filmed and through(prisms, camera.place, point, -SLACK_M) == 1)
    assert not any(outcome.column("OUTPUT_SENSORS", "private_m2"))

    runs_m = outcome.column("OUTPUT_SENSORS", "run_m")
    for ((x, y, height_m), *_), run_m in zip(cameras, runs_m):
        assert run_m == math.ceil(abs(x - HUB[0]) + y - HUB[1] + height_m - 1e-3) <= 70
    assert outcome["TOTAL_COST"] == sum(outcome.column("OUTPUT_SENSORS", "cost") + runs_m)


def test_what_a_camera_films_is_measured_and_named(yard):
    there = yard.cameras([(55.25, 20.25), (50.25, 20.25)], [90.0, 270.0])
    outcome = yard.plan(yard.layer([(58, 20)]), EXISTING=there, PRIVATE=yard.layer([GARDEN]))
    camera = cameras_of(yard, outcome)[0]
    centres = itertools.product(np.arange(62.25, 75, 0.5), np.arange(5.25, 35, 0.5), [1.7])
    area_m2 = CELL_M**2 * sum(map(camera.frames, centres))
    assert outcome.column("OUTPUT_SENSORS", "private_m2") == [pytest.approx(area_m2, abs=0.5), 0]
    assert "film private ground: 1 (" in outcome.warnings


def test_all_outside_the_fence_may_be_private(yard):
    own = yard.layer([(0, 0, 40, 30)])
    job = {"PRIVATE": own, "PRIVATE_OUTSIDE": True, "BUDGET": 6, "SITES": own}
    masked = yard.plan(yard.layer([(10, 10, 30, 20)]), **job)
    avoided = yard.plan(yard.layer([(10, 10, 30, 20)]), PRIVATE_RULE=1, **job)
    assert any(masked.column("OUTPUT_SENSORS", "private_m2"))
    assert not any(avoided.column("OUTPUT_SENSORS", "private_m2"))
    assert avoided["COVERAGE_PERCENT"] > 70


def test_what_cannot_be_seen_without_filming_is_named(yard):
    door = yard.layer([(60, 20)], name=["Door"], required=[True])
    job = {"SITES": yard.layer([(40, 20)]), "PRIVATE": yard.layer([(45, 5, 59, 35)])}
    outcome = yard.plan(door, yard.layer([(30, 20)]), PRIVATE_RULE=1, **job)
    assert "(Door)" in outcome.warnings and "without filming private ground" in outcome.warnings
