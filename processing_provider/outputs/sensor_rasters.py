"""A raster for each sensor, of what it alone detects."""

from __future__ import annotations

from contextlib import nullcontext
from typing import TYPE_CHECKING, ContextManager

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ...core.domain.window import Window
from ..geo.fields import RESULT_TAG
from ..host.log import Log, listed
from ..parameters.declare import Parameter, folder_output
from ..translation import tr
from .base import Output, Subject, TakeTile
from .files.destinations import Destinations
from .files.folder import StagedFolder
from .files.raster import RasterWriter

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra

_FILE_NAME = "sensor_{}.tif"


class SensorRasters(Output):
    name = "OUTPUT_FOLDER"
    needs_parts = False

    def parameter(self) -> Parameter:
        help_text = tr(
            "Gets sensor_1.tif and so on, by sensor_id: the probability that this sensor alone "
            "detects a target, cut to its reach."
        )
        return folder_output(self.name, tr("Folder for a raster of each sensor"), help_text)

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.extras import OwnFootprints

        return [OwnFootprints]

    def gathering(self, subject: Subject, destinations: Destinations) -> ContextManager[TakeTile]:
        study, deployment, model, log = subject
        folder, area = destinations.folder(self.name), subject.window
        names = [_FILE_NAME.format(each.sensor_id) for each in deployment.sensors]
        files = list(map(folder.member, names))
        _warn_of_leftovers(folder, names, log)
        reaches = [study.within_reach(s.cell, s.kind, model.crisp) for s in deployment.on_grid]
        windows = np.array([_nearest_part(reach, area) for reach in reaches])

        def take(tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
            patches = self.extras()[0].of(tile)
            for index in np.flatnonzero(tile.window.overlaps(windows)):
                log.stop_if_cancelled()
                window = Window(*windows[index].tolist())
                part = window.intersection(tile.window)
                chances = np.zeros(part.shape, np.float32)
                if index in patches:
                    chances[patches[index].window.relative_to(part).slices] = patches[index].chances
                chances[~is_shown[part.relative_to(tile.window).slices]] = np.nan
                # Opened for each tile, as a thousand files cannot all be open at once.
                with RasterWriter(files[index], study.grid, window) as writer:
                    writer.dataset.SetMetadataItem(RESULT_TAG, self.name)
                    writer.write(part, chances)

        return nullcontext(take)


def _nearest_part(reach: Window, area: Window) -> Window:
    """What they share, or one cell of the area, so that every sensor gets its file."""
    shared = reach.intersection(area)
    row, col = min(shared.top, area.bottom - 1), min(shared.left, area.right - 1)
    return shared if shared.cell_count else Window.of_cell(row, col)


def _warn_of_leftovers(folder: StagedFolder, names: list[str], log: Log) -> None:
    others = {path.name for path in folder.folder.glob(_FILE_NAME.format("[0-9]*"))} - set(names)
    if others:
        message = tr("{folder} also holds rasters that are not of this run: {files}.")
        log.warn(message.format(folder=folder.folder, files=listed(sorted(others))))
