"""The cheapest cover of all that crisp all-round sensors can see: a set cover, solved exactly.

Most targets and sites decide nothing. What is left without them is small enough for HiGHS.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

from ...bounds.candidates import CandidateList
from ...domain.problem import Problem
from ...runtime.monitor import Monitor, checkpoint
from ...search.constraints.registry import is_allowed
from ...search.layout import Layout, new_layout
from ..cost_grid import CostGrid

_MOST_CANDIDATES, _MOST_CELLS = 5000, 2e8
# HiGHS cannot be cancelled, so it gets only what it solves in seconds. Nodes, unlike seconds,
# end alike on every machine.
_MOST_ENTRIES, _MOST_NODES = 150_000, 300


class Cover(NamedTuple):
    layout: Layout
    is_proved: bool


def is_set_cover(problem: Problem) -> bool:
    """`milp` came with SciPy 1.9."""
    model, has_rules = problem.model, problem.links or problem.filming or problem.min_spacing_m
    return (
        hasattr(optimize, "milp")
        and model.crisp
        and model.redundancy == 1
        and not (has_rules or problem.catalogue.has_aims)
        and len(problem.sites) * len(problem.catalogue) <= _MOST_CANDIDATES
    )


def least_cover(candidates: CandidateList, monitor: Monitor) -> Cover | None:
    """None if it is too large, or if the cheapest cover breaks a limit of the goal."""
    points, records = candidates.demand_points, candidates.records
    if not 0 < len(points) * len(records) <= _MOST_CELLS:
        return None
    problem, sees = points.problem, np.zeros((len(points), len(records)), bool)
    for index in range(len(records)):
        sees[candidates.column(index, 0, 0).footprint.cells, index] = True
    # Each pays its site's fee. That is exact unless the best cover puts two types on one site.
    is_money = CostGrid(problem).is_money
    costs = records["cost"] + records["fee"] if is_money else np.ones(len(records))
    shares_fees = is_money and records["fee"].any() and len(problem.catalogue) > 1

    sees, chosen, left = _reduced(sees[(points.values > 0) & sees.any(axis=1)], costs, monitor)
    is_proved = not shares_fees
    if len(sees):
        if np.count_nonzero(sees) > _MOST_ENTRIES:
            return None
        found = optimize.milp(
            costs[left] / (costs.max() or 1),
            integrality=np.ones(len(left)),
            bounds=optimize.Bounds(0, 1),
            constraints=optimize.LinearConstraint(sparse.csr_matrix(sees, dtype=float), 1, np.inf),
            options={"node_limit": _MOST_NODES, "mip_rel_gap": 1e-9},
        )
        if found.x is None:
            return None
        chosen, is_proved = [*chosen, *left[found.x > 0.5]], is_proved and found.status == 0
    layout = new_layout(records["key"][chosen], type_ids=records["type"][chosen])
    return Cover(layout, is_proved) if is_allowed(problem, layout) else None


def _reduced(
    sees: NDArray[np.bool_], costs: NDArray, monitor: Monitor
) -> tuple[NDArray[np.bool_], list[int], NDArray[np.intp]]:
    """What is left of the table, the candidates that every cover needs, and those left."""
    forced: list[int] = []
    left, size = np.arange(len(costs)), 0
    while len(sees) and sees.size != size:
        checkpoint(monitor, 1.0)
        size = sees.size
        # Whatever covers a target also covers those that all its candidates, and more, can see.
        sees = sees[_minimal(sees, np.zeros(len(sees)))]
        # A candidate is needless beside one that sees as much for no more.
        kept = _minimal(~sees.T, costs[left])
        sees, left = sees[:, kept], left[kept]
        is_forced = sees[sees.sum(axis=1) == 1].any(axis=0)
        forced += left[is_forced].tolist()
        sees, left = sees[~sees[:, is_forced].any(axis=1)][:, ~is_forced], left[~is_forced]
    return sees, forced, left


def _minimal(sets: NDArray[np.bool_], costs: NDArray) -> list[int]:
    """The rows that hold no other row which costs no more. Of equal rows, one is kept."""
    waiting = np.lexsort((costs, sets.sum(axis=1)))
    bytes_ = np.packbits(sets[waiting], axis=1)
    words = np.pad(bytes_, ((0, 0), (0, -bytes_.shape[1] % 8)))
    words, kept = np.ascontiguousarray(words).view(np.uint64), []
    while len(waiting):
        kept.append(int(waiting[0]))
        stays = (words[0] & ~words).any(axis=1) | (costs[waiting] < costs[waiting[0]])
        waiting, words = waiting[stays], words[stays]
    return sorted(kept)
