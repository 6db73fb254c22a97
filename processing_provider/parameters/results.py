"""The figures that more than one algorithm returns."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber

from ..translation import tr

COVERAGE_PERCENT = "COVERAGE_PERCENT"
SENSORS_PLACED = "SENSORS_PLACED"
TOTAL_COST = "TOTAL_COST"
REACHABLE_PERCENT = "REACHABLE_PERCENT"
UPPER_BOUND_PERCENT = "UPPER_BOUND_PERCENT"
SENSORS_CONNECTED = "SENSORS_CONNECTED"
TARGETS_PASSED = "TARGETS_PASSED"
TARGETS_FAILED = "TARGETS_FAILED"
OFFSET_DB = "OFFSET_DB"
SPREAD_DB = "SPREAD_DB"


def of_coverage() -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(COVERAGE_PERCENT, tr("Coverage (%)"))]


def of_layout() -> list[QgsProcessingOutputNumber]:
    labels = {
        SENSORS_CONNECTED: tr("Sensors that reach a gateway"),
        TOTAL_COST: tr("Cost of the new sensors, their sites and their runs"),
        TARGETS_PASSED: tr("Features that pass"),
        TARGETS_FAILED: tr("Features that fail"),
        OFFSET_DB: tr("Loss that the measurements add (dB)"),
        SPREAD_DB: tr("Spread of the loss, by the measurements (dB)"),
    }
    return [*of_coverage(), *(QgsProcessingOutputNumber(*each) for each in labels.items())]


def of_placement() -> list[QgsProcessingOutputNumber]:
    labels = {
        SENSORS_PLACED: tr("New sensors"),
        REACHABLE_PERCENT: tr("Most that the allowed sites can see (%), if worked out"),
        UPPER_BOUND_PERCENT: tr("Coverage that no plan can exceed (%), if proven"),
    }
    return [*of_layout(), *(QgsProcessingOutputNumber(*each) for each in labels.items())]
