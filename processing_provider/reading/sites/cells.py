"""Sites that are cells: along lines, inside polygons, or anywhere."""

from __future__ import annotations

import functools
import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.sites import SiteCells
from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ..shapes import Shapes
from .exclusion import Exclusion, all_in_water


class SiteGroup(NamedTuple):
    """Geometries, in columns and rows, that are alike as sites."""

    height_m: float
    are_lines: bool
    shapes: Shapes

    @property
    def window(self) -> Window:
        """With room for the neighbours of a wall."""
        return self.shapes.window.padded(1, 1)


class CellSites:
    """With no groups, every cell inside `reach` is a site. `window` holds all that are."""

    def __init__(
        self, groups: list[SiteGroup], excluded: Exclusion | None, reach: Window, has_heights: bool
    ) -> None:
        # The highest comes last, and so holds where sites overlap.
        self._groups = sorted(groups, key=lambda group: group.height_m)
        self._excluded, self._has_heights = excluded, has_heights
        windows = [group.window for group in groups] or [reach]
        self.window = functools.reduce(Window.union, windows).intersection(reach)

    def on(self, terrain: Terrain, window: Window, is_water: NDArray[np.bool_] | None) -> SiteCells:
        """For the terrain that was read from `window`."""
        allowed = np.zeros(window.shape, bool)
        heights_m = np.full(window.shape, np.nan, np.float32) if self._has_heights else None
        if not self._groups:
            allowed[self.window.relative_to(window).slices] = True
        for group in self._groups:
            near = group.window.intersection(self.window)
            cells, mask = near.relative_to(window).slices, group.shapes.mask(near)
            if group.are_lines and terrain.has_bare_earth:
                _add_neighbours(mask, mask & terrain.buries(cells, group.height_m))
            allowed[cells] |= mask
            if heights_m is not None:
                heights_m[cells][mask] = group.height_m
        if self._excluded:
            count = np.count_nonzero(allowed)
            allowed[Shapes(self._excluded.polygons).mask(window)] = False
            if count and not allowed.any():
                raise self._excluded.nothing_left(count)
        if is_water is not None:
            if allowed.any() and is_water[allowed].all():
                raise all_in_water()
            allowed &= ~is_water
        return SiteCells(allowed, heights_m)


def _add_neighbours(mask: NDArray[np.bool_], of: NDArray[np.bool_]) -> None:
    """A camera on a wall hangs over the cell next to it. core drops those that are not free."""
    rows, cols = np.nonzero(of)
    last_row, last_col = np.subtract(mask.shape, 1)
    for down, right in itertools.product((-1, 0, 1), repeat=2):
        mask[np.clip(rows + down, 0, last_row), np.clip(cols + right, 0, last_col)] = True
