"""The outputs that `optimize`, `coverage`, the planners and `update` all offer."""

from __future__ import annotations

from .base import Product
from .links import LinkLayer
from .report import Report
from .signal import SignalRaster
from .views import ViewLayer


def shared_products() -> list[Product]:
    """In the order of the dialog."""
    return [
        ViewLayer(),
        SignalRaster(),
        LinkLayer(),
        Report(),
    ]
