"""Adds the algorithms to the Processing Toolbox, and takes them out again."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .processing_provider.provider import SensorPlacementProvider
from .processing_provider.window.actions import PlanActions


class SensorPlacementPlugin:
    """The QGIS window calls `initGui`; `qgis_process` calls only `initProcessing`."""

    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self._actions: PlanActions | None = None
        self._provider: SensorPlacementProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = SensorPlacementProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None:
            self._actions = PlanActions(self._iface)

    def unload(self) -> None:
        if self._actions is not None:
            self._actions.remove()
            self._actions = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
