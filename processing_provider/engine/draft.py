"""Keeps the best layout of a search that was cancelled."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsCoordinateTransformContext, QgsProcessingFeedback, QgsProcessingUtils

from ...core.runtime.errors import CancelledError
from ..geo.deployment import Deployment
from ..geo.grid import Grid
from ..geo.run_settings import RunSettings
from ..host.log import Log
from ..outputs.files.staging import StagedFile
from ..outputs.files.table import write_file
from ..outputs.sensors.table import sensor_table


class DraftedError(CancelledError):
    """The run was cancelled, and left its best layout in a file."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path


def save_draft(deployment: Deployment, grid: Grid, run_settings: RunSettings) -> Path:
    """In QGIS's temporary folder, with its plan and without figures, which would take time."""
    file = StagedFile(Path(QgsProcessingUtils.generateTempFilename("best_so_far.gpkg")))
    table = replace(sensor_table(deployment, None, grid), run_settings=run_settings)
    try:
        # The run's own log would stop the writing, as it is cancelled.
        write_file(table, file, None, QgsCoordinateTransformContext(), Log(QgsProcessingFeedback()))
        with ExitStack() as undo:
            file.move_into_place(undo)
            undo.pop_all()
    finally:
        file.discard()
    return file.destination
