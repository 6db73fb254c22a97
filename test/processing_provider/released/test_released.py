"""What users stored with a release works as it did.

Commit fc2f6dd made all of samples/, and 428800a all of format_2/. A search may have become
better since, so its figures are floors.
"""

import json
import runpy
import shutil
from pathlib import Path

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterDefinition,
    QgsVectorLayer,
)

SAMPLES = Path(__file__).with_name("samples")
RESULTS = json.loads((SAMPLES / "results.json").read_text("utf-8"))
FORMAT_2 = SAMPLES.with_name("format_2")
RESULTS_2 = json.loads((FORMAT_2 / "results.json").read_text("utf-8"))
INTERFACES = [
    pytest.param(name, interface, id=f"{folder.name}-{name}")
    for folder in (SAMPLES, FORMAT_2)
    for name, interface in json.loads((folder / "interface.json").read_text("utf-8")).items()
]
# The points of coverage by which a quick search's luck may differ.
LUCK = 1


@pytest.fixture
def samples(tmp_path):
    """A copy, as QGIS writes beside what it opens."""
    return Path(shutil.copytree(SAMPLES, tmp_path / "samples"))


@pytest.fixture
def format_2(tmp_path):
    return Path(shutil.copytree(FORMAT_2, tmp_path / "format_2"))


@pytest.mark.parametrize(("name", "interface"), INTERFACES)
def test_parameters_keep_their_types_defaults_and_order_of_choices(name, interface):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")
    released = interface["parameters"]
    for key, (kind, default, *choices) in released.items():
        parameter = algorithm.parameterDefinition(key)
        assert (parameter.type(), parameter.defaultValue()) == (kind, default), key
        for options in choices:
            assert parameter.options()[: len(options)] == options
    optional = QgsProcessingParameterDefinition.Flag.FlagOptional
    added = [each for each in algorithm.parameterDefinitions() if each.name() not in released]
    assert [each.name() for each in added if not each.flags() & optional] == []
    assert all(map(algorithm.outputDefinition, interface["outputs"]))


@pytest.mark.parametrize("name", RESULTS["layers"])
def test_a_layer_gives_its_figure_and_keeps_its_fields(run, samples, name):
    outcome = run(
        "coverage",
        DEM=samples / "dem.tif",
        SENSORS=samples / name,
        OUTPUT_SENSORS=samples / "again.gpkg",
    )
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(RESULTS["layers"][name], abs=1e-4)
    assert outcome.warnings == ""
    assert set(RESULTS["fields"]) <= set(outcome.layer("OUTPUT_SENSORS").fields().names())
    own = outcome.features("OUTPUT_SENSORS")[0]
    assert (own["name"], own["type"], own["bearing"]) == ("Gate", "dome", "by the gate")


def test_a_model_opens_whole_and_runs(samples, feedback):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(samples / "released.model3"))
    assert model.validate() == (True, [])
    files = {
        "dem": "dem.tif",
        "buildings": "buildings.geojson",
        "sensors": "sensors.gpkg",
        "coverage:output_coverage": "coverage.tif",
        "optimize:output_sensors": "more.gpkg",
    }
    parameters = {key: str(samples / name) for key, name in files.items()}
    results, _ = model.run(parameters, QgsProcessingContext(), feedback, {}, False)

    percents = {
        step: results["CHILD_RESULTS"][step]["COVERAGE_PERCENT"] for step in RESULTS["model"]
    }
    assert percents["coverage"] == pytest.approx(RESULTS["model"]["coverage"], abs=1e-4)
    assert percents["optimize"] > RESULTS["model"]["optimize"] - LUCK
    assert QgsVectorLayer(results["optimize:output_sensors"]).featureCount() == 6


def test_a_script_runs():
    names = runpy.run_path(str(SAMPLES / "script.py"))
    assert names["exact"] == pytest.approx(RESULTS["script"]["exact"], abs=1e-4)
    assert names["found_percent"] > RESULTS["script"]["found_percent"] - LUCK


@pytest.mark.parametrize("name", RESULTS_2["plans"])
def test_a_stored_plan_gives_its_figures_and_keeps_its_fields(run, format_2, name):
    outcome = run("update", SENSORS=format_2 / name, OUTPUT_SENSORS=format_2 / "again.gpkg")
    expected = RESULTS_2["plans"][name]
    assert {key: outcome[key] for key in expected} == pytest.approx(expected, abs=1e-4)
    assert set(RESULTS_2["fields"][name]) <= set(outcome.layer("OUTPUT_SENSORS").fields().names())
    assert "Since the plan was written" not in outcome.log


def test_a_model_of_planners_opens_whole_and_runs(format_2, feedback):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(format_2 / "plan.model3"))
    assert model.validate() == (True, [])
    files = {
        "plan": "cameras.gpkg",
        "prices": "prices.csv",
        "yard": "yard.geojson",
        "given:output_schedule": "schedule.xlsx",
        "placed:output_sensors": "placed.gpkg",
        "updated:output_coverage": "coverage.tif",
    }
    parameters = {key: str(format_2 / name) for key, name in files.items()}
    results, _ = model.run(parameters, QgsProcessingContext(), feedback, {}, False)
    percents = {step: each["COVERAGE_PERCENT"] for step, each in results["CHILD_RESULTS"].items()}
    assert percents["given"] == pytest.approx(RESULTS_2["model"]["given"], abs=1e-4)
    assert percents["placed"] > RESULTS_2["model"]["placed"] - LUCK
    assert percents["updated"] == pytest.approx(percents["placed"], abs=1e-4)


def test_a_script_with_a_catalogue_runs(format_2, monkeypatch):
    monkeypatch.syspath_prepend(Path(QgsApplication.pkgDataPath(), "python", "plugins"))
    names = runpy.run_path(str(FORMAT_2 / "script.py"), {"folder": format_2})
    assert names["exact"] == pytest.approx(RESULTS_2["script"]["exact"], abs=1e-4)
    assert names["found_percent"] > RESULTS_2["script"]["found_percent"] - LUCK
