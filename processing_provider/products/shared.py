"""The outputs that `optimize`, `coverage`, the planners and `update` all offer."""

from __future__ import annotations

from .base import Product
from .density import DensityRaster
from .kmz import Kmz
from .links import LinkLayer
from .pdf import Pdf
from .report import Report
from .schedule import Schedule
from .signal import SignalRaster
from .targets import TargetTable
from .views import ViewLayer
from .visible import VisibleLayer


def shared_products() -> list[Product]:
    """In the order of the dialog."""
    return [
        ViewLayer(),
        VisibleLayer(),
        TargetTable(),
        DensityRaster(),
        SignalRaster(),
        LinkLayer(),
        Report(),
        Pdf(),
        Schedule(),
        Kmz(),
    ]
