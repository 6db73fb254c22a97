"""Ground that should not be filmed, as targets that a camera must not detect."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_positive
from ..runtime.memory import sparse_zeros
from .listed import ListedTargets
from .model import Model
from .sensor import SensorType
from .terrain import Terrain

# The height of a face, and that between the windows of a building.
PERSON_M, _STOREY_M = 1.7, 3.0
# A camera meets the rim of private ground first, so a search samples that more densely.
_RIM_WEIGHT = 30.0


@dataclass(frozen=True, eq=False)
class PrivateGround:
    """The true `cells` are private. A camera films those that it shows with `px_per_m` or more."""

    cells: ArrayLike
    px_per_m: float = 25.0

    def __post_init__(self) -> None:
        require_positive("The pixel density that counts as filming", self.px_per_m)

    def targets(
        self, terrain: Terrain, watched: NDArray | None = None
    ) -> tuple[NDArray[np.float32], ListedTargets]:
        """Weights for the people on it, and the windows beside them. What is `watched` is not."""
        from scipy import ndimage

        cells = np.array(self.cells, bool)
        if cells.shape != terrain.shape:
            raise InputError(f"The private ground has shape {cells.shape}, not the terrain's.")
        if watched is not None:
            cells &= watched == 0
        weights = sparse_zeros(terrain.shape, np.float32)
        if not cells.any():
            return weights, ListedTargets([], [])
        (box,) = ndimage.find_objects(cells.view(np.uint8))
        built_m = np.nan_to_num(terrain.surface_m[box] - terrain.ground_m[box]) * cells[box]
        is_open = cells[box] & ~terrain.buries(box, PERSON_M) & terrain.has_height(box)
        weights[box] = np.where(ndimage.minimum_filter(is_open, 3, mode="constant"), 1, _RIM_WEIGHT)
        weights[box] *= is_open
        storeys = (ndimage.maximum_filter(built_m, 3) - PERSON_M) // _STOREY_M * is_open
        rows, cols = np.nonzero(storeys > 0)
        counts = storeys[rows, cols].astype(int)
        levels = 1 + np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        places = np.repeat(rows + box[0].start, counts), np.repeat(cols + box[1].start, counts)
        return weights, ListedTargets(*places, _RIM_WEIGHT, heights_m=PERSON_M + _STOREY_M * levels)


def filming_type(kind: SensorType, px_per_m: float) -> SensorType:
    """The sensor that detects just what this one films. By day, its lamp's range does not count."""
    range_m = kind.pixels_per_m_at_1_m / px_per_m if kind.pixels else kind.range_m
    view = kind.hfov_deg, kind.vfov_deg
    return SensorType(range_m, *view, kind.height_m, PERSON_M, relay=kind.relay)


def filming_model(model: Model) -> Model:
    return replace(model, crisp=True, signal=None, redundancy=1, min_crossing_deg=None)
