"""How far each camera's target is, by which an installer sets its zoom."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import COVERED, CoverageTile
from ..geo.deployment import Deployment
from ..outputs.base import Subject


class TargetDistances:
    """A camera's target is the farthest of the watched cells that it covers best of all."""

    def __init__(self, subject: Subject) -> None:
        self._subject, sensors = subject, subject.deployment.on_grid
        self._cells = np.array([(each.row, each.col) for each in sensors]).reshape(-1, 2)
        self._flat_m = np.zeros(len(sensors))

    def add(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        if tile.best.size:
            watched = np.flatnonzero(tile.weights > 0)
            is_served = (tile.probability.flat[watched] >= COVERED) & (tile.best.flat[watched] >= 0)
            cells = np.unravel_index(watched[is_served], tile.weights.shape)
            owners, cell = tile.best[cells], self._subject.study.cell
            offsets = np.transpose(cells) + tile.window[:2] - self._cells[owners]
            flat_m = np.hypot(*(offsets * (cell.height_m, cell.width_m)).T)
            np.maximum.at(self._flat_m, owners, flat_m)

    def deployment(self) -> Deployment:
        """The rise of the ground is left out: it changes a distance by little."""
        deployment, sensors = self._subject.deployment, []
        for each, flat_m in zip(deployment.sensors, self._flat_m):
            kind = each.sensor.kind
            target_m = round(float(np.hypot(flat_m, kind.height_m - kind.target_height_m)), 1)
            sensors.append(replace(each, target_m=target_m if flat_m and kind.pixels else None))
        return replace(deployment, sensors=sensors)
