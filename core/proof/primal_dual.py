"""Solves the covering program in fractions, roughly, and from a warm start.

This is the primal-dual hybrid gradient method, with Halpern's anchor and restarts (Lu and Yang
2024, arXiv:2407.16144). HiGHS takes seconds on thousands of rows, starts afresh on each call and
cannot be cancelled. Rough prices will do, as any prices give a true bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..runtime.jit import kernel
from .allowance import Allowance
from .program import Program
from .viewer import CALL_WORK

_STEPS = 60
# A rule's price for one sensor comes to about this share of all that a sensor covers.
_RULE_SHARE = 0.3
# No rule is worth more than all the coverage, many times over.
_HIGHEST_PRICE = 1e4
_EPOCH_WORK, _ROW_WORK, _ENTRY_WORK = 200_000, 3, 1.3


class Solution(NamedTuple):
    """`prices` are those of the program's rows, and then of its rules."""

    amounts: NDArray[np.float64]
    prices: NDArray[np.float64]


class _Saddle(NamedTuple):
    """Amounts raise, and prices lower, prices · (matrix @ amounts - wanted)."""

    starts: NDArray[np.int32]
    rows: NDArray[np.uint32]
    entries: NDArray[np.float32]
    wanted: NDArray[np.float64]
    highest: Solution
    steps: Solution


def solve(
    program: Program, start: Solution, tolerance: float, most_epochs: int, allowance: Allowance
) -> tuple[Solution, float]:
    """Also returns about how many points the amounts cover."""
    matrix = sparse.vstack([program.shares, -program.rules], "csc")
    wanted, rows = np.r_[np.ones(len(program.values)), -program.caps], len(program.values)
    highest = Solution(
        program.most, np.r_[program.values, np.full(len(program.caps), _HIGHEST_PRICE)]
    )
    plain_steps, entries = _step_sizes(program, matrix), matrix.data.astype(np.float32)
    step_work = _ENTRY_WORK * matrix.nnz + _ROW_WORK * sum(matrix.shape)
    steps_per_call = int(np.clip(CALL_WORK // step_work, 1, _STEPS)) if step_work else _STEPS

    solution, balance, covered = start, 1.0, 0.0
    for _ in range(most_epochs):
        steps = Solution(plain_steps.amounts / balance, plain_steps.prices * balance)
        saddle = _Saddle(
            matrix.indptr, matrix.indices.view(np.uint32), entries, wanted, highest, steps
        )
        anchor, point, solution = solution, _copy(solution), _copy(solution)
        for first in range(0, _STEPS, steps_per_call):
            stop = min(first + steps_per_call, _STEPS)
            _iterate(saddle, anchor, point, solution, first, stop)
            allowance.spend((stop - first) * step_work)
        allowance.spend(_EPOCH_WORK)

        lacking = (wanted - matrix @ solution.amounts).clip(0)
        covered = (program.values * (1 - lacking[:rows])).sum()
        covered -= (solution.prices[rows:] * lacking[rows:]).sum()
        # Each column counts once, as the caller tunes the prices of the rules.
        profits = (matrix.T @ solution.prices).clip(0) * np.maximum(solution.amounts, 1)
        ceiling = program.values.sum() - (solution.prices * wanted).sum() + profits.sum()
        is_settled = ceiling - covered < tolerance and lacking[rows:].max() < 0.02
        if is_settled or allowance.is_spent():
            break
        moved = [
            np.sqrt(((new - old) ** 2 / step).sum())
            for new, old, step in zip(solution, anchor, plain_steps)
        ]
        if min(moved) > 0:
            balance = float(np.clip(np.sqrt(balance * moved[1] / moved[0]), 1e-2, 1e2))
    return solution, float(covered)


def _step_sizes(program: Program, matrix: sparse.csc_matrix) -> Solution:
    """Pock and Chambolle's (2011), with each row weighed by the price that it may come to."""
    sizes, rules = abs(matrix), abs(program.rules)
    typical = (
        _RULE_SHARE * (program.shares.T @ program.values).sum() / max(matrix.shape[1], 1) + 1e-9
    )
    per_sensor = np.asarray(rules.sum(axis=1)).ravel() / np.maximum(rules.getnnz(axis=1), 1)
    weights = np.r_[program.values, typical / np.where(per_sensor > 0, per_sensor, 1)]
    row_sums = sizes @ np.ones(matrix.shape[1])
    return Solution(1 / (sizes.T @ weights + 1e-9), weights / np.where(row_sums > 0, row_sums, 1))


def _copy(solution: Solution) -> Solution:
    return Solution(solution.amounts.copy(), solution.prices.copy())


@kernel
def _iterate(
    saddle: _Saddle, anchor: Solution, point: Solution, image: Solution, first: int, stop: int
) -> None:
    """Each step finds the `image` of the `point`, reflects the point in it, and pulls it back."""
    starts, rows, entries, wanted, highest, steps = saddle
    for step in range(first, stop):
        pull, lacking = 1.0 / (step + 2), image.prices
        for row in range(len(wanted)):
            lacking[row] = wanted[row]
        for column in range(len(point.amounts)):
            amount, profit = point.amounts[column], 0.0
            for entry in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
                profit += entries[entry] * point.prices[rows[entry]]
            new = min(max(amount + steps.amounts[column] * profit, 0.0), highest.amounts[column])
            image.amounts[column], reflected = new, 2 * new - amount
            point.amounts[column] = reflected + pull * (anchor.amounts[column] - reflected)
            if reflected != 0:
                for entry in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
                    lacking[rows[entry]] -= entries[entry] * reflected
        for row in range(len(wanted)):
            price = point.prices[row]
            new = min(max(price + steps.prices[row] * lacking[row], 0.0), highest.prices[row])
            image.prices[row], reflected = new, 2 * new - price
            point.prices[row] = reflected + pull * (anchor.prices[row] - reflected)
