"""The raster of how high a target must be to be in sight."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .styles.siting import paint_height_needed
from .styles.style import Level, Style

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra


class HeightNeededRaster(RasterOutput):
    name = "OUTPUT_HEIGHT_NEEDED"
    style = Style(paint_height_needed, Level.AMOUNTS)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "For each cell, how many metres above the ground a target, such as smoke, must be for "
            "some sensor to have a clear line to it. Nodata where none is in range and faces it."
        )
        return raster_output(self.name, tr("Height needed to be seen"), help_text)

    def title(self) -> str:
        return tr("Height needed (m)")

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.height_needed import HeightNeeded

        return [HeightNeeded]

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        return self.extras()[0].of(tile)
