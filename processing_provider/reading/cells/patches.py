"""Sets of cells that cost what they hold, not what their bounding box does."""

from __future__ import annotations

from typing import Iterator, NamedTuple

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
    for _ in range(steps):
        padded = np.pad(mask, 1)
        wide = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
        mask = wide[:-2] | wide[1:-1] | wide[2:]
    return mask
