"""The raster of how many sensors see each place."""

from __future__ import annotations

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .styles.rasters import paint_count
from .styles.style import Level, Style


class CountRaster(RasterOutput):
    name = "OUTPUT_COUNT"
    style = Style(paint_count, Level.AMOUNTS)
    whole_numbers = True

    def parameter(self) -> Parameter:
        return raster_output(
            self.name,
            tr("Number of sensors that see each place"),
            tr("For each cell, the sensors that each cover it at 0.5 or more."),
        )

    def title(self) -> str:
        return tr("Sensors")

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        return tile.count
