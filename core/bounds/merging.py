"""Counts as one the targets that the same crisp all-round sensors detect."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import kernel
from .demand_points import DemandPoints
from .sightings import Sightings

_DROPPED = -1


def merge_targets(
    demand_points: DemandPoints, tables: Sequence[Sightings]
) -> tuple[DemandPoints, list[Sightings]]:
    """Each site marks its targets with 64 random bits. The tables given are overwritten."""
    generator = np.random.default_rng(0)
    # With crisp sensors, the demand tells how many detections a target still lacks.
    marks = (demand_points.demands.round() * (demand_points.values > 0)).astype(np.uint64)
    for table in tables:
        _mark(table, generator.integers(0, 2**64, len(table.starts), np.uint64), marks)
    firsts, groups = equal_marks(marks)
    numbers = np.full(len(marks), _DROPPED)
    numbers[firsts] = np.arange(len(firsts))
    merged = [
        table._replace(targets=table.targets[: _renumber(table, numbers)]) for table in tables
    ]
    return demand_points.merged(firsts, groups), merged


def equal_marks(marks: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first of each group, in their order, and the group of each."""
    _, firsts, groups = np.unique(marks, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[groups]


@kernel
def _mark(table: Sightings, site_marks: NDArray[np.uint64], marks: NDArray[np.uint64]) -> None:
    for site in range(len(table.starts) - 1):
        for entry in range(table.starts[site], table.starts[site + 1]):
            marks[table.targets[entry]] += site_marks[site]


@kernel
def _renumber(table: Sightings, numbers: NDArray[np.int64]) -> int:
    """Returns the number of sightings that are kept."""
    first = kept = 0
    for site in range(1, len(table.starts)):
        for entry in range(first, table.starts[site]):
            if numbers[table.targets[entry]] != _DROPPED:
                table.targets[kept] = numbers[table.targets[entry]]
                kept += 1
        first, table.starts[site] = table.starts[site], kept
    return kept
