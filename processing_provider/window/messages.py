"""The message bar."""

from __future__ import annotations

from html import escape
from typing import Any, Sequence

from qgis import utils
from qgis.core import QgsMessageLog

from ..translation import tr


def tell(message: str, level: Any, details: Sequence[str] = ()) -> None:
    """Takes plain text. Without a window it goes to the log.

    The bar has room for one line, so `details` go behind its button.
    """
    title = tr("Sensor Placement")
    if utils.iface is None:
        QgsMessageLog.logMessage("\n".join([message, *details]), title, level)
    elif details:
        utils.iface.messageBar().pushMessage(title, escape(message), "\n\n".join(details), level, 0)
    else:
        utils.iface.messageBar().pushMessage(title, escape(message), level)
