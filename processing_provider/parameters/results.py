"""The figures that more than one algorithm returns."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber

from ..translation import tr

COVERAGE_PERCENT = "COVERAGE_PERCENT"
SENSORS_PLACED = "SENSORS_PLACED"


def of_coverage() -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(COVERAGE_PERCENT, tr("Coverage (%)"))]


def of_placement() -> list[QgsProcessingOutputNumber]:
    return [*of_coverage(), QgsProcessingOutputNumber(SENSORS_PLACED, tr("New sensors"))]
