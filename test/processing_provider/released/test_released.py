"""What users stored with release 1.0.0 works as it did. That release made all of samples/.

A search may have become better since, so its figures are floors.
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
INTERFACE = json.loads((SAMPLES / "interface.json").read_text("utf-8"))
# The points of coverage by which a quick search's luck may differ.
LUCK = 1


@pytest.fixture
def samples(tmp_path):
    """A copy, as QGIS writes beside what it opens."""
    return Path(shutil.copytree(SAMPLES, tmp_path / "samples"))


@pytest.mark.parametrize("name", INTERFACE)
def test_parameters_keep_their_types_defaults_and_order_of_choices(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"sensorplacement:{name}")
    released = INTERFACE[name]["parameters"]
    for key, (kind, default, *choices) in released.items():
        parameter = algorithm.parameterDefinition(key)
        assert (parameter.type(), parameter.defaultValue()) == (kind, default), key
        for options in choices:
            assert parameter.options()[: len(options)] == options
    optional = QgsProcessingParameterDefinition.Flag.FlagOptional
    added = [each for each in algorithm.parameterDefinitions() if each.name() not in released]
    assert [each.name() for each in added if not each.flags() & optional] == []
    assert all(map(algorithm.outputDefinition, INTERFACE[name]["outputs"]))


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
