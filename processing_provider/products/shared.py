"""The outputs that `optimize`, `coverage`, the planners and `update` all offer."""

from __future__ import annotations

from .base import Product
from .report import Report
from .views import ViewLayer


def shared_products() -> list[Product]:
    """In the order of the dialog."""
    return [
        ViewLayer(),
        Report(),
    ]
