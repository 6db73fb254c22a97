"""The parameter reference and the example model keep in step with the algorithms."""

from qgis.core import QgsProcessingModelAlgorithm

from tools.checkout import ROOT
from tools.parameter_reference import PAGE, reference_page


def test_the_parameter_reference_is_current():
    assert PAGE.read_text("utf-8") == reference_page(), "Run `make docs`."


def test_the_modeler_finds_no_fault_in_the_example_model():
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "models" / "cameras_among_buildings.model3"))
    assert model.validate() == (True, [])
    assert sorted(model.childAlgorithms()) == ["coverage", "obstacles", "optimize"]
