"""Where a raster's cells lie on the map."""

from __future__ import annotations

from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsRectangle
from qgis.PyQt.QtGui import QTransform

from ...core.domain.window import Window


class CellSize(NamedTuple):
    """`up_deg` is the azimuth of the grid's top, clockwise from the CRS's grid north."""

    width_m: float
    height_m: float
    up_deg: float


class Grid:
    """A raster's cells as core wants them: seen from above, with the first row at the top.

    A file stored south-up or east to west is flipped to get there; a rotated one stays rotated.
    All rows, columns and windows are those of the flipped grid, unless called `stored`.
    """

    def __init__(
        self, stored: Sequence[float], shape: tuple[int, int], crs: QgsCoordinateReferenceSystem
    ) -> None:
        self.crs = crs
        self.window = Window.of_shape(shape)
        self._stored = tuple(stored)
        _, x_per_col, x_per_row, _, y_per_col, y_per_row = stored
        is_mirrored = x_per_col * y_per_row > x_per_row * y_per_col
        self._row_step = -1 if y_per_row > 0 else 1
        self._col_step = -self._row_step if is_mirrored else self._row_step
        first_row = shape[0] if self._row_step < 0 else 0
        first_col = shape[1] if self._col_step < 0 else 0
        self.transform = _moved(stored, first_row, first_col, self._row_step, self._col_step)

    @property
    def is_rotated(self) -> bool:
        return self.transform[2] != 0 or self.transform[4] != 0

    def to_map(self, row: Any, col: Any) -> tuple[Any, Any]:
        """The x and y of positions in cells, where cell r spans r to r + 1."""
        return _applied(self.transform, row, col)

    def to_cells(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The row and column, with their fractions, of positions on the map."""
        return self._steps(x - self.transform[0], y - self.transform[3])

    def cells_to_map(self) -> QTransform:
        """`to_map` for geometries whose x is the column and whose y is the row."""
        left, x_per_col, x_per_row, top, y_per_col, y_per_row = self.transform
        return QTransform(x_per_col, y_per_col, x_per_row, y_per_row, left, top)

    def map_to_cells(self) -> QTransform:
        """The inverse, which Qt refuses to work out for cells as small as an arc-second."""
        per_x, per_y, origin = self._steps(1, 0), self._steps(0, 1), self.to_cells(0, 0)
        return QTransform(*per_x[::-1], *per_y[::-1], *origin[::-1])

    def extent(self, window: Window) -> QgsRectangle:
        """The bounding box of a window on the map."""
        return self.outline(window).boundingBox()

    def outline(self, window: Window) -> QgsGeometry:
        outline = QgsGeometry.fromRect(rectangle_of(window))
        outline.transform(self.cells_to_map())
        return outline

    def transform_of(self, window: Window, stride: float = 1) -> tuple[float, ...]:
        """The GDAL geotransform of a window, for cells `stride` times as large."""
        return _moved(self.transform, window.top, window.left, stride, stride)

    def stored_window(self, window: Window) -> Window:
        top, left, bottom, right = window
        if self._row_step < 0:
            top, bottom = self.window.bottom - bottom, self.window.bottom - top
        if self._col_step < 0:
            left, right = self.window.right - right, self.window.right - left
        return Window(top, left, bottom, right)

    def stored_transform_of(self, window: Window) -> tuple[float, ...]:
        stored = self.stored_window(window)
        return _moved(self._stored, stored.top, stored.left, 1, 1)

    def flipped(self, values: NDArray) -> NDArray:
        """A view of stored cells in this grid's order, or the other way round."""
        return values[:: self._row_step, :: self._col_step]

    def _steps(self, along_x: Any, along_y: Any) -> tuple[Any, Any]:
        """The rows and columns that a move on the map crosses."""
        _, x_per_col, x_per_row, _, y_per_col, y_per_row = self.transform
        determinant = x_per_col * y_per_row - x_per_row * y_per_col
        return (
            (x_per_col * along_y - y_per_col * along_x) / determinant,
            (y_per_row * along_x - x_per_row * along_y) / determinant,
        )


def rectangle_of(window: Window) -> QgsRectangle:
    """The window as a rectangle whose x is the column and whose y is the row."""
    return QgsRectangle(window.left, window.top, window.right, window.bottom)


def window_touching(box: QgsRectangle) -> Window:
    """The cells that a rectangle in columns and rows reaches into; at least one."""
    # An edge that is on a cell's side but for rounding takes no further cell.
    top, left = (int(np.floor(round(edge, 4))) for edge in (box.yMinimum(), box.xMinimum()))
    bottom, right = (int(np.ceil(round(edge, 4))) for edge in (box.yMaximum(), box.xMaximum()))
    return Window(top, left, max(bottom, top + 1), max(right, left + 1))


def _applied(transform: Sequence[float], row: Any, col: Any) -> tuple[Any, Any]:
    left, x_per_col, x_per_row, top, y_per_col, y_per_row = transform
    return left + col * x_per_col + row * x_per_row, top + col * y_per_col + row * y_per_row


def _moved(
    transform: Sequence[float], row: int, col: int, row_step: float, col_step: float
) -> tuple[float, ...]:
    """The geotransform that starts at a cell's corner and takes steps of so many cells."""
    _, x_per_col, x_per_row, _, y_per_col, y_per_row = transform
    x, y = _applied(transform, row, col)
    return (
        x,
        x_per_col * col_step,
        x_per_row * row_step,
        y,
        y_per_col * col_step,
        y_per_row * row_step,
    )
