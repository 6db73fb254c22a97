"""Rectangles of raster cells."""

from __future__ import annotations

from typing import Iterator, NamedTuple

from numpy.typing import NDArray

# Far beyond any real job, and small enough for the kernels' whole-number arithmetic.
LONGEST_M = 1e9


class Window(NamedTuple):
    """Rows `top` to `bottom` and columns `left` to `right`, both half-open."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of_shape(cls, shape: tuple[int, ...]) -> Window:
        return cls(0, 0, shape[0], shape[1])

    @classmethod
    def of_cell(cls, row: int, col: int) -> Window:
        return cls(row, col, row + 1, col + 1)

    @classmethod
    def around(cls, rows: NDArray, cols: NDArray) -> Window:
        """The smallest window that holds the cells."""
        return cls(int(rows.min()), int(cols.min()), int(rows.max()) + 1, int(cols.max()) + 1)

    @property
    def shape(self) -> tuple[int, int]:
        return max(self.bottom - self.top, 0), max(self.right - self.left, 0)

    @property
    def cell_count(self) -> int:
        rows, cols = self.shape
        return rows * cols

    @property
    def slices(self) -> tuple[slice, slice]:
        rows, cols = self.shape
        return slice(self.top, self.top + rows), slice(self.left, self.left + cols)

    def holds(self, row: int, col: int) -> bool:
        return self.top <= row < self.bottom and self.left <= col < self.right

    def holds_each(self, rows: NDArray, cols: NDArray) -> NDArray:
        return (self.top <= rows) & (rows < self.bottom) & (self.left <= cols) & (cols < self.right)

    def overlaps(self, windows: NDArray) -> NDArray:
        """How many cells it shares with each row of `windows`."""
        sides = windows[:, 2:].clip(max=self[2:]) - windows[:, :2].clip(min=self[:2])
        return sides.clip(0).prod(axis=1, dtype="int64")

    def padded(self, rows: int, cols: int) -> Window:
        return Window(self.top - rows, self.left - cols, self.bottom + rows, self.right + cols)

    def intersection(self, other: Window) -> Window:
        return Window(
            max(self.top, other.top),
            max(self.left, other.left),
            min(self.bottom, other.bottom),
            min(self.right, other.right),
        )

    def union(self, other: Window) -> Window:
        """The smallest window that holds both."""
        return Window(
            min(self.top, other.top),
            min(self.left, other.left),
            max(self.bottom, other.bottom),
            max(self.right, other.right),
        )

    def squares(self, side: int) -> Iterator[Window]:
        """The window cut into squares, row by row; those at the far edges are cut short."""
        for top in range(self.top, self.bottom, side):
            for left in range(self.left, self.right, side):
                yield Window(top, left, top + side, left + side).intersection(self)

    def aligned_squares(self, side: int) -> Iterator[Window]:
        """The whole squares that it reaches into, of a lattice that starts at row and column 0."""
        for top in range(self.top // side * side, self.bottom, side):
            for left in range(self.left // side * side, self.right, side):
                yield Window(top, left, top + side, left + side)

    def relative_to(self, outer: Window) -> Window:
        """The same cells, counted from the top left cell of `outer`."""
        return Window(
            self.top - outer.top,
            self.left - outer.left,
            self.bottom - outer.top,
            self.right - outer.left,
        )
