"""Solves the covering program in fractions, roughly, and from a warm start.

This is the primal-dual hybrid gradient method, with Halpern's anchor and restarts. HiGHS takes
seconds on thousands of rows, starts afresh on each call and cannot be cancelled. Rough prices
will do, as any prices give a true bound.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..runtime.jit import kernel
from .program import Program
from .viewer import CALL_WORK
from .work_limit import WorkLimit

_STEPS, _MOST_EPOCHS = 60, 8
# By which a solution may break a rule, in sensors.
_MOST_EXCESS = 0.01
# A rule's price for one sensor comes to about this share of all that a sensor covers.
_RULE_SHARE = 0.3
# No rule is worth more than all the coverage, many times over.
_HIGHEST_PRICE = 1e4
_EPOCH_WORK, _ROW_WORK, _ENTRY_WORK = 300_000, 3, 1.3


class Solution(NamedTuple):
    """`prices` are those of the program's rows, and then of its rules."""

    amounts: NDArray[np.float64]
    prices: NDArray[np.float64]

    def split_prices(self, program: Program) -> tuple[NDArray, NDArray]:
        return self.prices[: len(program.values)], self.prices[len(program.values) :]

    def profits(self, program: Program) -> NDArray[np.float64]:
        """Of one more on each column."""
        row_prices, rule_prices = self.split_prices(program)
        return program.shares.T @ row_prices - program.rules.T @ rule_prices


class _Saddle(NamedTuple):
    """Amounts raise, and prices lower, prices · (matrix @ amounts - wanted)."""

    starts: NDArray[np.int32]
    rows: NDArray[np.uint32]
    entries: NDArray[np.float32]
    wanted: NDArray[np.float64]
    highest: Solution
    steps: Solution


def solve(
    program: Program, start: Solution, tolerance: float, work_limit: WorkLimit
) -> tuple[Solution, float]:
    """Also returns about how many points the amounts add, which is to be within `tolerance`."""
    matrix = sparse.vstack([program.shares, -program.rules], "csc")
    entries = matrix.indptr, matrix.indices.view(np.uint32), matrix.data.astype(np.float32)
    wanted = np.r_[np.ones(len(program.values)), -program.caps]
    highest_prices = np.r_[program.values, np.full(len(program.caps), _HIGHEST_PRICE)]
    plain_steps = _step_sizes(program, matrix, start)
    saddle = _Saddle(*entries, wanted, Solution(program.most, highest_prices), plain_steps)

    solution, balance = start, 1.0
    for _ in range(_MOST_EPOCHS):
        steps = Solution(plain_steps.amounts / balance, plain_steps.prices * balance)
        anchor, solution = solution, _epoch(saddle._replace(steps=steps), solution, work_limit)
        gain, gap = _appraise(program, solution)
        if gap < tolerance or work_limit.is_spent():
            break
        # The side that has further to go gets the longer steps.
        amounts_moved, prices_moved = (
            np.sqrt(((new - old) ** 2 / step).sum())
            for new, old, step in zip(solution, anchor, plain_steps)
        )
        if amounts_moved > 0 and prices_moved > 0:
            balance = float(np.clip(np.sqrt(balance * prices_moved / amounts_moved), 1e-2, 1e2))
    return solution, gain


def _epoch(saddle: _Saddle, anchor: Solution, work_limit: WorkLimit) -> Solution:
    lines = len(anchor.amounts) + len(anchor.prices)
    step_work = _ENTRY_WORK * len(saddle.entries) + _ROW_WORK * lines
    steps_per_call, point, image = math.ceil(CALL_WORK / step_work), _copy(anchor), _copy(anchor)
    for first in range(0, _STEPS, steps_per_call):
        stop = min(first + steps_per_call, _STEPS)
        _iterate(saddle, anchor, point, image, first, stop)
        work_limit.spend(_EPOCH_WORK + (stop - first) * step_work)
    return image


def _appraise(program: Program, solution: Solution) -> tuple[float, float]:
    """The points that the amounts add, and how many more the prices leave room for."""
    amounts, (row_prices, rule_prices) = solution.amounts, solution.split_prices(program)
    excess = (program.rules @ amounts - program.caps).clip(0)
    gain = (program.values * (program.shares @ amounts).clip(max=1)).sum()
    gain -= (rule_prices * excess).sum()
    if (excess > _MOST_EXCESS * _per_sensor(program)).any():
        return float(gain), math.inf
    # An idle column counts once, as the price of the first rule is tuned afterwards.
    made = (solution.profits(program).clip(0) * amounts.clip(1)).sum()
    ceiling = (program.values - row_prices).sum() + (rule_prices * program.caps).sum() + made
    return float(gain), float(ceiling - gain)


def _step_sizes(program: Program, matrix: sparse.csc_matrix, start: Solution) -> Solution:
    """Diagonal preconditioning, with each row weighed by the price that it may come to."""
    sizes, width = abs(matrix), matrix.shape[1]
    typical = _RULE_SHARE * (program.shares.T @ program.values).sum() / max(width, 1) + 1e-9
    rule_weights = np.maximum(typical / _per_sensor(program), start.split_prices(program)[1] / 2)
    weights, row_sums = np.r_[program.values, rule_weights], sizes @ np.ones(width)
    return Solution(1 / (sizes.T @ weights + 1e-9), weights / np.where(row_sums > 0, row_sums, 1))


def _per_sensor(program: Program) -> NDArray[np.float64]:
    """The mean size of each rule's entries."""
    rules, count = program.rules, len(program.caps)
    sums = np.bincount(rules.indices, np.abs(rules.data), count)
    return np.where(sums > 0, sums / np.bincount(rules.indices, minlength=count).clip(1), 1.0)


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
