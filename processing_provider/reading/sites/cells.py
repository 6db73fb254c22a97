"""Sites that are cells: along lines, inside polygons, or anywhere."""

from __future__ import annotations

import functools
import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.domain.sites import SiteCells
from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ....core.runtime.memory import sparse_zeros
from ..cells.patches import Patch, cells_of, grown
from ..cells.shapes import Shapes
from ..study.corridor import Corridor
from .exclusion import Exclusion, all_in_water
from .mounts import Mounts
from .terms import SiteTerms


@dataclass(frozen=True)
class SiteGroup:
    """Geometries, in columns and rows, that are alike as sites. `mounts` are those on walls."""

    terms: SiteTerms
    are_lines: bool
    shapes: Shapes
    mounts: Mounts | None

    @cached_property
    def window(self) -> Window:
        """With room for the neighbours of a wall."""
        window = self.shapes.window.padded(1, 1)
        return window.union(Window.around(*self.mounted_cells)) if self.mounts else window

    @cached_property
    def mounted_cells(self) -> NDArray[np.int64]:
        """Their rows and their columns."""
        return np.array(list(self.mounts or ())).T

    def mask(self, terrain: Terrain, window: Window, part: Window) -> NDArray[np.bool_]:
        """Its cells in a part of the `window` that the terrain was read from."""
        is_mounted = self.are_lines and self.mounts is not None
        mask = np.zeros(part.shape, bool) if is_mounted else self.shapes.mask(part)
        if self.mounts:
            rows, cols = self.mounted_cells
            inside = part.holds_each(rows, cols)
            mask[rows[inside] - part.top, cols[inside] - part.left] = True
        elif self.are_lines and terrain.has_bare_earth:
            # A camera on a wall of the DEM hangs beside it. core drops the cells that are not free.
            around = part.padded(1, 1).intersection(window)
            is_buried = terrain.buries(around.relative_to(window).slices, self.terms.lowest_m)
            mask |= grown(self.shapes.mask(around) & is_buried)[part.relative_to(around).slices]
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
        self._openings: list[Shapes] = []
        for group in self._groups:
            self.mounts.update(group.mounts or {})

    def keep_out_of(self, polygons: list[QgsGeometry]) -> None:
        """Unless that would leave none."""
        self._openings = [Shapes([each]) for each in polygons]

    def on(
        self, terrain: Terrain, corridor: Corridor, is_water: NDArray[np.bool_] | None
    ) -> SiteCells:
        """For the terrain that was read from the corridor."""
        window = corridor.window
        allowed = sparse_zeros(window.shape, bool)
        heights_m = costs = spans_m = None
        if any(group.terms.span_m for group in self._groups):
            spans_m = sparse_zeros(window.shape, np.float32)
        if any(group.terms.has_height for group in self._groups):
            heights_m = sparse_zeros(window.shape, np.float32)
        if any(group.terms.own_cost is not None for group in self._groups):
            costs = sparse_zeros(window.shape, np.float32)
        parts = [part.intersection(self.window) for part in corridor.parts]
        for part in () if self._groups else parts:
            allowed[part.relative_to(window).slices] = True
        for group, part in itertools.product(self._groups, parts):
            near = group.window.intersection(part)
            if not near.cell_count:
                continue
            cells, mask = near.relative_to(window).slices, group.mask(terrain, window, near)
            allowed[cells] |= mask
            if heights_m is not None:
                heights_m[cells][mask] = group.terms.height_m
            if spans_m is not None:
                spans_m[cells][mask] = group.terms.span_m
            if costs is not None:
                costs[cells][mask] = group.terms.cost
        if self._excluded:
            count = np.count_nonzero(allowed)
            excluded = Shapes(self._excluded.polygons)
            for part in filter(lambda part: part.cell_count, parts):
                allowed[part.relative_to(window).slices][excluded.mask(part)] = False
            if count and not allowed.any():
                raise self._excluded.nothing_left(count)
        if is_water is not None:
            if allowed.any() and is_water[allowed].all():
                raise all_in_water()
            allowed[is_water] = False
        self._clear_openings(allowed, window)
        mounts = {
            (row - window.top, col - window.left): (at_row - window.top, at_col - window.left)
            for (row, col), (at_row, at_col) in self.mounts.items()
        }
        return SiteCells(allowed, heights_m, costs, mounts=mounts, spans_m=spans_m)

    def _clear_openings(self, allowed: NDArray[np.bool_], window: Window) -> None:
        parts = ((each, each.window.intersection(window)) for each in self._openings)
        patches = [Patch(near, each.mask(near)) for each, near in parts if near.cell_count]
        rows, cols = cells_of(patches) - [[window.top], [window.left]]
        before, allowed[rows, cols] = allowed[rows, cols], False
        if len(rows) and not allowed.any():
            allowed[rows, cols] = before


def _precedence(group: SiteGroup) -> tuple[float, float]:
    cost = group.terms.own_cost
    return group.terms.tallest_m, -np.inf if cost is None else -cost
