"""The marginal gain of every candidate at once, kept up to date as sensors come and go.

That is possible where sensors have no aim to find, and pays where sites are few.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import inner_kernel, kernel
from ...search.layout import Layout
from ...search.scoring import CoverageState, toggle
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import BINS, CERTAIN, REQUIRED, VisibilityMatrix, pass_mark

# Past these, a look at every candidate costs more than the moves that it saves.
_MOST_CANDIDATES, _MOST_BYTES = 4000, 64 * 2**20
_FULL = 255
# A change under this share of a target's weight is left out until the table is next refilled.
_SLIGHT = 2e-3


class Columns(NamedTuple):
    """The visibility matrix by target.

    Candidates are numbered by the row of their site, so those that see one target lie in a band.
    A band is stored whole, zeros and all, which lets the processor add it in vectors.
    """

    sites: NDArray[np.int64]  # by candidate
    types: NDArray[np.int64]
    firsts: NDArray[np.uint64]  # by target: the first candidate of its band
    starts: NDArray[np.uint64]  # by target: where its band lies in `chances`
    chances: NDArray[np.uint8]

    @classmethod
    def of(cls, problem: Problem, subproblem: Subproblem) -> Columns | None:
        """None where a table cannot be kept, or would not pay."""
        matrix, sensor_types = subproblem.matrix, problem.catalogue.kinds
        has_rules = problem.links is not None or problem.model.min_crossing_deg is not None
        if problem.catalogue.has_aims or has_rules or matrix.row_sizes.size > _MOST_CANDIDATES:
            return None
        sites = np.repeat(np.argsort(subproblem.sites["row"], kind="stable"), len(sensor_types))
        type_ids = np.tile(np.arange(len(sensor_types)), len(subproblem.sites))
        firsts, stops = np.zeros((2, len(subproblem.targets.weights)), np.uint64)
        _find_bands(matrix, sites, type_ids, firsts, stops)
        starts = np.append(np.uint64(0), np.cumsum(stops - firsts))
        if starts[-1] > _MOST_BYTES:
            return None
        columns = cls(sites, type_ids, firsts, starts, np.zeros(starts[-1], np.uint8))
        _fill_bands(matrix, columns)
        return columns

    @property
    def mean_band(self) -> float:
        return len(self.chances) / max(len(self.firsts), 1)


class GainTable(NamedTuple):
    columns: Columns
    gains: NDArray[np.float32]  # by candidate
    weights_before: NDArray[np.float32]  # scratch for one row

    @classmethod
    def over(cls, columns: Columns, matrix: VisibilityMatrix) -> GainTable:
        gains = np.zeros(len(columns.sites), np.float32)
        return cls(columns, gains, np.empty(matrix.row_sizes.max(), np.float32))


@inner_kernel
def refill(table: GainTable, state: CoverageState) -> None:
    for candidate in range(len(table.gains)):
        table.gains[candidate] = 0.0
    for target in range(len(state.residual_weights)):
        _add_column(table, np.uint32(target), state.residual_weights[target])


@inner_kernel
def toggle_in_table(
    table: GainTable,
    matrix: VisibilityMatrix,
    state: CoverageState,
    poses: Layout,
    sensor: int,
    on: bool,
) -> float:
    """As `toggle`, and the table follows."""
    starts = matrix.bin_starts[poses[sensor]["site"], poses[sensor]["type"]]
    row = matrix.entries[starts[0] : starts[BINS]]
    for index in range(len(row)):
        table.weights_before[index] = state.residual_weights[row[index]["target"]]
    gain = toggle(matrix, state, poses, sensor, on)
    for index in range(len(row)):
        target = row[index]["target"]
        change = state.residual_weights[target] - table.weights_before[index]
        if abs(change) > _SLIGHT * state.weights[target]:
            _add_column(table, target, change)
    return gain


@inner_kernel
def _add_column(table: GainTable, target: np.uint32, worth: np.float32) -> None:
    columns, per_chance = table.columns, worth * np.float32(1 / _FULL)
    first, start = columns.firsts[target], columns.starts[target]
    for step in range(columns.starts[target + np.uint32(1)] - start):
        table.gains[first + step] += per_chance * np.float32(columns.chances[start + step])


@kernel
def _find_bands(
    matrix: VisibilityMatrix, sites: NDArray, type_ids: NDArray, firsts: NDArray, stops: NDArray
) -> None:
    for candidate in range(len(sites)):
        starts = matrix.bin_starts[sites[candidate], type_ids[candidate]]
        for index in range(starts[0], starts[BINS]):
            target = matrix.entries[index]["target"]
            if stops[target] == 0:
                firsts[target] = candidate
            stops[target] = candidate + 1


@kernel
def _fill_bands(matrix: VisibilityMatrix, columns: Columns) -> None:
    for candidate in range(len(columns.sites)):
        starts = matrix.bin_starts[columns.sites[candidate], columns.types[candidate]]
        for index in range(starts[0], starts[BINS]):
            entry = matrix.entries[index]
            start, first = columns.starts[entry["target"]], columns.firsts[entry["target"]]
            chance = entry["probability"] / CERTAIN
            chance = pass_mark(matrix, chance) if index >= starts[REQUIRED] else chance
            columns.chances[start + np.uint64(candidate) - first] = int(chance * _FULL + 0.5)
