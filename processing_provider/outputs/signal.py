"""The rasters of the best signal: its margin, its level, and the sensor that gives it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..geo.fields import ID_FIELD
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .best import ids_of
from .styles.radio import paint_level, paint_signal
from .styles.rasters import paint_best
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


class LevelRaster(RasterOutput):
    name = "OUTPUT_SIGNAL_DBM"
    style = Style(paint_level, Level.AMOUNTS)
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr("The strongest signal that a handset receives on each cell, in dBm.")
        return raster_output(self.name, tr("Signal level"), help_text)

    def title(self) -> str:
        return tr("Signal (dBm)")

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.margin import BestLevel

        return [BestLevel]

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        if subject.model.signal is None or subject.model.signal.standard.power_dbm is None:
            message = tr(
                'The signal level is empty. Choose a "Kind of radio", and leave the budgets empty.'
            )
            subject.log.warn(message)
        return self.extras()[0].of(tile)


class ServerRaster(RasterOutput):
    name = "OUTPUT_SERVER"
    style = Style(paint_best, Level.CLASSES)
    needs_parts = False
    whole_numbers = True

    def parameter(self) -> Parameter:
        help_text = tr(
            "For each cell, the sensor_id of the radio with the most margin, if any has some."
        )
        return raster_output(self.name, tr("Best server"), help_text)

    def title(self) -> str:
        return ID_FIELD

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.margin import BestServer

        return [BestServer]

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        if subject.model.signal is None:
            subject.log.warn(tr('The map of servers is empty. Choose a "Kind of radio".'))
        return ids_of(self.extras()[0].of(tile), subject)
