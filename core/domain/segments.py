"""The nearest point on any of some lines. Places are complex: metres south, plus i × east."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

# Lines are cut into about so many pieces, and those with the nearest middles are measured.
_PIECES, _SHORTEST_M, _MEASURED = 20_000, 0.5, 6


class Feet(NamedTuple):
    """For each of some places: the nearest piece, the share of the way along it, and that point."""

    pieces: NDArray
    shares: NDArray
    places: NDArray


class Segments:
    """`owners` has, for each piece, the index of its line. A line of one place is a point."""

    def __init__(self, starts: NDArray, ends: NDArray, owners: NDArray[np.intp]) -> None:
        from scipy.spatial import cKDTree

        self.starts, self.ends, self.owners = starts, ends, owners
        self.lengths_m = abs(ends - starts)
        self.tree = cKDTree(as_pairs((starts + ends) / 2))

    @classmethod
    def along(cls, lines: Sequence[NDArray[np.complex128]]) -> Segments:
        lines = [line if len(line) > 1 else np.repeat(line, 2) for line in lines]
        starts = np.concatenate([line[:-1] for line in lines])
        spans = np.concatenate([np.diff(line) for line in lines])
        owners = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
        longest_m = max(abs(spans).sum() / _PIECES, _SHORTEST_M)
        counts = np.ceil(abs(spans) / longest_m).clip(1).astype(int)
        whole = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(whole)) - (counts.cumsum() - counts)[whole]
        ends = (starts[whole] + spans[whole] * (place + step) / counts[whole] for step in (0, 1))
        return cls(next(ends), next(ends), owners[whole])

    def nearest(self, places: NDArray[np.complex128]) -> Feet:
        count = min(_MEASURED, len(self.starts))
        near = self.tree.query(as_pairs(places), count)[1].reshape(len(places), count)
        feet = self.feet(places[:, None], near)
        best = np.arange(len(places)), abs(feet.places - places[:, None]).argmin(axis=1)
        return Feet(*(each[best] for each in feet))

    def feet(self, places: NDArray[np.complex128], pieces: NDArray[np.intp]) -> Feet:
        starts, spans = self.starts[pieces], self.ends[pieces] - self.starts[pieces]
        along_m2 = ((places - starts) * spans.conj()).real
        shares = (along_m2 / (self.lengths_m[pieces] ** 2).clip(1e-30)).clip(0, 1)
        return Feet(pieces, shares, starts + shares * spans)

    def cut_at(self, feet: Feet) -> Segments:
        count = len(self.starts)
        pieces = np.concatenate([np.arange(count), feet.pieces, np.arange(count)])
        order = np.lexsort((np.r_[np.zeros(count), feet.shares, np.ones(count)], pieces))
        places, pieces = np.r_[self.starts, feet.places, self.ends][order], pieces[order]
        is_kept = pieces[:-1] == pieces[1:]
        return Segments(places[:-1][is_kept], places[1:][is_kept], self.owners[pieces[1:][is_kept]])


def as_pairs(places: NDArray[np.complex128]) -> NDArray[np.float64]:
    return np.column_stack([places.real, places.imag])
