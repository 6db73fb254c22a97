"""What may be bought: the types that each site allows, the budget, and the numbers of sensors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...domain.candidates import Candidates
from ...domain.goal import MAX_SENSORS
from ...runtime.jit import inner_kernel
from ..layout import VACANT, Layout, Pose, cost_of, count_of
from .scope import Scope

# Money is counted in whole parts of the budget. Sums then never drift, and the currency's unit
# cannot change a plan.
BUDGET_UNITS = 10**12
_NO_BUDGET = 2**62
# Without a budget, the dearest item stands for this share of one, so that no sum overflows.
_DEAREST_SHARE = 1e-3
# No search may relax these limits.
_FORBIDDEN = 1e6
_MONEY, _SENSORS = range(2)


class Ledger(NamedTuple):
    costs: NDArray[np.int64]  # by site and type; negative where it is not allowed
    prices: NDArray[np.int64]  # by type, on the site where it costs least
    is_sensor: NDArray[np.bool_]
    fees: NDArray[np.int64]  # by site
    left: NDArray[np.int64]  # of money, and of sensors
    stock: NDArray[np.int64]
    stock_of: NDArray[np.int64]  # by type, its place in the stock
    tenants: NDArray[np.int32]  # by site

    def emptied(self, slots: int) -> Ledger:
        tenants = np.zeros(len(self.fees), np.int32)
        return self._replace(left=self.left.copy(), stock=self.stock.copy(), tenants=tenants)

    @property
    def money_left(self) -> int:
        return int(self.left[_MONEY])

    @property
    def sensors_left(self) -> int:
        return int(self.left[_SENSORS])


def state_for(scope: Scope) -> Ledger:
    problem, fixed = scope.problem, scope.fixed
    catalogue, goal = problem.catalogue, problem.goal
    _, costs, fees, is_allowed = Candidates.of(problem, scope.sites)
    # Those of the dearest type, so that no plan can pass the budget.
    fees = (fees * is_allowed).max(axis=1) * ~np.isin(scope.sites["key"], fixed["site"])
    scale = goal.budget or max(costs.max(initial=0), fees.max(initial=0)) / _DEAREST_SHARE or 1.0
    stock_of = np.array(catalogue.stock_of, np.int64)
    money = _NO_BUDGET
    if goal.budget is not None:
        spent = cost_of(problem, fixed) + scope.reserved
        money = int(_in_units(goal.budget, scale) - _in_units(spent, scale))
    limits = [MAX_SENSORS if offer.max_count is None else offer.max_count for offer in catalogue]
    return Ledger(
        np.where(is_allowed, _in_units(costs, scale), -1),
        _in_units(costs.min(axis=0, where=is_allowed, initial=costs.max(initial=0)), scale),
        np.array([not sensor_type.relay for sensor_type in catalogue.kinds]),
        _in_units(fees, scale),
        np.array([money, (goal.sensor_count or MAX_SENSORS) - count_of(problem, fixed)], np.int64),
        np.array(limits, np.int64) - np.bincount(stock_of[fixed["type"]], minlength=len(catalogue)),
        stock_of,
        np.empty(0, np.int32),
    )


def _in_units(money: ArrayLike, budget: float) -> NDArray[np.int64]:
    """Rounded down, so that three thirds fit, but only after the division's own error is gone."""
    shares = np.minimum(np.divide(money, budget), 2.0)
    return np.rint(shares * (100 * BUDGET_UNITS)).astype(np.int64) // 100


@inner_kernel
def marginal_cost(ledger: Ledger, site: int, type_id: int) -> int:
    """Of one more sensor, with the site's fee if it would be the first there."""
    if type_id == VACANT:
        return 0
    return ledger.costs[site, type_id] + (ledger.fees[site] if ledger.tenants[site] == 0 else 0)


@inner_kernel
def can_buy(ledger: Ledger, site: int, type_id: int) -> bool:
    return type_id == VACANT or (
        ledger.costs[site, type_id] >= 0
        and ledger.stock[ledger.stock_of[type_id]] > 0
        and ledger.is_sensor[type_id] <= ledger.left[_SENSORS]
        and marginal_cost(ledger, site, type_id) <= ledger.left[_MONEY]
    )


@inner_kernel
def violation(ledger: Ledger, sites: NDArray, poses: Layout, sensor: int, pose: Pose) -> float:
    return 0.0 if can_buy(ledger, pose.site, pose.type_id) else _FORBIDDEN


@inner_kernel
def lift(ledger: Ledger, sites: NDArray, poses: Layout, sensor: int) -> None:
    site, type_id = poses[sensor]["site"], poses[sensor]["type"]
    if type_id != VACANT:
        ledger.tenants[site] -= 1
        ledger.stock[ledger.stock_of[type_id]] += 1
        ledger.left[_SENSORS] += ledger.is_sensor[type_id]
        ledger.left[_MONEY] += marginal_cost(ledger, site, type_id)


@inner_kernel
def put(ledger: Ledger, sites: NDArray, poses: Layout, sensor: int) -> None:
    site, type_id = poses[sensor]["site"], poses[sensor]["type"]
    if type_id != VACANT:
        ledger.left[_MONEY] -= marginal_cost(ledger, site, type_id)
        ledger.left[_SENSORS] -= ledger.is_sensor[type_id]
        ledger.stock[ledger.stock_of[type_id]] -= 1
        ledger.tenants[site] += 1
