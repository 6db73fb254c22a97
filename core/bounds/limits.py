"""Linear limits on what a layout holds, and the most that it can collect within them."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from ..domain.goal import COST_TOLERANCE
from ..domain.problem import Problem

# The first limit's price is sought again from this share of it upward.
_LEAST_SHARE = 0.6
# Of a cost as a share of the budget. The rest would vary with the currency.
_DECIMALS = 14
_ANY_PRICE = 1e9
_GAINER_WORK = 1200


class Limit(NamedTuple):
    """Sensors within a circle use at most `cap`: each `by_type`, or `by_fee` times its money."""

    by_type: NDArray[np.float64]
    cap: float
    by_fee: float = 0.0
    south_m: float = 0.0
    east_m: float = 0.0
    radius_m: float = math.inf

    def use(self, candidates: NDArray) -> NDArray[np.float64]:
        use = self.by_type[candidates["type"]]
        if self.by_fee:
            use = (self.by_fee * candidates["cost"]).round(_DECIMALS)
        if self.radius_m == math.inf:
            return use
        return use * (distances_m(candidates, self.south_m, self.east_m) <= self.radius_m)

    def site_use(self, candidates: NDArray) -> NDArray[np.float64]:
        return (self.by_fee * candidates["fee"]).round(_DECIMALS)

    def passed(self) -> Limit:
        """The layouts that break this limit on a number of sensors."""
        return self._replace(by_type=-self.by_type, cap=-self.cap - 1)


class Selection(NamedTuple):
    """No layout collects more than `most`, less the `losses` of any candidate in it."""

    most: float
    losses: NDArray[np.float64]
    work: float


def distances_m(candidates: NDArray, south_m: float, east_m: float) -> NDArray[np.float64]:
    return np.sqrt((candidates["south_m"] - south_m) ** 2 + (candidates["east_m"] - east_m) ** 2)


def limits_of(problem: Problem) -> list[Limit]:
    """The budget comes first, then the count. Spacing, links and privacy are left out."""
    goal, catalogue, limits = problem.goal, problem.catalogue, []
    if goal.budget is not None:
        # In whole budgets, so that the currency changes nothing.
        unit = goal.budget or 1.0
        cap = goal.budget / unit * (1 + COST_TOLERANCE)
        limits.append(Limit(np.zeros(len(catalogue)), cap, 1 / unit))
    if goal.sensor_count is not None:
        limits.append(Limit(np.ones(len(catalogue)), goal.sensor_count))
    for first in sorted(set(catalogue.stock_of)):
        if (most := catalogue[first].max_count) is not None:
            limits.append(Limit(np.equal(catalogue.stock_of, first).astype(float), most))
    return limits


def charges_of(
    limits: Sequence[Limit], prices: NDArray, candidates: NDArray
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """At those prices of the limits, what each candidate pays, and what its site pays once."""
    charges, rents = np.zeros((2, len(candidates)))
    for limit, price in zip(limits, prices):
        if price > 0:
            charges += price * limit.use(candidates)
        if price > 0 and limit.by_fee:
            rents += price * limit.site_use(candidates)
    return charges, rents


def best_selection(
    limits: Sequence[Limit], prices: NDArray, candidates: NDArray, collected: NDArray
) -> Selection:
    """The Lagrangian bound: the limits are sold at their prices, and each site makes what it can.

    It holds for any prices of 0 or more. That of the first limit is tuned, as a price that is a
    little too low would let thousands of sites make a little each.
    """
    prices = np.r_[_LEAST_SHARE * prices[0], prices[1:]]
    charges, rents = charges_of(limits, prices, candidates)
    profits, use = collected - charges, limits[0].use(candidates)
    gainers = np.flatnonzero(profits > 0)
    gainers = gainers[np.argsort(candidates["key"][gainers], kind="stable")]
    firsts = np.flatnonzero(np.diff(candidates["key"][gainers], prepend=-1))
    own_profits, own_use, copies = profits[gainers], use[gainers], candidates["copies"][gainers]
    sites, site_rents = candidates[gainers[firsts]], rents[gainers[firsts]]
    site_use, sold = limits[0].site_use(sites), prices @ [limit.cap for limit in limits]
    if len(gainers) == 0:
        return Selection(float(sold), -profits, 0.0)

    def most(rise: float) -> float:
        each = (own_profits - rise * own_use).clip(0)
        by_site = np.minimum(
            np.add.reduceat(each * copies, firsts),
            np.maximum.reduceat(each, firsts) * sites["places"],
        )
        made = (by_site - site_rents - rise * site_use).clip(0).sum()
        return float(sold + rise * limits[0].cap + made)

    # Past this, the limit alone would sell for more than the bound is without a rise.
    highest = (most(0.0) - sold) / limits[0].cap if limits[0].cap else _ANY_PRICE
    if own_use.all():
        highest = min(highest, (own_profits / own_use).max())
    rise = minimize_scalar(most, bounds=(0, highest), method="bounded", options={"xatol": 1e-7}).x
    rise = min(0.0, rise, highest, key=most)
    return Selection(most(rise), (rise * use - profits).clip(0), _GAINER_WORK * len(gainers))
