"""The layer of what each sensor really covers."""

from __future__ import annotations

from collections import defaultdict
from contextlib import nullcontext
from typing import TYPE_CHECKING, ContextManager

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsWkbTypes

from ...core.domain.results import COVERED, CoverageTile
from ..geo.result import Result
from ..parameters.declare import POLYGONS, Parameter, features_output
from ..translation import tr
from .base import Subject, TableOutput, TakeTile
from .files.columns import column
from .files.destinations import Destinations
from .files.outlines import PackedCells, outline_of
from .files.table import Table
from .sensors.table import sensor_columns
from .styles.cameras import paint_visible
from .styles.style import Level, Style

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra


class VisibleLayer(TableOutput):
    name = "OUTPUT_VISIBLE"
    style = Style(paint_visible, Level.AREAS)

    def __init__(self) -> None:
        self._cells: dict[int, list[PackedCells]] = defaultdict(list)

    def parameter(self) -> Parameter:
        help_text = tr("A polygon for each sensor: the cells that it alone covers at 0.5 or more.")
        return features_output(self.name, tr("What each sensor sees"), help_text, POLYGONS)

    def extras(self) -> list[type[Extra]]:
        from ...core.sensing.extras import OwnFootprints

        return [OwnFootprints]

    def gathering(self, subject: Subject, destinations: Destinations) -> ContextManager[TakeTile]:
        self._log = subject.log
        return nullcontext(self._keep)

    def table(self, result: Result) -> Table:
        outlines, areas_m2 = [], []
        for index in range(len(result.deployment.sensors)):
            self._log.stop_if_cancelled()
            outline = outline_of(self._cells.pop(index, []))
            areas_m2.append(max(outline.area(), 0) * result.cell.width_m * result.cell.height_m)
            outline.transform(result.grid.cells_to_map())
            outlines.append(outline)
        columns = sensor_columns(result.deployment, result.figures)
        columns.append(column("area_m2", float, areas_m2))
        return Table(columns, outlines, QgsWkbTypes.Type.MultiPolygon, result.grid.crs)

    def _keep(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        for index, (window, chances) in self.extras()[0].of(tile).items():
            is_covered = (chances >= COVERED) & is_shown[window.relative_to(tile.window).slices]
            if is_covered.any():
                self._cells[index].append(PackedCells(window, np.packbits(is_covered, axis=1)))
