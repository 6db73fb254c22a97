"""The part of a camera's picture that shows private ground, and the targets that lie behind it."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from .lens import Lens
from .shot import Shot

# A place stands for a person, or for a window: it is masked from this far below to this far above.
_BELOW_M, _ABOVE_M = 1.7, 0.5


class Mask(NamedTuple):
    """`hidden` names the camera's own targets that it would hide, wholly or in part."""

    pixels: NDArray[np.bool_]
    hidden: Sequence[str]


def mask_of(shot: Shot, lens: Lens, shape: tuple[int, int]) -> Mask | None:
    """None where the camera films nothing private."""
    filmed_m = shot.filmed_m()
    if not len(filmed_m):
        return None
    east_m, north_m, _ = filmed_m.T
    across = np.column_stack([north_m, -east_m, np.zeros(len(filmed_m))])
    across *= 0.75 * shot.cell_m.max() / np.hypot(east_m, north_m).clip(1e-6)[:, None]
    corners = np.array(
        [
            lens.place_of(filmed_m + side * across + (0, 0, up_m))
            for side in (-1, 1)
            for up_m in (-_BELOW_M, _ABOVE_M)
        ]
    )
    middles = lens.place_of(filmed_m)
    # A corner may be behind the lens, or past the seam of a panorama.
    corners = np.where(np.abs(corners - middles) < 0.5, corners, middles)
    is_shown = np.isfinite(middles).all(axis=1)
    pixels = _boxes(corners.min(axis=0)[is_shown], corners.max(axis=0)[is_shown], shape)
    hidden = [each.name for each in shot.served if _holds(pixels, lens.place_of(each.all_m))]
    return Mask(pixels, hidden) if pixels.any() else None


def _boxes(lows: NDArray, highs: NDArray, shape: tuple[int, int]) -> NDArray[np.bool_]:
    """The pixels in any of them. Each marks only its corners, so their size costs nothing."""
    size = np.array(shape[::-1])
    left, top = np.floor(lows * size).clip(0, size).astype(int).T
    right, bottom = np.ceil(highs * size).clip(0, size).astype(int).T
    steps = np.zeros(np.add(shape, 1), np.int32)
    for rows, cols, sign in (
        (top, left, 1),
        (top, right, -1),
        (bottom, left, -1),
        (bottom, right, 1),
    ):
        np.add.at(steps, (rows, cols), sign)
    return steps.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0


def _holds(pixels: NDArray[np.bool_], places: NDArray) -> bool:
    inside = places[((places >= 0) & (places < 1)).all(axis=1)]
    cols, rows = (inside * pixels.shape[::-1]).astype(int).T
    return bool(pixels[rows, cols].any())
