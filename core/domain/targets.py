"""How much each cell matters."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError
from .terrain import as_grid

NOTHING_TO_WATCH = (
    "There is nothing to watch: every cell has weight 0 or no height. "
    "Give a weight above 0 to the cells that matter, inside the DEM."
)


def target_weights(ground_m: NDArray, weights: ArrayLike | None) -> NDArray[np.float32]:
    """The weight of each cell: 1 unless given, and 0 on nodata of either array."""
    is_target = np.isfinite(ground_m)
    if weights is None:
        return is_target.astype(np.float32)
    given = as_grid(weights, "weight", ground_m.shape)
    if (given < 0).any():
        raise InputError(
            f"The weights go down to {np.nanmin(given):g}. Make every weight 0 or more."
        )
    return np.where(is_target & (given > 0), given, np.float32(0))
