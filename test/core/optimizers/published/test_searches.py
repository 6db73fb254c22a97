"""The paper's three searches."""

import numpy as np
import pytest

from sensor_placement.core import Method, Options, Problem, SensorType, Terrain, optimize
from sensor_placement.core.optimizers.published.annealing import standard_steps
from sensor_placement.core.optimizers.published.cmaes import standard_patience


@pytest.mark.parametrize(
    ("count", "patience", "steps"),
    [(3, 50, 1881), (6, 100, 3328), (9, 150, 4732), (34, 225, 12600), (72, 300, 20740)],
)
def test_default_iterations_are_near_the_papers_tables(count, patience, steps):
    assert standard_patience(count) == pytest.approx(patience, rel=0.3)
    assert standard_steps(count) == pytest.approx(steps, rel=0.06)


@pytest.mark.parametrize("method", [Method.CMA_ES, Method.ANNEALING, Method.L_BFGS])
def test_a_search_spreads_sensors_over_flat_ground(method, percent_of):
    # Four discs that neither overlap nor leave the square cover 34%.
    kind = SensorType(range_m=10, hfov_deg=360, vfov_deg=180)
    problem = Problem(Terrain(np.zeros((60, 60))), 4, kind)
    assert percent_of(problem, optimize(problem, method).sensors) > 33


def test_cma_es_still_improves_past_the_papers_432_dimensions(percent_of):
    problem = Problem(Terrain(np.zeros((60, 60))), 120, SensorType(range_m=6, vfov_deg=180))
    brief, longer = (optimize(problem, Method.CMA_ES, Options(iterations=n)) for n in (1, 60))
    assert percent_of(problem, longer.sensors) > percent_of(problem, brief.sensors) + 5
