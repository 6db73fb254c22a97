"""The groups of the toolbox. QGIS lists what has none first, so the planners have none."""

from __future__ import annotations

from enum import Enum

from ..translation import tr


class Group(Enum):
    START = "start"
    TOOLS = "tools"

    @property
    def label(self) -> str:
        return tr("Getting started") if self is Group.START else tr("More tools")
