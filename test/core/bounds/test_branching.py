"""On tiny jobs, solved by listing every layout, the bound is never under the optimum."""

import functools
import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sensor_placement.core import Signal, SilentMonitor
from sensor_placement.core.bounds.branching import Tree
from sensor_placement.core.bounds.candidates import CandidateList
from sensor_placement.core.bounds.demand_points import DemandPoints
from sensor_placement.core.bounds.limits import limits_of
from sensor_placement.core.bounds.work_limit import WorkLimit
from sensor_placement.core.bounds.workload import workloads_within
from sensor_placement.core.optimizers.exact.method import ExactSearch, places_on
from sensor_placement.core.runtime.workers import Workers
from sensor_placement.core.search.constraints.registry import is_allowed
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import NO_POSES, POSE
from sensor_placement.core.sensing.footprint import footprint_of
from sensor_placement.core.sensing.poisson_binomial import include_each, unwatched
from sensor_placement.core.sensing.world import world_of

seeds = st.integers(0, 10**6)


def _candidates(problem):
    monitor, places = SilentMonitor(), functools.partial(places_on, problem)
    workloads = workloads_within(problem, 1e10)
    return CandidateList(DemandPoints(problem, monitor), workloads, places, Workers(), monitor)


def _least_bound(problem, percent, branches):
    """The layout in hand is a little under `percent`, so that a bound has room to be wrong."""
    work_limit = WorkLimit(2e8, SilentMonitor())
    tree = Tree(_candidates(problem), limits_of(problem), [], percent - 0.7, work_limit)
    bounds = [tree.bound]
    while len(bounds) <= branches and tree.bound > tree.percent and tree.branch():
        bounds.append(tree.bound)
    return min(bounds)


def _best_percent(problem, aims=((0.0, 0.0),)):
    terrain, world, weights = problem.terrain, world_of(problem), problem.weights.ravel()
    keys, offers = problem.sites.spread(terrain, terrain.window, 1, False), len(problem.catalogue)
    poses = [(key, *aim, offer) for key in keys for aim in aims for offer in range(offers)]
    footprint = functools.partial(footprint_of, world, model=problem.model, frame=terrain.window)
    footprints = {pose: footprint(problem.sensor_on(*pose)) for pose in poses}
    existing, scored = [footprint(sensor) for sensor in problem.existing_on_terrain], []
    most = problem.goal.sensor_count or int(problem.goal.budget)
    for count in range(most + 1):
        for layout in itertools.combinations_with_replacement(poses, count):
            if problem.goal.affords(sum(problem.catalogue[pose[3]].cost for pose in layout)):
                exactly = unwatched(len(weights), problem.model.redundancy)
                for each in existing + [footprints[pose] for pose in layout]:
                    include_each(exactly, *each)
                scored.append(
                    (np.average(100 - 100 * exactly.sum(axis=1), weights=weights), layout)
                )
    return next(
        percent
        for percent, layout in sorted(scored, reverse=True)
        if not layout or is_allowed(problem, np.array(list(layout), POSE))
    )


@settings(max_examples=40)
@given(seeds)
def test_no_layout_passes_the_bound(tiny_job, seed):
    problem = tiny_job(seed, 5)
    best = _best_percent(problem)
    assert _least_bound(problem, best, branches=6) >= best - 1e-9


@settings(max_examples=4)
@given(seeds)
def test_no_layout_of_radios_passes_the_bound(tiny_job, seed):
    problem = tiny_job(seed, 4, model={"signal": Signal(5000, 64)})
    best = _best_percent(problem)
    assert _least_bound(problem, best, branches=3) >= best - 1e-9


@settings(max_examples=12)
@given(seeds)
def test_no_aims_pass_the_bound(tiny_job, seed):
    problem = tiny_job(seed, 3, aimed=True, watched=0.1, sensor_count=2, budget=None)
    aims = list(itertools.product(np.arange(5.0, 360, 60), [-40.0, -10.0]))
    best = _best_percent(problem, aims)
    assert _least_bound(problem, best, branches=2) >= best - 1e-9


@settings(max_examples=25)
@given(seeds)
def test_the_exact_method_finds_the_optimum_from_nothing_and_proves_it(tiny_job, seed):
    problem = tiny_job(seed, 6, model={"crisp": True, "redundancy": 1})
    candidates = _candidates(problem)
    assume(len(candidates.records))
    existing_percent = candidates.demand_points.percent
    search = ExactSearch(candidates, problem.goal, NO_POSES, existing_percent, SearchContext())
    search.run(WorkLimit(1e10, SilentMonitor()))
    assert search.percent == pytest.approx(_best_percent(problem), abs=0.06)
    assert search.percent <= search.bound <= search.percent + 0.5
    assert search.layout is None or is_allowed(problem, search.layout)
