"""The raster of the finest detail at which each place is shown."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .styles.cameras import paint_density
from .styles.style import Level, Style

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra


class DensityRaster(RasterOutput):
    name = "OUTPUT_DENSITY"
    style = Style(paint_density, Level.AMOUNTS)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "For each cell, the most pixels a metre at which a camera shows it, in the bands of "
            "IEC 62676-4. It takes the cameras' picture width."
        )
        return raster_output(self.name, tr("Pixel density"), help_text)

    def title(self) -> str:
        return tr("Pixels a metre")

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.density import BestDensity

        return [BestDensity]

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        if not any(sensor.kind.pixels for sensor in subject.deployment.on_grid):
            subject.log.warn(
                tr("The pixel density is 0 everywhere. Give the cameras' picture width to map it.")
            )
        return self.extras()[0].of(tile)
