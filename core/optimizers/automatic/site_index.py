"""Finds a site near a position, among the sites of a subproblem."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.bisection import first_at_least
from ...runtime.jit import inner_kernel, kernel


class SiteGrid(NamedTuple):
    """Blocks of `stride` cells a side along a Z-order curve, on which most neighbours are near."""

    stride: int
    z_codes: NDArray[np.int64]
    z_order: NDArray[np.intp]

    @classmethod
    def of(cls, sites: NDArray, stride: int) -> SiteGrid:
        codes = np.empty(len(sites), np.int64)
        _encode_sites(sites, stride, codes)
        order = np.argsort(codes, kind="stable")
        return cls(stride, codes[order], order)


@inner_kernel
def site_near(index: SiteGrid, site: np.void, down: float, right: float, draw: float) -> int:
    """A site in the block that an offset in cells leads to, or else in one beside it."""
    row = max(math.floor(site["row"] + down + 0.5), 0)
    col = max(math.floor(site["col"] + right + 0.5), 0)
    code, count = _z_code(row // index.stride, col // index.stride), len(index.z_codes)
    first = stop = first_at_least(index.z_codes, 0, count, code)
    while stop < count and index.z_codes[stop] == code:
        stop += 1
    if first == stop:
        first, stop = max(first - 1, 0), min(stop + 1, count)
    return index.z_order[first + int(np.float64(draw) * (stop - first))]


@inner_kernel
def _z_code(row: int, col: int) -> int:
    return _spaced_bits(row) << 1 | _spaced_bits(col)


@inner_kernel
def _spaced_bits(bits: int) -> int:
    """The bits of a number under 2³¹, with a zero after each."""
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFF
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FF
    bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F
    bits = (bits | bits << 2) & 0x3333333333333333
    return (bits | bits << 1) & 0x5555555555555555


@kernel
def _encode_sites(sites: NDArray, stride: int, codes: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        codes[index] = _z_code(sites[index]["row"] // stride, sites[index]["col"] // stride)
