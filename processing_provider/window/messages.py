"""The message bar."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis import utils
from qgis.core import QgsMessageLog

from ..translation import tr


def tell(message: str, level: Any) -> None:
    """Takes plain text. Without a window it goes to the log."""
    if utils.iface is None:
        QgsMessageLog.logMessage(message, tr("Sensor Placement"), level)
    else:
        utils.iface.messageBar().pushMessage(tr("Sensor Placement"), escape(message), level)
