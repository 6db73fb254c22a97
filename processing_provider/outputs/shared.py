"""The outputs that `optimize`, `coverage`, the planners and `update` all offer."""

from __future__ import annotations

from .base import Output
from .density import DensityRaster
from .dxf.output import Dxf
from .kmz.output import Kmz
from .links import LinkLayer
from .pdf.output import Pdf
from .report.output import Report
from .residuals import ResidualLayer
from .runs import RunLayer
from .schedule.output import Schedule
from .sheets.output import Sheets
from .signal import LevelRaster, ServerRaster, SignalRaster
from .targets import TargetTable
from .views import ViewLayer
from .visible import VisibleLayer


def shared_outputs() -> list[Output]:
    """In the order of the dialog."""
    return [
        ViewLayer(),
        VisibleLayer(),
        TargetTable(),
        DensityRaster(),
        *radio_outputs(),
        LinkLayer(),
        RunLayer(),
        Report(),
        Pdf(),
        Sheets(),
        Schedule(),
        Kmz(),
        Dxf(),
    ]


def radio_outputs() -> list[Output]:
    return [SignalRaster(), LevelRaster(), ServerRaster(), ResidualLayer()]
