"""What "Compare placement methods" writes."""

import pytest
from scipy import stats

QUICK = {"name": "compare", "ITERATIONS": 20, "OUTPUT_TABLE": "memory:"}


def test_the_table_the_test_and_the_best_layout(hills, tmp_path):
    outcome = hills.optimize(
        **QUICK,
        METHODS=[2, 3],
        RUNS=3,
        SEED=7,
        OUTPUT_SENSORS=tmp_path / "best.gpkg",
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    first, second = outcome.features("OUTPUT_TABLE")
    assert {first["method"], second["method"]} == {"Simulated annealing", "L-BFGS"}
    assert outcome["BEST_METHOD"] == first["method"]
    assert first["mean_pct"] >= second["mean_pct"]
    assert first["runs"] == 3
    assert min(first["cpu_s"], first["evals"]) > 0

    figures = [row[name] for row in (first, second) for name in ("mean_pct", "stdev_pct", "runs")]
    test = stats.ttest_ind_from_stats(*figures)
    assert (outcome["T_STATISTIC"], outcome["P_VALUE"]) == pytest.approx(tuple(test))

    best = max(first["best_pct"], second["best_pct"])
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(best)
    assert hills.cover(SENSORS=tmp_path / "best.gpkg")["COVERAGE_PERCENT"] == pytest.approx(best)
    assert "L-BFGS" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_all_methods_by_default(hills):
    assert len(hills.optimize(**QUICK, RUNS=1).features("OUTPUT_TABLE")) == 5


def test_one_method_has_no_t_test_and_one_run_is_that_of_optimize(hills):
    job = {"SEED": 3, "EXISTING": hills.sensors(), "EXTENT": hills.extent(5, 5, 30, 30)}
    outcome = hills.optimize(**QUICK, METHODS=[0], RUNS=1, **job)
    assert not outcome["T_STATISTIC"]
    assert not outcome["P_VALUE"]
    assert sorted(hills.cells_of(outcome)) == sorted(hills.cells_of(hills.optimize(**job)))


def test_the_results_need_no_output(hills):
    job = {"name": "compare", "METHODS": [4], "RUNS": 1, "OUTPUT_SENSORS": None}
    lattice = hills.optimize(METHOD=4)["COVERAGE_PERCENT"]
    assert hills.optimize(**job, OUTPUT_COVERAGE=None)["COVERAGE_PERCENT"] == pytest.approx(lattice)


def test_the_best_layout_has_the_outputs_of_a_drawing(hills, make_layer, tmp_path):
    outcome = hills.optimize(
        **QUICK,
        METHODS=[4],
        RUNS=1,
        TARGETS=[make_layer([hills.box(5, 5, 30, 30)])],
        CAMERA_PIXELS=2000,
        PIXEL_DENSITY=10,
        OUTPUT_TARGETS="memory:",
        OUTPUT_VISIBLE="memory:",
        OUTPUT_DENSITY=tmp_path / "density.tif",
    )
    percents = outcome.column("OUTPUT_TARGETS", "cover_pct")
    assert percents == pytest.approx([outcome["COVERAGE_PERCENT"]])
    assert len(outcome.features("OUTPUT_VISIBLE")) == 3
    assert (outcome.array("OUTPUT_DENSITY") > 10).any()


def test_no_method_is_refused(hills, refusal):
    assert "METHODS" in refusal(hills.optimize, **QUICK, METHODS=[])
