"""The maximal covering location problem (Church and ReVelle 1974), with prices and site fees."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from sensor_placement.core import Problem, compute_coverage

_LIMIT_S = 120


class CoveringProgram:
    """For all-round crisp types on listed sites, and targets that weigh alike.

    Its variables are x, a type on a site; u, a site in use; and y, a set of cells that the same
    candidates see. Each x is at most its site's u, and each y at most the sum of its x.
    """

    def __init__(self, problem: Problem) -> None:
        self._goal, offers = problem.goal, range(len(problem.catalogue))
        keys = np.arange(len(problem.sites))
        sensors = [problem.sensor_on(key, 0, 0, offer) for key in keys for offer in offers]
        seen = [
            compute_coverage(problem.terrain, [sensor], problem.model).probability.ravel() > 0
            for sensor in sensors
        ]
        seen_by, cells = np.unique(np.transpose(seen), axis=0, return_counts=True)
        on_site = sparse.kron(sparse.eye(len(keys)), np.ones((len(offers), 1)))
        self._at_most_zero = sparse.bmat(
            [
                [-sparse.csr_matrix(seen_by, dtype=float), None, sparse.eye(len(cells))],
                [sparse.eye(len(sensors)), -on_site, None],
            ]
        )
        prices = np.tile([offer.cost for offer in problem.catalogue], len(keys))
        fees, no_sites, no_cells = problem.site_records(keys)["cost"], 0 * keys, 0 * cells
        self._costs = np.r_[prices, fees, no_cells]
        self._counts = np.r_[np.ones(len(sensors)), no_sites, no_cells]
        self._percents = np.r_[0 * prices, no_sites, 100 * cells / cells.sum()]

    def most_percent(self) -> tuple[float, bool]:
        """An upper bound for the problem's count or budget, and whether it is reached."""
        goal = self._goal
        limit = (self._costs, goal.budget) if goal.budget else (self._counts, goal.sensor_count)
        bound, is_proved = self._least(-self._percents, LinearConstraint(limit[0], ub=limit[1]))
        return -bound, is_proved

    def least_cost(self, percent: float) -> tuple[float, bool]:
        """A lower bound, and whether it is reached."""
        return self._least(self._costs, LinearConstraint(self._percents, lb=percent))

    def _least(self, objective: NDArray, limit: LinearConstraint) -> tuple[float, bool]:
        solution = milp(
            objective,
            constraints=[LinearConstraint(self._at_most_zero, ub=0), limit],
            integrality=self._percents == 0,
            bounds=Bounds(0, 1),
            options={"time_limit": _LIMIT_S},
        )
        return solution.mip_dual_bound, bool(solution.success)
