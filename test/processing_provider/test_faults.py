"""Odd jobs and odd surroundings get a right answer or a clear refusal."""

import contextlib
import faulthandler
import gc
import json
import math
import re
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterNumber,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QEventLoop

from sensor_placement.core.runtime.memory import LIMIT_VARIABLE
from sensor_placement.processing_provider.reading.study.study_area import StudyArea
from tools.checkout import PACKAGE, ROOT

MARKUP = "<img src=x onerror=alert(1)>{0}$a$"


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")


def peak_bytes(start, **parameters):
    """The outcome of a run, and the most memory that Python and NumPy held during it."""
    tracemalloc.start()
    try:
        return start(**parameters), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture(autouse=True)
def capped():
    """A runaway job fails for want of memory, or ends the tests, and spares the machine."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_DATA)
    used_kb = int(re.search(r"VmData:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    resource.setrlimit(resource.RLIMIT_DATA, (1024 * used_kb + 2 * 2**30, limits[1]))
    faulthandler.dump_traceback_later(600, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()
    resource.setrlimit(resource.RLIMIT_DATA, limits)


@pytest.fixture
def county(hills, tmp_path):
    """40,000 cells a side, of which only the hills, in its corner, are stored."""
    path = str(tmp_path / "county.vrt")
    gdal.Translate(path, hills.dem, srcWin=[0, 0, 40_000, 40_000], noData=-9999)
    return path


@pytest.mark.parametrize("shape", [(1, 30), (30, 1), (1, 1)])
def test_a_raster_one_cell_wide(hills, tmp_path, shape):
    outcome = hills.optimize(
        DEM=hills.raster(np.zeros(shape, np.float32)),
        SENSOR_COUNT=1,
        RANGE=1000,
        HORIZONTAL_FOV=360,
        VERTICAL_FOV=180,
        MEMBERSHIP=1,
        OUTPUT_COVERAGE=tmp_path / "coverage.tif",
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    np.testing.assert_array_equal(outcome.array(), np.ones(shape))


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, "nan"])
@pytest.mark.parametrize("name", ["coverage", "optimize", "compare"])
def test_no_number_may_be_nan_or_infinite(hills, refusal, name, value):
    definitions = algorithm(name).parameterDefinitions()
    numbers = [
        each.name() for each in definitions if isinstance(each, QgsProcessingParameterNumber)
    ]
    assert len(numbers) > 10
    for number in numbers:
        assert refusal(hills.optimize, name, SENSORS=hills.sensors(), **{number: value})


@pytest.mark.parametrize(
    "extent", ["nan,1,0,1", "-inf,inf,-inf,inf", "500100,500100,4999800,4999800"]
)
def test_an_extent_that_is_no_rectangle(hills, refusal, extent):
    assert refusal(hills.cover, EXTENT=extent)


def test_a_range_a_thousand_times_the_dem(hills):
    job = {"RANGE": 500_000, "HORIZONTAL_FOV": 360, "VERTICAL_FOV": 180, "MEMBERSHIP": 1}
    enough = hills.optimize(**{**job, "RANGE": 1000})
    outcome, peak = peak_bytes(hills.optimize, **job)
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(enough["COVERAGE_PERCENT"], abs=2)
    assert peak < 300e6


def test_a_fading_range_a_thousand_times_the_dem(hills, tmp_path):
    far = [500_000.0] * 3
    outcome = hills.cover(
        SENSORS=hills.sensors(range_m=far),
        OUTPUT_VIEWS="memory:",
        OUTPUT_REPORT=tmp_path / "r.html",
    )
    hills.check(outcome, hills.expected(range_m=far))


def test_a_small_extent_of_a_huge_raster_costs_only_the_small_job(hills, county, tmp_path):
    job = {"EXTENT": hills.extent(5, 5, 25, 30), "RANGE": 80, "OUTPUT_COVERAGE": tmp_path / "c.tif"}
    hills.optimize(**job)
    small, small_peak = peak_bytes(hills.optimize, **job)
    expected = small.array()
    huge, huge_peak = peak_bytes(hills.optimize, DEM=county, **job)
    np.testing.assert_array_equal(huge.array(), expected)
    assert huge_peak < 1.2 * small_peak


def test_small_weights_on_a_huge_raster_need_only_their_part_for_the_search(
    hills, county, feedback
):
    feedback.progressChanged.connect(feedback.cancel)
    outcome = hills.optimize(feedback=feedback, DEM=county, WEIGHTS=hills.dem, MEMBERSHIP=1)
    assert "Reading 62 × 52 cells" in outcome.log


def test_a_job_past_the_memory_limit_is_refused_before_it_is_read(hills, county, refusal):
    message, peak = peak_bytes(lambda: refusal(hills.optimize, DEM=county))
    assert "40,000 × 40,000 cells would need" in message
    assert peak < 50e6


def test_the_limit_holds_for_coverage_too(hills, refusal, monkeypatch):
    monkeypatch.setenv(LIMIT_VARIABLE, "0.000001")
    assert LIMIT_VARIABLE in refusal(hills.cover)


def test_two_runs_at_once_in_the_background_while_their_layers_are_removed(hills, tmp_path):
    sensors, dem = hills.sensors(), QgsRasterLayer(hills.dem, "dem")
    job = {"SENSOR_COUNT": 3, "RANGE": 120, "SENSOR_HEIGHT": 8, "EFFORT": 0}
    expected = hills.optimize(EXISTING=sensors)["COVERAGE_PERCENT"]
    QgsProject.instance().addMapLayers([sensors, dem])
    loop, finished, tasks = QEventLoop(), [], []

    def finish(succeeded, results):
        finished.append((succeeded, results.get("COVERAGE_PERCENT")))
        if len(finished) == 2:
            loop.quit()

    for name in ("first.gpkg", "second.gpkg"):
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        context.setProject(QgsProject.instance())
        parameters = {
            **job,
            "DEM": dem.id(),
            "EXISTING": sensors.id(),
            "OUTPUT_SENSORS": str(tmp_path / name),
        }
        task = QgsProcessingAlgRunnerTask(algorithm("optimize"), parameters, context, feedback)
        task.executed.connect(finish)
        tasks.append((task, context, feedback))
    QgsProject.instance().removeAllMapLayers()
    for task, *_ in tasks:
        QgsApplication.taskManager().addTask(task)
    loop.exec()
    assert finished == [(True, expected)] * 2


@pytest.mark.parametrize("ending", ["success", "error", "cancel"])
@pytest.mark.parametrize("name", ["coverage", "optimize", "compare"])
def test_a_run_lets_go_of_its_files_and_arrays_at_once(hills, feedback, name, ending):
    sensors, weights = hills.sensors(), hills.raster(hills.heights * (ending != "error"))
    job = {"SENSORS": sensors, "EXISTING": sensors, "SITES": sensors, "METHODS": [0], "RUNS": 1}
    # Numba's first call leaves cycles of its own.
    hills.optimize(name, **job)
    if ending == "cancel":
        feedback.progressChanged.connect(feedback.cancel)

    def held():
        return sum(type(each) in (gdal.Dataset, StudyArea) for each in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = held()
        with contextlib.suppress(QgsProcessingException):
            hills.optimize(name, feedback=feedback, WEIGHTS=weights, GROUND=hills.dem, **job)
        assert held() == before
    finally:
        gc.enable()


@pytest.mark.parametrize("method", [0, 1])
def test_no_standard_streams(hills, tmp_path, monkeypatch, method):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    outcome = hills.optimize(METHOD=method, ITERATIONS=3, OUTPUT_REPORT=tmp_path / "report.html")
    assert outcome["SENSORS_PLACED"] == 3


def test_users_text_stays_text(hills, tmp_path):
    more = {name: [*values, None] for name, values in hills.values.items()}
    sensors = hills.sensors([*hills.points(), None], name=[MARKUP] * 4, **more)
    sensors.setName(MARKUP)
    dem = QgsRasterLayer(hills.dem, MARKUP)
    for name in ("optimize", "compare"):
        report = tmp_path / f"{name}.html"
        outcome = hills.optimize(
            name, DEM=dem, EXISTING=sensors, METHODS=[0], RUNS=1, OUTPUT_REPORT=report
        )
        assert f"feature 4 ({MARKUP})" in outcome.warnings
        for shown in (outcome.feedback.htmlLog(), report.read_text(encoding="utf-8")):
            assert "<img src=x" not in shown
            assert "&lt;img src=x" in shown


RELOAD = f"""
import json, sys
from qgis.core import *
import qgis.utils

application = QgsApplication([], False)
application.initQgis()
folder, parameters = sys.argv[1], json.loads(sys.argv[2])
sys.path.insert(0, folder)
qgis.utils.plugin_paths = [folder]
qgis.utils.updateAvailablePlugins()
percents = []
for _ in range(2):
    assert qgis.utils.loadPlugin("{PACKAGE}") and qgis.utils.startPlugin("{PACKAGE}")
    algorithm = application.processingRegistry().createAlgorithmById("sensorplacement:coverage")
    results, _ = algorithm.run(parameters, QgsProcessingContext(), QgsProcessingFeedback())
    percents.append(results["COVERAGE_PERCENT"])
    assert qgis.utils.unloadPlugin("{PACKAGE}")
    # As a dialog that is still open does.
    assert algorithm.provider() is None and algorithm.id() == "coverage"
    del algorithm
    assert application.processingRegistry().providerById("sensorplacement") is None
print(json.dumps(percents))
application.exitQgis()
"""


def test_a_plugin_folder_that_cannot_be_written_to_and_a_reload(hills, tmp_path):
    plugin = tmp_path / "plugins" / PACKAGE
    for part in ("core", "processing_provider"):
        shutil.copytree(ROOT / part, plugin / part, ignore=shutil.ignore_patterns("__pycache__"))
    for part in ("__init__.py", "plugin.py", "metadata.txt"):
        shutil.copy(ROOT / part, plugin)
    # Permissions would not stop root, but a file in the place of each cache folder does.
    for package in list(plugin.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    before = set(plugin.rglob("*"))
    sensors = hills.cover(OUTPUT_SENSORS=tmp_path / "sensors.gpkg")["OUTPUT_SENSORS"]
    parameters = json.dumps({"DEM": hills.dem, "SENSORS": sensors})
    done = subprocess.run(
        [sys.executable, "-c", RELOAD, str(plugin.parent), parameters],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == pytest.approx([hills.expected().percent] * 2)
    assert set(plugin.rglob("*")) == before
