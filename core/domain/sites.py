"""Where sensors may stand.

Both kinds of sites name each site by a whole number, its key. The optimizers ask for keys,
and then for the records of just those, so that a county's cells are never listed.
"""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any, Callable, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError
from .terrain import Terrain, as_grid
from .window import Window

Keys = NDArray[np.int64]

SITE = np.dtype(
    [
        ("key", np.int64),
        ("row", np.int32),
        ("col", np.int32),
        ("height_m", np.float64),  # NaN where each sensor has its own
        ("span_m", np.float64),  # how much higher than that a sensor may hang
        ("cost", np.float64),
        # The true position, from the terrain's top left corner.
        ("south_m", np.float64),
        ("east_m", np.float64),
    ]
)
NO_SITE = -1
NO_KEYS: Keys = np.empty(0, np.int64)
# A sensor this near to a point site stands on it.
_SAME_POINT_M = 0.5
_STRIP_ROWS = 256
_FEW_SHARE = 0.01


class SiteCells:
    """Each true cell of `allowed` is a site.

    A NaN in `heights_m` is the sensor's own height, and one in `costs` the problem's site cost.
    A site is at its cell's centre, unless `mounts` gives that cell a position, such as on a wall.
    `spans_m` are how much higher than its height a site may hold a sensor.
    """

    def __init__(
        self,
        allowed: ArrayLike,
        heights_m: ArrayLike | None = None,
        costs: ArrayLike | None = None,
        *,
        mounts: Mapping[tuple[int, int], tuple[float, float]] | None = None,
        spans_m: ArrayLike | None = None,
    ) -> None:
        self._mounts = mounts
        self._allowed = np.asarray(allowed, bool)
        self._heights_m = (
            None if heights_m is None else as_grid(heights_m, "site height", self._allowed.shape)
        )
        self.costs = None if costs is None else as_grid(costs, "site cost", self._allowed.shape)
        self.spans_m = None if spans_m is None else as_grid(spans_m, "span", self._allowed.shape)
        _require_values(self._heights_m, self.costs, self.spans_m)

    def __len__(self) -> int:
        return int(np.count_nonzero(self._allowed))

    @property
    def distinct_costs(self) -> NDArray[np.float64]:
        if self.costs is None:
            return np.array([np.nan])
        return np.unique(self.costs[self._allowed]).astype(str).astype(float)

    def holds_any(self, keys: Keys) -> bool:
        return bool(self._allowed.flat[keys[keys != NO_SITE]].any())

    def usable(self, terrain: Terrain, height_m: float, weights: NDArray | None) -> SiteCells:
        """The sites that have a height, lie in no obstacle and, given `weights`, have weight."""
        if self._allowed.shape != terrain.shape:
            raise InputError(
                f"The sites have shape {self._allowed.shape}. Give the terrain's, {terrain.shape}."
            )
        allowed = self._allowed.copy()
        for top in range(0, len(allowed), _STRIP_ROWS):
            strip = slice(top, top + _STRIP_ROWS)
            heights_m = _tops_at(self._heights_m, self.spans_m, strip, height_m)
            allowed[strip] &= _can_stand(terrain, strip, heights_m, weights)
        return self._on(allowed)

    def where(self, terrain: Terrain, holds: Callable[[NDArray], NDArray[np.bool_]]) -> SiteCells:
        """Those that pass a test of `SITE` records, which is given neighbours together."""
        allowed = self._allowed.copy()
        for square in terrain.window.squares(_STRIP_ROWS):
            if len(keys := self.spread(terrain, square, 1, False)):
                allowed.flat[keys] = holds(self.records(terrain, keys, 0.0))
        return self._on(allowed)

    def _on(self, allowed: NDArray[np.bool_]) -> SiteCells:
        own = self._heights_m, self.costs
        return SiteCells(allowed, *own, mounts=self._mounts, spans_m=self.spans_m)

    def spread(self, terrain: Terrain, window: Window, stride: int, summits: bool) -> Keys:
        """A site from each block of `stride` cells a side: the highest, or the most central."""
        window = window.intersection(terrain.window)
        width = terrain.shape[1]
        if stride == 1:
            rows, cols = np.nonzero(self._allowed[window.slices])
            return (rows.astype(np.int64) + window.top) * width + cols + window.left
        if self._few_cells is not None:
            return _best_of_blocks(terrain, window, stride, summits, *self._few_cells)
        cols = np.arange(window.left, window.right)
        block_starts = np.arange(0, len(cols), stride)
        off_centre = np.abs(np.arange(stride, dtype=np.float32) - stride // 2)
        centrality = -(off_centre[:, None] + off_centre[(cols - window.left) % stride])
        keys = []
        for top in range(window.top, window.bottom, stride):
            strip = window._replace(top=top, bottom=min(top + stride, window.bottom)).slices
            allowed = self._allowed[strip]
            merit = terrain.ground_m[strip] if summits else centrality[: len(allowed)]
            merit = np.where(allowed, merit, -np.inf)
            best_of_col = merit.max(axis=0)
            best = np.lexsort((-best_of_col, (cols - window.left) // stride))[block_starts]
            best = best[np.isfinite(best_of_col[best])]
            keys.append((top + merit[:, best].argmax(axis=0)) * width + cols[best])
        return np.concatenate([NO_KEYS, *keys])

    @cached_property
    def _few_cells(self) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
        """The rows and columns of sites that are few for their grid, as along a fence."""
        if len(self) > _FEW_SHARE * self._allowed.size:
            return None
        return np.divmod(np.flatnonzero(self._allowed), self._allowed.shape[1])

    def records(self, terrain: Terrain, keys: Keys, cost: float) -> NDArray:
        rows, cols = np.divmod(keys, terrain.shape[1])
        heights_m = _values_at(self._heights_m, (rows, cols), np.nan)
        costs = _values_at(self.costs, (rows, cols), cost)
        positions = np.column_stack([rows, cols]) + 0.5
        if self._mounts:
            for index, cell in enumerate(zip(rows.tolist(), cols.tolist())):
                if cell in self._mounts:
                    positions[index] = self._mounts[cell]
        records = site_records(terrain, keys, positions[:, 0], positions[:, 1], heights_m, costs)
        records["row"], records["col"] = rows, cols
        records["span_m"] = _values_at(self.spans_m, (rows, cols), 0.0)
        return records

    def key_at(self, terrain: Terrain, row: float, col: float) -> int:
        """The key of the site at a position, in cells."""
        cell = int(row // 1), int(col // 1)
        return cell[0] * terrain.shape[1] + cell[1] if terrain.window.holds(*cell) else NO_SITE


class SitePoints:
    """Sites at positions in cells: cell r spans r to r + 1.

    A NaN in `heights_m` is the sensor's own height, and one in `costs` the problem's site cost.
    A sensor sees from the cell that holds its site, unless `cells` gives other rows and columns.
    `spans_m` are how much higher than its height a site may hold a sensor.
    """

    def __init__(
        self,
        rows: ArrayLike,
        cols: ArrayLike,
        heights_m: ArrayLike | None = None,
        costs: ArrayLike | None = None,
        *,
        cells: tuple[ArrayLike, ArrayLike] | None = None,
        spans_m: ArrayLike | None = None,
    ) -> None:
        self.spans_m = None if spans_m is None else np.asarray(spans_m, float)
        self._rows, self._cols = np.asarray(rows, float), np.asarray(cols, float)
        self._heights_m = None if heights_m is None else np.asarray(heights_m, float)
        self.costs = None if costs is None else np.asarray(costs, float)
        self._eyes = (
            np.floor(cells[0] if cells else self._rows),
            np.floor(cells[1] if cells else self._cols),
        )
        given = self._rows, self._cols, self._heights_m, self.costs, self.spans_m, *self._eyes
        if any(values is not None and values.shape != (self._rows.size,) for values in given):
            raise InputError("The point sites need one row, column, height and cost each.")
        _require_values(self._heights_m, self.costs, self.spans_m)
        self._keys: Keys = np.arange(len(self._rows), dtype=np.int64)

    def __len__(self) -> int:
        return len(self._keys)

    @property
    def distinct_costs(self) -> NDArray[np.float64]:
        return np.array([np.nan]) if self.costs is None else np.unique(self.costs[self._keys])

    def holds_any(self, keys: Keys) -> bool:
        return bool(np.isin(keys, self._keys).any())

    def usable(self, terrain: Terrain, height_m: float, weights: NDArray | None) -> SitePoints:
        """The sites that have a height, lie in no obstacle and, given `weights`, have weight."""
        keys = self._keys_in(terrain.window)
        heights_m = _tops_at(self._heights_m, self.spans_m, keys, height_m)
        return self._on(keys[_can_stand(terrain, self._cells(keys), heights_m, weights)])

    def where(self, terrain: Terrain, holds: Callable[[NDArray], NDArray[np.bool_]]) -> SitePoints:
        """Those that pass a test of `SITE` records."""
        keys = self._keys
        return self._on(keys[holds(self.records(terrain, keys, 0.0))] if len(keys) else keys)

    def _on(self, keys: Keys) -> SitePoints:
        other = copy.copy(self)
        other._keys = keys
        return other

    def spread(self, terrain: Terrain, window: Window, stride: int, summits: bool) -> Keys:
        """A site from each block of `stride` cells a side: the highest, or the first."""
        keys = self._keys_in(window)
        if stride == 1:
            return keys
        if summits:
            keys = keys[np.argsort(-terrain.ground_m[self._cells(keys)], kind="stable")]
        rows, cols = self._cells(keys)
        blocks = rows // stride * terrain.shape[1] + cols // stride
        return keys[np.unique(blocks, return_index=True)[1]]

    def records(self, terrain: Terrain, keys: Keys, cost: float) -> NDArray:
        heights_m = _values_at(self._heights_m, keys, np.nan)
        costs = _values_at(self.costs, keys, cost)
        records = site_records(terrain, keys, self._rows[keys], self._cols[keys], heights_m, costs)
        records["row"], records["col"] = self._cells(keys)
        records["span_m"] = _values_at(self.spans_m, keys, 0.0)
        return records

    def key_at(self, terrain: Terrain, row: float, col: float) -> int:
        """The key of the site at a position, in cells."""
        distance_m = np.hypot(
            (self._rows[self._keys] - row) * terrain.cell_height_m,
            (self._cols[self._keys] - col) * terrain.cell_width_m,
        )
        nearest = distance_m.argmin()
        return int(self._keys[nearest]) if distance_m[nearest] <= _SAME_POINT_M else NO_SITE

    def _keys_in(self, window: Window) -> Keys:
        rows, cols = (values[self._keys] for values in self._eyes)
        return self._keys[window.holds_each(rows, cols)]

    def _cells(self, keys: Keys) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        return self._eyes[0][keys].astype(np.int64), self._eyes[1][keys].astype(np.int64)


Sites = Union[SiteCells, SitePoints]


def site_records(
    terrain: Terrain,
    keys: Keys,
    rows: NDArray,
    cols: NDArray,
    heights_m: ArrayLike,
    costs: ArrayLike = 0.0,
) -> NDArray:
    """`SITE` records for positions in cells."""
    records = np.zeros(len(keys), SITE)
    records["key"], records["height_m"], records["cost"] = keys, heights_m, costs
    records["row"], records["col"] = np.floor(rows), np.floor(cols)
    records["south_m"] = rows * terrain.cell_height_m
    records["east_m"] = cols * terrain.cell_width_m
    return records


def _best_of_blocks(
    terrain: Terrain, window: Window, stride: int, summits: bool, rows: NDArray, cols: NDArray
) -> Keys:
    """What `SiteCells.spread` gives, from a list of the cells."""
    inside = window.holds_each(rows, cols)
    rows, cols, width = rows[inside], cols[inside], terrain.shape[1]
    squares, places = np.divmod([rows - window.top, cols - window.left], stride)
    demerit = -terrain.ground_m[rows, cols] if summits else abs(places - stride // 2).sum(axis=0)
    blocks = squares[0] * width + squares[1]
    order = np.lexsort((rows, cols, demerit, blocks))
    return (rows * width + cols)[order[np.unique(blocks[order], return_index=True)[1]]]


def _values_at(values: NDArray | None, index: Any, default: float) -> ArrayLike:
    if values is None:
        return default
    given = values[index]
    if given.dtype == np.float32 and given.ndim == 1:
        # Or the user's 2.3 would come back as 2.2999999523.
        distinct, places = np.unique(given, return_inverse=True)
        given = distinct.astype(str).astype(float)[places]
    return np.where(np.isnan(given), default, given.astype(float))


def _tops_at(
    heights_m: NDArray | None, spans_m: NDArray | None, index: Any, default: float
) -> ArrayLike:
    return np.add(_values_at(heights_m, index, default), _values_at(spans_m, index, 0.0))


def _can_stand(
    terrain: Terrain, cells: Any, heights_m: ArrayLike, weights: NDArray | None
) -> NDArray[np.bool_]:
    free = terrain.has_height(cells) & ~terrain.buries(cells, heights_m)
    return free if weights is None else free & (weights[cells] > 0)


def _require_values(*given: NDArray | None) -> None:
    for name, values in zip(("height", "cost", "span"), given):
        if values is not None and ((values < 0).any() or np.isinf(values).any()):
            raise InputError(f"A site's {name} is negative or infinite. Give {name}s of 0 or more.")
