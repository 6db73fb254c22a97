"""What every method promises."""

import numpy as np
import pytest

from sensor_placement.core import (
    CancelledError,
    Effort,
    InputError,
    Method,
    Model,
    Options,
    Problem,
    SensorType,
    SiteCells,
    Terrain,
    compute_coverage,
    optimize,
)
from sensor_placement.core.domain.goal import Goal

SEARCHES = [method for method in Method if method != Method.LATTICE]
every_method = pytest.mark.parametrize("method", Method)
every_search = pytest.mark.parametrize("method", SEARCHES)


@pytest.fixture(scope="module")
def problem(hills):
    return Problem(Terrain(hills((30, 40), relief_m=0.5)), 4, SensorType(range_m=15))


@every_search
def test_the_seed_decides_the_layout(problem, method):
    first, again, other = (
        optimize(problem, method, Options(Effort.QUICK, seed)).sensors for seed in (5, 5, 6)
    )
    assert first == again != other


@every_method
def test_a_run_leaves_no_trace(problem, method, quick, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    np.random.seed(7)
    optimize(problem, method, quick)
    assert np.random.random() == np.random.RandomState(7).random()
    assert not list(tmp_path.iterdir())
    assert tuple(capfd.readouterr()) == ("", "")


@every_search
def test_progress_rises_to_the_end_and_the_log_has_the_best_so_far(problem, method, recorder):
    monitor = recorder()
    optimize(problem, method, Options(Effort.QUICK), monitor=monitor)
    assert np.diff(monitor.fractions).min() > -1e-9
    assert len(set(monitor.fractions)) > 5 and monitor.fractions[-1] == 1
    assert any(line.startswith("Best coverage so far") for line in monitor.lines)
    assert not monitor.warnings


@every_method
@pytest.mark.parametrize("cancel_at", [0, 0.3])
def test_cancelling_raises(problem, method, recorder, cancel_at):
    with pytest.raises(CancelledError):
        optimize(problem, method, monitor=recorder(cancel_at))


@every_search
def test_at_the_time_limit_a_whole_layout_comes_with_a_warning(problem, method, recorder):
    monitor, endless = recorder(), Options(Effort.THOROUGH, time_limit_s=1e-6, iterations=10**9)
    assert len(optimize(problem, method, endless, monitor=monitor).sensors) == 4
    assert ["time limit" in warning for warning in monitor.warnings] == [True]


@every_search
def test_a_time_limit_that_is_not_needed_changes_nothing(problem, method, quick):
    limited = Options(Effort.QUICK, time_limit_s=1e6)
    assert optimize(problem, method, limited) == optimize(problem, method, quick)


@pytest.mark.parametrize("method", [Method.CMA_ES, Method.ANNEALING, Method.L_BFGS])
def test_iterations_set_the_amount_of_work(problem, method):
    few, many = (optimize(problem, method, Options(iterations=n)).evaluations for n in (1, 30))
    assert 2 * few < many


def test_the_most_useful_sensors_come_first(problem, quick):
    sensors = optimize(problem.with_goal(Goal(8)), options=quick).sensors
    figures = compute_coverage(problem.terrain, sensors).figures
    added = np.diff(figures.cumulative_percent, prepend=0)
    assert added[0] > 2 * added[-1]
    assert figures.unique_percent[-1] == pytest.approx(figures.unique_percent.min(), abs=0.1)


@every_method
@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (40, 1)])
@pytest.mark.parametrize("range_m", [1, 1e6])
def test_thin_rasters_and_vast_ranges_are_solved(method, shape, range_m, quick, percent_of):
    kind = SensorType(range_m, hfov_deg=360, vfov_deg=180, height_m=0)
    problem = Problem(Terrain(np.zeros(shape)), 3, kind, Model(crisp=True))
    sensors = optimize(problem, method, quick).sensors
    assert len(sensors) == 3
    assert percent_of(problem, sensors) >= (100 if range_m > 1 else 5)


@every_method
def test_sites_with_nothing_in_reach_still_give_a_layout(method, quick):
    weights, allowed = np.zeros((2, 5, 200))
    weights[:, :5], allowed[:, -5:] = 1, 1
    problem = Problem(Terrain(np.zeros((5, 200))), 2, weights=weights, sites=SiteCells(allowed))
    assert [sensor.col >= 195 for sensor in optimize(problem, method, quick).sensors] == [True] * 2


@pytest.mark.parametrize(
    "arguments", [{"method": 5}, {"target_percent": 0}, {"target_percent": float("nan")}]
)
def test_impossible_arguments_are_refused(problem, arguments):
    with pytest.raises(InputError):
        optimize(problem, **arguments)
