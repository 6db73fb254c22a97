"""The levels of detail in which a camera's view is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import COVERED
from ...core.domain.sensor import SensorType
from ..translation import tr
from .density import DORI
from .palette import DENSITY_COLOURS, IN_VIEW

if TYPE_CHECKING:
    from ...core.views import View

# Of the levels 1, 2 and so on.
LEVEL_COLOURS = (IN_VIEW, *DENSITY_COLOURS)
LEVEL_OPACITIES = (0.2, 0.2, 0.34, 0.5, 0.7)


def levels_of(view: View) -> NDArray[np.uint8]:
    """0 where nothing is seen, 1 where it is, and from 2 on the levels of IEC 62676-4."""
    levels = (view.chances >= COVERED).astype(np.uint8)
    for level, low in enumerate(DORI.values(), 2):
        levels[view.density_px_per_m >= low] = level
    return levels


def levels_at(kind: SensorType, flat_m: NDArray, up_m: NDArray) -> NDArray[np.uint8]:
    """Of points that are in view, by how far they are on the map and above the lens."""
    distances_m = np.hypot(flat_m, up_m)
    levels = (distances_m <= kind.range_m).astype(np.uint8)
    for level, low in enumerate(DORI.values() if kind.pixels else (), 2):
        levels[distances_m <= kind.range_for(low)] = level
    return levels * (flat_m >= kind.min_range_m)


def level_names() -> list[str]:
    return [tr("In view"), tr("Detect"), tr("Observe"), tr("Recognise"), tr("Identify")]


def level_labels() -> list[str]:
    """For a legend."""
    in_view, *words = level_names()
    label = tr("{level}, from {low:g} px/m")
    return [in_view, *(label.format(level=w, low=low) for w, low in zip(words, DORI.values()))]
