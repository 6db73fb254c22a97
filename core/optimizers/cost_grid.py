"""Plans by size: their number of sensors or, where prices can differ, their cost."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from ..domain.catalogue import Offer
from ..domain.goal import MAX_SENSORS, Goal
from ..domain.problem import Problem
from ..runtime.errors import InputError
from ..search.layout import Layout, cost_of, count_of

# Prices are told apart down to this share of the dearest.
_FINEST_PRICE = 1e-6
_WINDING = 10


class CostGrid:
    """Sizes are whole numbers: sensors, or steps of money of which every price is a multiple."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._goal, cabling = problem, problem.goal, problem.cabling
        prices = np.concatenate([[offer.cost for offer in problem.catalogue], problem.site_fees])
        if cabling is not None:
            prices = np.append(prices, [cabling.cost_per_m, cabling.long_cost or 0])
        is_priced = len(problem.catalogue) > 1 or problem.has_site_costs
        self.is_money = bool(prices.any()) and (is_priced or problem.goal.budget is not None)
        self._step = _common_step(prices) if self.is_money else 1.0
        rests = np.abs(prices - (prices / self._step).round() * self._step)
        has_budget = self.is_money and problem.goal.budget is not None
        self._is_step_exact = has_budget and bool((rests <= 1e-12 * prices).all())
        cheapest = min(offer.cost for offer in problem.catalogue.sensor_offers)
        dearest = max(offer.cost for offer in problem.catalogue) + problem.site_fees.max()
        dearest += _dearest_run(problem)
        # The sizes of the cheapest and of the dearest plan of one sensor.
        self.least = self._size(cheapest + _least_fee(problem)) if self.is_money else 1
        self.dearest = self._size(dearest) if self.is_money else 1

    @property
    def most(self) -> int:
        goal, count = self._goal, self._goal.sensor_count or MAX_SENSORS
        if not self.is_money:
            return count
        if goal.budget is not None:
            return math.floor(goal.budget / self._step + _FINEST_PRICE)
        # Relays do not count as sensors, so their number has no limit of its own.
        has_relays = any(sensor_type.relay for sensor_type in self._problem.catalogue.kinds)
        return self.dearest * (MAX_SENSORS if has_relays else count)

    @property
    def spendable(self) -> float | None:
        """The budget, without the change that no plan could spend."""
        return self.most * self._step if self._is_step_exact else self._goal.budget

    def size_of(self, layout: Layout) -> int:
        problem = self._problem
        return self._size(cost_of(problem, layout)) if self.is_money else count_of(problem, layout)

    def problem_of(self, size: int) -> Problem:
        """The most coverage for at most that size, within the problem's own limits."""
        if not self.is_money:
            return self._problem.with_goal(Goal(size, None, self._goal.target_percent))
        # Half a step more buys nothing more, and leaves room for the rounding of prices.
        budget = min((size + 0.5) * self._step, self._goal.budget or math.inf)
        return self._problem.with_goal(replace(self._goal, budget=budget))

    def size_of_one(self, offer: Offer) -> int:
        """Of a sensor of that type, on the cheapest site."""
        return max(self._size(offer.cost + _least_fee(self._problem)), 1) if self.is_money else 1

    def _size(self, cost: float) -> int:
        return round(cost / self._step)


def require_affordable(problem: Problem) -> None:
    offer, fee = min(problem.catalogue.sensor_offers, key=lambda o: o.cost), _least_fee(problem)
    if not problem.goal.affords(offer.cost + fee):
        name = f', "{offer.name}",' if offer.name else ""
        site = f", and its site at least {fee:,.12g}" if fee else ""
        raise InputError(
            f"The budget, {problem.goal.budget:,.12g}, buys nothing: the cheapest sensor{name} "
            f"costs {offer.cost:,.12g}{site}. Raise the budget to {offer.cost + fee:,.12g} or more."
        )


def _least_fee(problem: Problem) -> float:
    is_any_paid = problem.sites.holds_any(problem.existing_sites["key"])
    return 0.0 if is_any_paid else float(problem.site_fees.min())


def _dearest_run(problem: Problem) -> float:
    """No run costs more, unless its routes wind to many times the terrain's width."""
    cabling, terrain = problem.cabling, problem.terrain
    if cabling is None:
        return 0.0
    across_m = terrain.shape[0] * terrain.cell_height_m + terrain.shape[1] * terrain.cell_width_m
    to_hub_m = np.nan_to_num(cabling.ways(0, 0)[1][0], posinf=0)
    return cabling.cost_per_m * (to_hub_m + _WINDING * across_m) + (cabling.long_cost or 0)


def _common_step(prices: np.ndarray) -> float:
    """Euclid's algorithm, which stops at what is only rounding."""
    least = _FINEST_PRICE * prices.max()

    def divisor(first: float, second: float) -> float:
        while second > least:
            first, second = second, abs(math.remainder(first, second))
        return first

    step = reduce(divisor, sorted(prices, reverse=True))
    return float(prices.max() / round(prices.max() / step))
