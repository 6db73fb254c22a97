"""Things that are seen under or through: canopies, bridges, tree crowns and mesh fences."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass
from typing import Iterable, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_between

_BOX = [(name, np.float64) for name in ("top", "left", "bottom", "right")]
_SPAN = [("first", np.int64), ("stop", np.int64)]
# `first` and `stop` index a screen's runs, and a run's edges.
_SHAPE = np.dtype(
    [*((name, np.float64) for name in ("base_m", "top_m", "opacity", "is_area")), *_BOX, *_SPAN]
)
_RUN = np.dtype([*_BOX, *_SPAN])
_EDGES_A_RUN = 16
# Squares of the index are at least this many cells wide, and hold about so many entries in all.
_LEAST_SIDE, _MOST_ENTRIES = 8, 2**21


@dataclass(frozen=True, eq=False)
class Screen:
    """It reaches from `base_m` to `top_m` above the ground, and stops `opacity` of a view.

    Each of `paths` is a row of (row, column) positions, where cell r spans r to r + 1. Those of
    an area are its rings.
    """

    paths: Sequence[ArrayLike]
    base_m: float
    top_m: float
    opacity: float = 1.0
    is_area: bool = False

    def __post_init__(self) -> None:
        require_between("The screen's base", self.base_m, 0)
        require_between("The screen's top", self.top_m, self.base_m)
        require_between("The screen's opacity", self.opacity, 0, 1)

    def edges(self) -> NDArray[np.float64]:
        """A row and a column at each end."""
        edges = [np.empty((0, 4))]
        for path in (np.asarray(each, float) for each in self.paths):
            if path.ndim != 2 or path.shape[1] != 2 or not np.isfinite(path).all():
                raise InputError("A screen's path must be pairs of a row and a column.")
            ends = np.roll(path, -1, axis=0)
            edges.append(np.hstack([path, ends])[: None if self.is_area else -1])
        every = np.concatenate(edges)
        return every[(every[:, :2] != every[:, 2:]).any(axis=1)]


class ScreenIndex(NamedTuple):
    """Screens in the form that kernels take, listed by the squares that their boxes reach."""

    shapes: NDArray
    runs: NDArray
    edges: NDArray[np.float64]
    # Square s has the screens `members[members[s]:members[s + 1]]`.
    members: NDArray[np.int32]
    # Of the grid of squares, on which the shapes' positions start at 0.
    top: float
    left: float
    side: float
    rows: int
    cols: int


class Screens:
    """Build it once, as that indexes them. `shifted` is quick."""

    def __init__(self, screens: Iterable[Screen] = ()) -> None:
        self.screens = tuple(screens)
        self.index = _index_of(self.screens)
        # What has been added to the positions of `screens`.
        self.shift = 0, 0

    def __len__(self) -> int:
        return len(self.index.shapes)

    def shifted(self, rows: int, cols: int) -> Screens:
        other, index = copy.copy(self), self.index
        other.index = index._replace(top=index.top + rows, left=index.left + cols)
        other.shift = self.shift[0] + rows, self.shift[1] + cols
        return other


def _index_of(screens: Sequence[Screen]) -> ScreenIndex:
    pairs = [(each, edges) for each in screens if each.opacity and len(edges := each.edges())]
    shapes = np.zeros(len(pairs), _SHAPE)
    if not pairs:
        no_members = np.empty(0, np.int32)
        return ScreenIndex(
            shapes, np.empty(0, _RUN), np.empty((0, 4)), no_members, 0.0, 0.0, 1.0, 0, 0
        )
    edges = np.concatenate([own for _, own in pairs])
    corner = np.floor(edges.reshape(-1, 2).min(axis=0))
    edges -= np.tile(corner, 2)
    starts = np.cumsum([0, *(len(own) for _, own in pairs)])
    firsts = np.concatenate([np.arange(*span, _EDGES_A_RUN) for span in zip(starts, starts[1:])])
    runs = np.zeros(len(firsts), _RUN)
    _set_boxes(runs, edges, firsts)
    _set_boxes(shapes, edges, starts[:-1])
    runs["first"], runs["stop"] = firsts, np.append(firsts[1:], len(edges))
    shapes["first"], shapes["stop"] = (firsts.searchsorted(s) for s in (starts[:-1], starts[1:]))
    for field in "base_m", "top_m", "opacity", "is_area":
        shapes[field] = [getattr(screen, field) for screen, _ in pairs]
    return ScreenIndex(shapes, runs, edges, *_squares_of(shapes, *corner.tolist()))


def _set_boxes(boxes: NDArray, edges: NDArray[np.float64], firsts: NDArray) -> None:
    ends = edges.reshape(-1, 2, 2)
    boxes["top"], boxes["left"] = np.minimum.reduceat(ends.min(axis=1), firsts).T
    boxes["bottom"], boxes["right"] = np.maximum.reduceat(ends.max(axis=1), firsts).T


def _squares_of(
    shapes: NDArray, top: float, left: float
) -> tuple[NDArray[np.int32], float, float, float, int, int]:
    boxes = np.column_stack([shapes[name] for name, _ in _BOX])
    extent = boxes[:, 2:].max(axis=0) + 1
    # About one screen to a square.
    side = max(math.sqrt(extent.prod() / len(shapes)), _LEAST_SIDE)
    while True:
        spans = (boxes // side).astype(np.int64)
        sizes = spans[:, 2:] - spans[:, :2] + 1
        counts = sizes.prod(axis=1)
        if counts.sum() <= _MOST_ENTRIES + 4 * len(shapes):
            break
        side *= 2
    rows, cols = (extent // side + 1).astype(int).tolist()
    owners = np.repeat(np.arange(len(shapes)), counts)
    down, right = np.divmod(
        np.arange(len(owners)) - (counts.cumsum() - counts)[owners], sizes[owners, 1]
    )
    squares = (spans[owners, 0] + down) * cols + spans[owners, 1] + right
    order = np.argsort(squares, kind="stable")
    starts = squares[order].searchsorted(np.arange(rows * cols + 1)) + rows * cols + 1
    return np.append(starts, owners[order]).astype(np.int32), top, left, float(side), rows, cols


NO_SCREENS = Screens()
