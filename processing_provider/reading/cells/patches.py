"""Sets of cells that cost what they hold, not what their bounding box does."""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ....core.domain.window import Window
from ...geo.grid import rectangle_of, window_touching

# Small enough to follow a line, and large enough for the cost of a call to GDAL not to show.
PATCH_SIDE = 256


class Patch(NamedTuple):
    """The true cells of `mask`, which lies on `window`."""

    window: Window
    mask: NDArray[np.bool_]

    def part_in(self, window: Window) -> tuple[tuple[slice, slice], NDArray[np.bool_]]:
        """Where it overlaps `window`, as an index of that window's arrays, and its mask there."""
        shared = self.window.intersection(window)
        return shared.relative_to(window).slices, self.mask[shared.relative_to(self.window).slices]

    def trimmed(self) -> list[Patch]:
        """On the smallest window that holds its cells, or nothing if it has none."""
        rows, cols = (np.flatnonzero(self.mask.any(axis=axis)) for axis in (1, 0))
        if not len(rows):
            return []
        window = Window.around(rows + self.window.top, cols + self.window.left)
        return [Patch(window, self.part_in(window)[1].copy())]


def windows_along(shape: QgsGeometry, within: Window, margin: int = 0) -> Iterator[Window]:
    """Windows that do not overlap, and hold all of `within` that is `margin` cells from a shape.

    The shape's x is the column, and its y the row.
    """
    # A line on the side of a cell takes the cell beyond.
    box = window_touching(shape.boundingBox()).padded(margin + 1, margin + 1).intersection(within)
    if max(box.shape) <= PATCH_SIDE or not box.cell_count:
        yield from box.squares(PATCH_SIDE)
        return
    engine = QgsGeometry.createGeometryEngine(shape.constGet())
    engine.prepareGeometry()
    waiting = [box]
    while waiting:
        window = waiting.pop()
        around = QgsGeometry.fromRect(rectangle_of(window.padded(margin + 1, margin + 1)))
        if not engine.intersects(around.constGet()):
            continue
        patches = -(-max(window.shape) // PATCH_SIDE)
        if patches == 1:
            yield window
        else:
            waiting += window.squares(-(-patches // 2) * PATCH_SIDE)


def grown(mask: NDArray[np.bool_], steps: int = 1) -> NDArray[np.bool_]:
    """With the eight neighbours of each cell, `steps` times over."""
    from scipy import ndimage

    return ndimage.maximum_filter(mask, 2 * steps + 1, mode="constant")


def cells_of(patches: Sequence[Patch]) -> NDArray[np.int64]:
    """Their rows, and their columns."""
    found = (np.argwhere(each.mask) + each.window[:2] for each in patches)
    return np.concatenate([np.empty((0, 2), np.int64), *found]).T


def patches_at(rows: NDArray, cols: NDArray) -> Iterator[tuple[Window, NDArray[np.intp]]]:
    """Small windows that hold those cells, each with the indices of its own."""
    squares = np.stack([rows // PATCH_SIDE, cols // PATCH_SIDE])
    order = np.lexsort(squares)
    firsts = np.flatnonzero(np.diff(squares[:, order]).any(axis=0)) + 1
    for indices in np.split(order, firsts) if len(order) else ():
        yield Window.around(rows[indices], cols[indices]), indices


def patches_of(rows: NDArray, cols: NDArray) -> list[Patch]:
    patches = []
    for window, indices in patches_at(rows, cols):
        patches.append(Patch(window, np.zeros(window.shape, bool)))
        patches[-1].mask[rows[indices] - window.top, cols[indices] - window.left] = True
    return patches
