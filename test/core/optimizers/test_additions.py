"""With each addition to the model, the search finds what listing every layout finds."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from sensor_placement.core import (
    Cabling,
    Catalogue,
    ListedTargets,
    Model,
    Offer,
    PrivateGround,
    Problem,
    Screen,
    Screens,
    Sensor,
    SensorType,
    SitePoints,
    Terrain,
    ViewShape,
    compute_coverage,
    optimize,
)
from sensor_placement.core.domain.privacy import filming_model, filming_type

CRISP, PICTURE = Model(crisp=True), Model(view_shape=ViewShape.PICTURE)
MAST = SensorType(11, 360, 180, height_m=3)
FLAT = Terrain(np.zeros((30, 30)))


def percent(problem, sensors, listed=None):
    job = problem.terrain, sensors, problem.model, problem.weights
    return compute_coverage(*job, listed=listed, per_sensor=False).percent


def tiny_job(addition, seed, hills):
    generator = np.random.default_rng(seed)
    places = generator.uniform(0, 30, (2, 9))
    job = {"terrain": FLAT, "sensor_count": 3, "kind": MAST, "sites": SitePoints(*places)}
    cells = generator.integers(0, 30, (2, 60))
    if addition == "facings":
        job["listed"] = ListedTargets(*cells, facings_deg=generator.uniform(0, 360, 60))
    elif addition == "heights":
        job["terrain"] = Terrain(hills((30, 30), seed, 4))
        job["listed"] = ListedTargets(*cells, heights_m=generator.choice([0, 2, 7], 60))
    elif addition == "screens":
        square = np.array([(0, 0), (0, 6), (6, 6), (6, 0)])
        crowns = (Screen([square + each], 1, 4, 0.4, True) for each in cells.T[:12])
        job["terrain"] = Terrain(FLAT.surface_m, screens=Screens(crowns))
    elif addition == "cables":
        job.update(cabling=Cabling([[(0, 0)]], cost_per_m=0.05, max_m=36), budget=6)
    elif addition == "settings":
        settings = (replace(MAST, range_m=far, min_range_m=far - 8) for far in (8, 13))
        offers = [Offer(kind, "zoom", 1, 2, number) for number, kind in enumerate(settings)]
        job.update(kind=Catalogue([*offers, Offer(replace(MAST, range_m=5))]), budget=3)
    elif addition == "spans":
        job.update(terrain=Terrain(hills((30, 30), seed)), sensor_count=2)
        job["sites"] = SitePoints(*places[:, :5], [1] * 5, spans_m=[0, 5, 5, 2, 0])
    elif addition == "privacy":
        job["weights"] = np.indices((30, 30))[1] < 27
        job["private"] = PrivateGround(~job["weights"])
    return Problem(model=CRISP, **job), job.get("listed")


def is_allowed(problem, poses):
    keys, type_ids = np.transpose(poses)
    sensors = [problem.sensor_on(key, 0, 0, type_id) for key, type_id in poses]
    if problem.filming:
        kind = filming_type(MAST, 25)
        filming = [replace(each, kind=kind) for each in sensors]
        if compute_coverage(FLAT, filming, filming_model(CRISP), problem.weights == 0).percent:
            return False
    is_in_stock = sum(problem.catalogue[each].name == "zoom" for each in type_ids) <= 2
    return is_in_stock and problem.goal.affords(problem.cost_of(keys, type_ids))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "addition", ["facings", "heights", "screens", "cables", "settings", "spans", "privacy"]
)
def test_the_optimum_is_found_and_the_bound_is_not_under_it(hills, quick, addition, seed):
    problem, listed = tiny_job(addition, seed, hills)
    keys = problem.sites.spread(problem.terrain, problem.terrain.window, 1, False)
    poses = list(itertools.product(keys, range(len(problem.catalogue))))
    weights = np.append(problem.weights, problem.targets.listed["weight"])
    seen = {}
    for key, type_id in poses:
        sensor = problem.sensor_on(key, 0, 0, type_id)
        own = compute_coverage(problem.terrain, [sensor], CRISP, problem.weights, listed=listed)
        seen[key, type_id] = np.append(own.probability, own.listed_probability) > 0
    layouts = [
        layout
        for count in range(1, problem.sensor_count + 1)
        for layout in itertools.combinations(poses, count)
    ]
    percents = [np.average(np.any([seen[p] for p in own], 0), weights=weights) for own in layouts]
    ranked = sorted(zip(percents, layouts), reverse=True)
    best = 100 * next(share for share, layout in ranked if is_allowed(problem, layout))

    found = optimize(problem, options=quick)
    assert is_allowed(problem, [(each.site, each.offer) for each in found.sensors])
    assert percent(problem, found.sensors, listed) == pytest.approx(best, abs=1e-6)
    assert found.upper_bound_percent >= best - 1e-6


@pytest.mark.parametrize("crossing_deg", [30, 75])
def test_a_fix_among_two_dozen_sites_is_the_optimum(hills, quick, crossing_deg):
    terrain, kind = Terrain(hills((36, 36), 3, 1), 1, 1.5), replace(MAST, range_m=22)
    places = np.random.default_rng(crossing_deg).uniform(0, 36, (2, 24))
    model = Model(crisp=True, min_crossing_deg=crossing_deg)
    problem = Problem(terrain, 4, kind, model, sites=SitePoints(*places))
    sensors, (rows, cols) = (
        [problem.sensor_on(key, 0, 0) for key in range(24)],
        np.indices((36, 36)),
    )
    seen = [compute_coverage(terrain, [each], CRISP).probability > 0 for each in sensors]
    bearings = []
    for each, own in zip(sensors, seen):
        own[each.row, each.col] = False
        bearings.append(np.degrees(np.arctan2(cols - each.col, 1.5 * (rows - each.row))))
    fixed = {
        (a, b): seen[a]
        & seen[b]
        & (abs((bearings[a] - bearings[b]) % 180 - 90) <= 90 - crossing_deg)
        for a, b in itertools.combinations(range(24), 2)
    }

    def share(keys):
        return 100 * np.any([fixed[p] for p in itertools.combinations(sorted(keys), 2)], 0).mean()

    found = optimize(problem, options=quick)
    keys, figures = (
        [s.site for s in found.sensors],
        compute_coverage(terrain, found.sensors, model).figures,
    )
    assert figures.percent == pytest.approx(share(keys))
    assert figures.percent == pytest.approx(max(map(share, itertools.combinations(range(24), 4))))
    assert figures.unique_percent[0] == pytest.approx(share(keys) - share(keys[1:]))
    assert figures.cumulative_percent[1] == pytest.approx(share(keys[:2]))


@pytest.mark.parametrize("goal", [{"budget": 1}, {"sensor_count": 9, "target_percent": 5}])
def test_a_required_door_comes_before_a_whole_yard(quick, goal):
    weights, camera = np.zeros((40, 90)), SensorType(25, 60, 40, 3, 1.7)
    weights[:, :30] = 1
    door = ListedTargets([20], [85], 1e-3, facings_deg=270, required_shares=1)
    terrain, count = Terrain(np.zeros(weights.shape)), goal.get("sensor_count")
    job = {"weights": weights, "listed": door, "budget": goal.get("budget")}
    problem = Problem(terrain, count, camera, PICTURE, **job)
    sensors = optimize(problem, options=quick, target_percent=goal.get("target_percent")).sensors
    found = compute_coverage(terrain, sensors, PICTURE, weights, listed=door)
    assert found.listed_probability[0] >= 0.5 and len(sensors) == 1 + ("budget" not in goal)


def test_a_required_door_that_no_site_can_see_is_named_and_not_waited_for(quick):
    doors = ListedTargets([5, 9], [5, 9], facings_deg=[0, 180], required_shares=1)
    problem = Problem(FLAT, 500, MAST, CRISP, listed=doors, sites=SitePoints([18], [9]))
    found = optimize(problem, options=quick, target_percent=50)
    assert (len(found.sensors), found.unreachable_listed.tolist()) == (1, [0])


def test_targets_at_five_heights_take_no_more_cameras_together_than_in_turn(quick):
    rows, cols = np.indices((16, 20)).reshape(2, -1)
    room, camera = Terrain(np.zeros((16, 20)), 0.5, 0.5), SensorType(14, 90, 55, 2.8)
    job = {"kind": camera, "model": replace(PICTURE, crisp=True)}
    heights_m, in_turn = [0.1, 0.7, 1.2, 1.7, 2.2], []
    for height_m in heights_m:
        listed = ListedTargets(rows, cols, heights_m=height_m)
        problem = Problem(room, 30, listed=listed, existing=in_turn, **job)
        in_turn += optimize(problem, options=quick, target_percent=99).sensors
    listed = ListedTargets(*np.tile([rows, cols], 5), heights_m=np.repeat(heights_m, len(rows)))
    problem = Problem(room, 30, listed=listed, **job)
    together = optimize(problem, options=quick, target_percent=99).sensors
    assert percent(problem, together, listed) >= 99 and len(together) <= len(in_turn)


@pytest.mark.parametrize("target_percent", [None, 95])
def test_nothing_is_bought_for_the_tail_of_a_soft_edge(quick, target_percent, recorder):
    weights, monitor = np.zeros((9, 300)), recorder()
    weights[4] = 1
    camera, pole = SensorType(45, 40, 30, 4), SitePoints([2], [150])
    problem = Problem(Terrain(np.zeros(weights.shape)), 500, camera, weights=weights, sites=pole)
    goal = {"target_percent": target_percent or 95, "of_reachable": target_percent is None}
    found = optimize(problem, options=quick, monitor=monitor, **goal)
    assert len(found.sensors) <= (9 if target_percent else 4)
    assert percent(problem, found.sensors) <= found.reachable_percent + 1e-6 < 33
    assert bool(monitor.warnings) == bool(target_percent)


def test_cameras_keep_the_sky_out_and_share_a_mount(quick):
    gates = ListedTargets([20, 20], [6, 34], heights_m=1.7)
    sites = SitePoints([20.5, 20.5], [20.3, 21.1])
    problem = Problem(
        Terrain(np.zeros((40, 40))),
        2,
        SensorType(40, 60, 40, 6),
        PICTURE,
        listed=gates,
        sites=sites,
    )
    sensors = optimize(problem, options=quick).sensors
    assert percent(problem, sensors, gates) > 99.9
    assert len({each.site for each in sensors}) == 1
    assert max(each.tilt_deg for each in sensors) <= -20


def test_a_full_cover_from_listed_sites_is_proved_without_a_search(hills, recorder):
    sites, monitor = SitePoints(*np.random.default_rng(1).uniform(0, 40, (2, 14))), recorder()
    problem = Problem(Terrain(hills((40, 40))), 14, replace(MAST, range_m=30), CRISP, sites=sites)
    found = optimize(problem, target_percent=100, of_reachable=True, monitor=monitor)
    assert percent(problem, found.sensors) == pytest.approx(found.reachable_percent)
    seen = [
        compute_coverage(problem.terrain, [problem.sensor_on(key, 0, 0)], CRISP).probability > 0
        for key in range(14)
    ]
    fewer = itertools.combinations(seen, len(found.sensors) - 1)
    assert max(np.any(own, 0).sum() for own in fewer) < np.any(seen, 0).sum()
    assert found.evaluations == 0 and "No cheaper plan" in monitor.lines[-1]


def test_existing_sensors_may_film_what_new_ones_avoid(quick):
    weights = np.indices((30, 30))[1] < 15
    old = Sensor(15, 14, 90, 0, SensorType(20, 60, 40, 4))
    job = {"weights": weights, "private": PrivateGround(~weights), "existing": [old]}
    sensors = optimize(Problem(FLAT, 3, old.kind, PICTURE, **job), options=quick).sensors
    filming = [replace(each, kind=filming_type(each.kind, 25)) for each in sensors]
    assert len(sensors) == 3
    assert compute_coverage(FLAT, filming, filming_model(PICTURE), ~weights).percent == 0
    assert compute_coverage(FLAT, sensors, PICTURE, weights).percent > 70
