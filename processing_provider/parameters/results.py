"""The outputs and results that more than one algorithm has."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber

from ..translation import tr
from .declare import POLYGONS, Parameter, features_output, page_output, raster_output

OUTPUT_SENSORS = "OUTPUT_SENSORS"
OUTPUT_COVERAGE = "OUTPUT_COVERAGE"
OUTPUT_COUNT = "OUTPUT_COUNT"
OUTPUT_BEST = "OUTPUT_BEST"
OUTPUT_VIEWS = "OUTPUT_VIEWS"
OUTPUT_REPORT = "OUTPUT_REPORT"
COVERAGE_PERCENT = "COVERAGE_PERCENT"


def coverage() -> Parameter:
    help_text = tr(
        "For each cell of the DEM, the probability from 0 to 1 that a target is detected."
    )
    return raster_output(OUTPUT_COVERAGE, tr("Coverage"), help_text, by_default=True)


def views() -> Parameter:
    help_text = tr(
        "A wedge for each sensor: its range and field of view, whatever the terrain hides."
    )
    return features_output(OUTPUT_VIEWS, tr("Fields of view"), help_text, POLYGONS)


def report() -> Parameter:
    help_text = tr("One page to pass on: the map, the figures, blind spots, sensors and settings.")
    return page_output(OUTPUT_REPORT, tr("Report"), help_text)


def coverage_percent() -> QgsProcessingOutputNumber:
    return QgsProcessingOutputNumber(COVERAGE_PERCENT, tr("Coverage (%)"))
