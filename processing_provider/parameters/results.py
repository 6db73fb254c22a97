"""The figures that more than one algorithm returns."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber

from ..translation import tr

COVERAGE_PERCENT = "COVERAGE_PERCENT"
SENSORS_PLACED = "SENSORS_PLACED"
SENSORS_CONNECTED = "SENSORS_CONNECTED"


def of_coverage() -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(COVERAGE_PERCENT, tr("Coverage (%)"))]


def of_layout() -> list[QgsProcessingOutputNumber]:
    connected = QgsProcessingOutputNumber(SENSORS_CONNECTED, tr("Sensors that reach a gateway"))
    return [*of_coverage(), connected]


def of_placement() -> list[QgsProcessingOutputNumber]:
    return [*of_layout(), QgsProcessingOutputNumber(SENSORS_PLACED, tr("New sensors"))]
