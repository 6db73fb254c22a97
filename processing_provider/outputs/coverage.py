"""The raster of the probability of detection."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..geo.words import words_for
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .files.destinations import Destinations
from .styles.rasters import paint_coverage
from .styles.style import Level, Style


class CoverageRaster(RasterOutput):
    name = "OUTPUT_COVERAGE"
    style = Style(paint_coverage, Level.COVERAGE)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "For each cell of the DEM, the probability from 0 to 1 that a target is detected."
        )
        return raster_output(self.name, tr("Coverage"), help_text, by_default=True)

    def title(self) -> str:
        return self._title

    def gathering(self, subject: Subject, destinations: Destinations) -> Any:
        self._title = words_for(subject.model).legend
        return super().gathering(subject, destinations)

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        return tile.probability
