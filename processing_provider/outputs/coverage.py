"""The raster of the probability of detection."""

from __future__ import annotations

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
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
        return tr("Detection")

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        return tile.probability
