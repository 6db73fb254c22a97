"""The raster of which sensor covers each place best."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import CoverageTile
from ..geo.fields import ID_FIELD
from ..parameters.declare import Parameter, raster_output
from ..translation import tr
from .base import RasterOutput, Subject
from .files.raster import NO_WHOLE_NUMBER
from .styles.rasters import paint_best
from .styles.style import Level, Style


class BestRaster(RasterOutput):
    name = "OUTPUT_BEST"
    style = Style(paint_best, Level.CLASSES)
    whole_numbers = True

    def parameter(self) -> Parameter:
        return raster_output(
            self.name,
            tr("Best sensor for each place"),
            tr("For each cell, the sensor_id of the one that covers it best, if any does."),
        )

    def title(self) -> str:
        return ID_FIELD

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        return ids_of(tile.best, subject)


def ids_of(indices: NDArray, subject: Subject) -> NDArray[np.int32]:
    ids = [each.sensor_id for each in subject.deployment.sensors]
    # A tile says -1 for no sensor, which picks the last.
    return np.array([*ids, NO_WHOLE_NUMBER], np.int32)[indices]
