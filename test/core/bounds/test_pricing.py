"""Sightings, quotes and columns are those of the exact model."""

import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.core import LineOfSight, SilentMonitor
from sensor_placement.core.bounds.demand_points import DemandPoints
from sensor_placement.core.bounds.pricing import Pricing
from sensor_placement.core.bounds.sightings import Tracing, find_sightings
from sensor_placement.core.bounds.work_limit import WorkLimit
from sensor_placement.core.bounds.workload import workloads_within
from sensor_placement.core.runtime.workers import Workers

seeds = st.integers(0, 10**6)


def _sightings(demand_points, workload, tracing):
    kind = demand_points.problem.catalogue[workload.type_id].kind
    return find_sightings(demand_points, kind, workload.sites, tracing, Workers(), SilentMonitor())


@settings(max_examples=25)
@given(seeds)
def test_sweeps_from_either_end_find_what_rays_find(tiny_job, seed):
    model = {"line_of_sight": LineOfSight.INTERPOLATED}
    problem = tiny_job(seed, 60, aimed=True, watched=0.6, model=model)
    demand_points, workload = (
        DemandPoints(problem, SilentMonitor()),
        workloads_within(problem, 1e10)[0],
    )
    by_rays, *by_sweeps = (_sightings(demand_points, workload, tracing) for tracing in Tracing)
    for sightings in by_sweeps:
        np.testing.assert_array_equal(sightings.starts, by_rays.starts)
        np.testing.assert_array_equal(sightings.targets, by_rays.targets)
        np.testing.assert_allclose(sightings.chances, by_rays.chances, 1e-6)


@settings(max_examples=30)
@given(seeds)
def test_a_quote_is_met_by_its_own_aim_and_passed_by_none(tiny_job, seed):
    problem = tiny_job(seed, 4, aimed=True, watched=0.6)
    demand_points, workload = (
        DemandPoints(problem, SilentMonitor()),
        workloads_within(problem, 1e10)[0],
    )
    sightings = _sightings(demand_points, workload, Tracing.RAYS)
    pricing = Pricing(demand_points, workload.type_id, workload.sites, sightings)
    prices = np.random.default_rng(seed).random(len(demand_points))
    work_limit = WorkLimit(1e10, SilentMonitor())
    (quote,) = pricing.quote(np.array([0]), prices, np.zeros(1), work_limit)

    def collected(footprint):
        return (prices[footprint.cells] * footprint.chances).sum()

    def by_model(*aim):
        sensor = problem.sensor_on(workload.sites["key"][0], *aim, workload.type_id)
        return collected(demand_points.footprint_of(sensor))

    aim = quote["azimuth_deg"], quote["tilt_deg"]
    np.testing.assert_allclose(collected(pricing.footprint(0, *aim)), quote["found"], 1e-5)
    np.testing.assert_allclose(by_model(*aim), quote["found"], 1e-4, 1e-5)
    aims = itertools.product(np.arange(0.0, 360, 15), np.arange(-90.0, 30, 15))
    best = max(itertools.starmap(by_model, aims))
    assert quote["most"] >= best - 1e-5
    assert quote["found"] >= 0.99 * best - 1e-5

    # A charge just under the best aim's worth must not make a quick ceiling pass it over.
    (quick,) = pricing.quote(np.array([0]), prices, np.full(1, quote["found"] - 1e-4), work_limit)
    assert quick["most"] >= quote["found"] - 1e-9
