"""Adds the algorithms to the Processing Toolbox, and takes them out again."""

from __future__ import annotations

from qgis.core import QgsApplication

from .processing_provider.provider import SensorPlacementProvider


class SensorPlacementPlugin:
    """The QGIS window calls `initGui`; `qgis_process` calls only `initProcessing`."""

    def __init__(self) -> None:
        self._provider: SensorPlacementProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = SensorPlacementProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
