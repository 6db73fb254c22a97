"""The raster of the best margin of signal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .styles.radio import paint_signal
from .styles.style import Level, Style

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra


class SignalRaster(RasterOutput):
    name = "OUTPUT_SIGNAL"
    style = Style(paint_signal, Level.AMOUNTS)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "For each cell in a sensor's range and field of view, the signal budget less the "
            "least path loss, in dB. Under 0 the signal is too weak."
        )
        return raster_output(self.name, tr("Signal margin"), help_text)

    def title(self) -> str:
        return tr("Margin (dB)")

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.margin import BestMargin

        return [BestMargin]

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        if subject.model.signal is None:
            subject.log.warn(
                tr("The signal margin is empty. Give the signal's frequency and budget to map it.")
            )
        return self.extras()[0].of(tile)
