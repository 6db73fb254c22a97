"""Comparing methods."""

import numpy as np
import pytest
from scipy.stats import ttest_ind

from sensor_placement.core import (
    Effort,
    InputError,
    Method,
    Options,
    Problem,
    SensorType,
    Terrain,
    compare,
    optimize,
)


@pytest.fixture(scope="module")
def problem(hills):
    return Problem(Terrain(hills((25, 25))), 3, SensorType(range_m=12))


@pytest.fixture(scope="module")
def comparison(problem):
    return compare(problem, Method, 3, Options(Effort.QUICK, seed=10))


def percents(comparison, method):
    return [run.percent for run in comparison.runs if run.method == method]


def test_each_run_is_what_optimize_gives_for_its_seed(problem, comparison, percent_of):
    assert [run.seed for run in comparison.runs] == [10, 11, 12] * 5
    for run in comparison.runs[1::3]:
        assert run.sensors == optimize(problem, run.method, Options(Effort.QUICK, 11)).sensors
        assert run.percent == pytest.approx(percent_of(problem, run.sensors))
        assert run.trace == sorted(run.trace, key=lambda point: point[0])
        assert run.trace[-1] == (run.cpu_s, run.percent)


def test_the_summaries_and_the_t_test_follow_from_the_runs(comparison):
    for summary in comparison.summaries:
        own = percents(comparison, summary.method)
        figures = summary.mean_percent, summary.stdev_percent, summary.best_percent
        assert figures == pytest.approx((np.mean(own), np.std(own, ddof=1), max(own)))
    first, second = (summary.method for summary in comparison.summaries[:2])
    expected = ttest_ind(percents(comparison, first), percents(comparison, second))
    test = comparison.t_test
    assert (test.first, test.second) == (Method.AUTOMATIC, second)
    assert (test.statistic, test.p_value) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize(("methods", "runs"), [([4], 3), ([2, 4], 1)])
def test_one_method_or_one_run_has_no_t_test(problem, quick, methods, runs):
    comparison = compare(problem, methods, runs, quick)
    assert comparison.t_test is None
    assert {summary.stdev_percent for summary in comparison.summaries} == {0}


@pytest.mark.parametrize(("methods", "runs"), [([], 3), ([0], 0)])
def test_nothing_to_compare_is_refused(problem, methods, runs):
    with pytest.raises(InputError):
        compare(problem, methods, runs)
