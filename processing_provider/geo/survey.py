"""Measured path losses beside the model's, and what they change in it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsPointXY

# The spread is taken from so many cells on, and never as less than this.
_CELLS_FOR_SPREAD, _LEAST_SPREAD_DB = 10, 4.0


@dataclass(frozen=True)
class Survey:
    """An entry for each cell and each radio at its other end. `counts` are its readings."""

    points: list[QgsPointXY]
    ends: list[str]
    counts: NDArray[np.int64]
    distances_m: NDArray[np.float64]
    measured_db: NDArray[np.float64]
    modelled_db: NDArray[np.float64]  # before the offset
    usual_spread_db: float

    @property
    def offset_db(self) -> float:
        return float(np.mean(self.measured_db - self.modelled_db))

    @property
    def residuals_db(self) -> NDArray[np.float64]:
        return self.measured_db - self.modelled_db - self.offset_db

    @property
    def spread_db(self) -> float:
        if len(self.points) < _CELLS_FOR_SPREAD:
            return self.usual_spread_db
        return max(float(np.std(self.residuals_db, ddof=1)), _LEAST_SPREAD_DB)

    @property
    def left_out_db(self) -> NDArray[np.float64]:
        """Each one's residual when the offset is that of all the others."""
        return self.residuals_db * len(self.points) / (len(self.points) - 1)

    @property
    def error_db(self) -> float:
        """The root mean square to expect at a place that was not measured."""
        return float(np.sqrt(np.mean(self.left_out_db**2)))

    @property
    def error_before_db(self) -> float:
        return float(np.sqrt(np.mean((self.measured_db - self.modelled_db) ** 2)))
