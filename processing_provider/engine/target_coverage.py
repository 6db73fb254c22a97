"""Sums the coverage of each feature that is watched, as the tiles pass."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ...core.domain.results import COVERED, CoverageTile
from ..geo.targets import TargetCoverage
from ..host.log import Log, listed
from ..reading.cells.patches import Patch
from ..reading.cells.shapes import LINE
from ..reading.targets.weighing import Targets
from ..translation import tr


class TargetSums:
    """`reachable` holds the cells that some allowed site could see, where that is known."""

    def __init__(self, targets: Targets, reachable: Patch | None) -> None:
        self._targets, self._reachable = targets, reachable
        # For each feature: its watched cells, their probability, and those not covered or reached.
        self._sums = np.zeros((len(targets.all), 4))

    def add(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        is_reached = np.zeros(tile.window.shape, bool)
        if self._reachable is not None:
            cells, mask = self._reachable.part_in(tile.window)
            is_reached[cells] = mask
        for number, cells, mask in self._targets.parts_in(tile.window):
            counts = mask & (tile.weights[cells] > 0)
            chances = tile.probability[cells][counts]
            is_missed = chances < COVERED
            unreached = is_missed & ~is_reached[cells][counts]
            self._sums[number] += (
                len(chances),
                chances.sum(dtype=float),
                is_missed.sum(),
                unreached.sum(),
            )

    def results(self, log: Log) -> list[TargetCoverage]:
        """Names the features that were cut away, and says how many fall short."""
        results, cut = [], []
        for target, (count, detected, missed, unreached) in zip(self._targets.all, self._sums):
            name, need = target.feature.name, target.feature.need
            if count:
                unreachable = None if self._reachable is None else unreached / count
                percent = 100 * detected / count
                shares = missed / count, unreachable
                middle = _middle(target.feature.parts)
                results.append(TargetCoverage(name, need, percent, *shares, middle))
            else:
                results.append(TargetCoverage(name, need, None))
                cut += [str(name)] if target.patches else []
        if cut:
            message = tr(
                "Not watched, as they lie on nodata, outside the area or the rectangle to watch, "
                "or where the importance is 0: {features}."
            )
            log.warn(message.format(features=listed(cut)))
        short = [f"{each.name}: {each.percent:.1f}%" for each in results if each.falls_short]
        message = tr("Targets that fall short: {}.").format(listed(short))
        log.log(message if short else tr("Every target is covered."))
        return results


def _middle(parts: list[QgsGeometry]) -> tuple[float, float]:
    """The row and the column of a point amid the longest part."""
    part = max(parts, key=QgsGeometry.length)
    found = part.interpolate(part.length() / 2) if part.type() == LINE else part.pointOnSurface()
    point = (part if found.isEmpty() else found).vertexAt(0)
    return point.y(), point.x()
