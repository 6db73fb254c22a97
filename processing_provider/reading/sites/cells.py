"""Sites that are cells: along lines, inside polygons, or anywhere."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.sites import SiteCells
from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ..patches import grown
from ..shapes import Shapes
from .exclusion import Exclusion, all_in_water
from .mounts import Mounts
from .terms import SiteTerms


class SiteGroup(NamedTuple):
    """Geometries, in columns and rows, that are alike as sites. `mounts` are those on walls."""

    terms: SiteTerms
    are_lines: bool
    shapes: Shapes
    mounts: Mounts | None

    @property
    def window(self) -> Window:
        """With room for the neighbours of a wall."""
        window = self.shapes.window.padded(1, 1)
        return (
            window.union(Window.around(*np.array(list(self.mounts)).T)) if self.mounts else window
        )

    def mask(self, terrain: Terrain, window: Window, part: Window) -> NDArray[np.bool_]:
        """Its cells in a part of the `window` that the terrain was read from."""
        is_mounted = self.are_lines and self.mounts is not None
        mask = np.zeros(part.shape, bool) if is_mounted else self.shapes.mask(part)
        if self.mounts:
            rows, cols = np.array(list(self.mounts)).T
            inside = part.holds_each(rows, cols)
            mask[rows[inside] - part.top, cols[inside] - part.left] = True
        elif self.are_lines and terrain.has_bare_earth:
            # A camera on a wall of the DEM hangs beside it. core drops the cells that are not free.
            mask |= grown(
                mask & terrain.buries(part.relative_to(window).slices, self.terms.lowest_m)
            )
        return mask


class CellSites:
    """With no groups, every cell inside `reach` is a site. `window` holds all that are."""

    def __init__(self, groups: list[SiteGroup], excluded: Exclusion | None, reach: Window) -> None:
        # The highest comes last, and so holds where sites overlap; of equal ones, the cheapest.
        self._groups = sorted(groups, key=_precedence)
        self._excluded = excluded
        windows = [group.window for group in groups] or [reach]
        self.window = functools.reduce(Window.union, windows).intersection(reach)
        self.mounts: Mounts = {}
        for group in self._groups:
            self.mounts.update(group.mounts or {})

    def on(self, terrain: Terrain, window: Window, is_water: NDArray[np.bool_] | None) -> SiteCells:
        """For the terrain that was read from `window`."""
        allowed = np.zeros(window.shape, bool)
        heights_m = costs = None
        if any(group.terms.has_height for group in self._groups):
            heights_m = np.full(window.shape, np.nan, np.float32)
        if any(group.terms.own_cost is not None for group in self._groups):
            costs = np.full(window.shape, np.nan, np.float32)
        if not self._groups:
            allowed[self.window.relative_to(window).slices] = True
        for group in self._groups:
            near = group.window.intersection(self.window)
            cells, mask = near.relative_to(window).slices, group.mask(terrain, window, near)
            allowed[cells] |= mask
            if heights_m is not None:
                heights_m[cells][mask] = group.terms.height_m
            if costs is not None:
                costs[cells][mask] = group.terms.cost
        if self._excluded:
            count = np.count_nonzero(allowed)
            allowed[Shapes(self._excluded.polygons).mask(window)] = False
            if count and not allowed.any():
                raise self._excluded.nothing_left(count)
        if is_water is not None:
            if allowed.any() and is_water[allowed].all():
                raise all_in_water()
            allowed &= ~is_water
        mounts = {
            (row - window.top, col - window.left): (at_row - window.top, at_col - window.left)
            for (row, col), (at_row, at_col) in self.mounts.items()
        }
        return SiteCells(allowed, heights_m, costs, mounts=mounts)


def _precedence(group: SiteGroup) -> tuple[float, float]:
    cost = group.terms.own_cost
    return group.terms.tallest_m, -np.inf if cost is None else -cost
