"""Runs whose results QGIS's own code loads into the project."""

from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProject


@pytest.fixture
def load(hills, monkeypatch):
    """`load(hills.optimize, SENSORS=path)` gives the loaded layers, by the name of the output."""
    monkeypatch.syspath_prepend(Path(QgsApplication.pkgDataPath(), "python", "plugins"))
    from processing.gui.Postprocessing import handleAlgorithmResults

    def load(start, outputs, **parameters):
        project = QgsProject.instance()
        for name, address in outputs.items():
            parameters[f"OUTPUT_{name}"] = QgsProcessingOutputLayerDefinition(
                str(address or "TEMPORARY_OUTPUT"), project
            )
        outcome = start(**parameters)
        algorithm = QgsApplication.processingRegistry().algorithmById("sensorplacement:optimize")
        assert handleAlgorithmResults(algorithm, outcome.context, outcome.feedback)
        QgsApplication.processEvents()
        return {name: outcome.layer(f"OUTPUT_{name}") for name in outputs}

    return load
