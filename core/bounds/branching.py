"""Lowers the bound by branch and price.

A fraction of a sensor is ruled out by a limit on the sensors of one type or in one circle: at
most n there, or at least n + 1. To bar a single site would only move it to the next cell.
"""

from __future__ import annotations

import heapq
import itertools
import math

import numpy as np
from numpy.typing import NDArray

from .candidates import CandidateList, ProgramColumn
from .limits import Limit, distances_m
from .relaxation import Relaxation, Stop, tighten
from .work_limit import WorkLimit

_ROOT_ROUNDS, _BRANCH_ROUNDS = 60, 10
# In points of coverage.
_ROOT_TOLERANCE, _BRANCH_TOLERANCE = 0.02, 0.05
# Covers the rounding of chances to single precision.
_MARGIN = 1e-5
# A small fraction may be the solver's error, so it is cut at only where there is no other.
_LEAST_FRACTIONS = 0.08, 0.01
_LEAST_RADIUS_M = 0.01


class Tree:
    """All the layouts within some limits, cut into parts that each have a bound.

    Parts that cannot pass `percent`, the coverage of the best layout in hand, are dropped.
    """

    def __init__(
        self,
        candidates: CandidateList,
        limits: list[Limit],
        start: list[ProgramColumn],
        percent: float,
        work_limit: WorkLimit,
    ) -> None:
        self._candidates, self._allowance, self.percent = candidates, work_limit, percent
        self._objective_step, self._numbers = (
            candidates.demand_points.objective_step,
            itertools.count(),
        )
        self._leaves: list[tuple[float, int, Relaxation]] = []
        self._add(Relaxation.around(candidates, limits, start), _ROOT_TOLERANCE, _ROOT_ROUNDS)

    @property
    def top(self) -> Relaxation:
        """The part with the highest bound, while that is above `percent`."""
        return self._leaves[0][2]

    @property
    def bound(self) -> float:
        highest = self.top.bound + _MARGIN if self._leaves else self.percent
        if self._objective_step and highest < math.inf:
            highest -= (highest - self._candidates.demand_points.percent) % self._objective_step
        return highest if highest > self.percent + _MARGIN else self.percent

    @property
    def to_beat(self) -> float:
        """The least coverage that would be a gain."""
        base = self._candidates.demand_points.percent
        if not self._objective_step:
            return self.percent
        objective_steps = math.floor((self.percent + _MARGIN - base) / self._objective_step) + 1
        return base + objective_steps * self._objective_step - _MARGIN

    def branch(self) -> bool:
        """Cut the top part in two. False if nothing in its solution can be ruled out."""
        leaf = self.top
        sides = _sides(self._candidates, leaf)
        if sides:
            heapq.heappop(self._leaves)
        for side in sides:
            self._add(leaf.within(side), _BRANCH_TOLERANCE, _BRANCH_ROUNDS)
        return bool(sides)

    def _add(self, part: Relaxation, tolerance: float, rounds: int) -> None:
        stop = Stop(self.to_beat, max(tolerance, self._objective_step / 10), rounds)
        part = tighten(self._candidates, part, stop, self._allowance)
        if part.bound >= stop.to_beat:
            # Of equals the newest comes first, which is nearest to whole sensors.
            heapq.heappush(self._leaves, (-part.bound, -next(self._numbers), part))


def _sides(candidates: CandidateList, leaf: Relaxation) -> list[Limit]:
    """Every allowed layout keeps one of these limits, and the leaf's solution neither."""
    if not leaf.in_use:
        return []
    problem, amounts = candidates.demand_points.problem, np.array([pair[1] for pair in leaf.in_use])
    records = candidates.records[[column.candidate for column, _ in leaf.in_use]]
    each_type = np.eye(len(problem.catalogue))
    counts = (amounts[:, None] * each_type[records["type"]]).sum(axis=0)
    type_id = _fractions(counts).argmax()
    for least in _LEAST_FRACTIONS:
        if _fractions(counts)[type_id] > least:
            limit = Limit(each_type[type_id], math.floor(counts[type_id]))
            return [limit, limit.passed()]
        clash = _clash(records[amounts > 0.5], problem.min_spacing_m, np.ones(len(each_type)))
        circle = None if clash else _circle(records, amounts, each_type, least)
        if clash or circle:
            return [circle, circle.passed()] if circle else clash
    return []


def _clash(records: NDArray, spacing_m: float, every_type: NDArray) -> list[Limit]:
    """Circles round two sites that are too close, so small that one of them must stay empty."""
    for site in records if spacing_m else ():
        away_m = distances_m(records, site["south_m"], site["east_m"])
        radii_m = 0.49 * np.minimum(away_m, spacing_m - away_m)
        if radii_m.max() > _LEAST_RADIUS_M:
            return [
                Limit(every_type, 0, 0.0, each["south_m"], each["east_m"], radii_m.max())
                for each in (site, records[radii_m.argmax()])
            ]
    return []


def _circle(records: NDArray, amounts: NDArray, each_type: NDArray, least: float) -> Limit | None:
    """The circle round a site in use that holds half a sensor over, with a wide gap round it."""
    best, best_merit = None, 0.0
    for site in records:
        for by_type in np.unique([each_type.sum(axis=0), each_type[site["type"]]], axis=0):
            away_m = distances_m(records, site["south_m"], site["east_m"])
            order = np.argsort(away_m, kind="stable")
            held, radii_m = (
                (amounts * by_type[records["type"]])[order].cumsum()[:-1],
                away_m[order],
            )
            gaps_m, fractions = np.diff(radii_m), _fractions(held)
            merits = fractions * (fractions > least) * gaps_m / (radii_m[1:] + 1e-9)
            if len(merits) and merits.max() > best_merit:
                last, best_merit = merits.argmax(), merits.max()
                centre = site["south_m"], site["east_m"]
                radius_m = radii_m[last] + gaps_m[last] / 2
                best = Limit(by_type, math.floor(held[last]), 0.0, *centre, radius_m)
    return best


def _fractions(counts: NDArray) -> NDArray:
    return np.abs(counts - counts.round())
