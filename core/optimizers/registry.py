"""Finds the optimizer of each method, and gets it ready for a problem."""

from __future__ import annotations

import functools
import importlib
import math
import pkgutil
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..domain.goal import COST_TOLERANCE, MAX_SENSORS, Goal
from ..domain.model import Model
from ..domain.options import Effort, Method, Options
from ..domain.problem import Problem
from ..domain.radio import Links, Node, Signal
from ..domain.terrain import Terrain
from ..runtime.errors import InputError, require_whole
from ..search.context import SearchContext
from ..search.layout import NO_POSES, Layout
from ..search.sampling import Sampler
from ..sensing.tiled_coverage import rehearse_coverage, rehearse_signal
from .exact.rehearsal import rehearsal_of_reach
from .optimizer import Feature, Optimizer, Place


def placer_for(method: Method, problem: Problem) -> Place:
    """Refuses what the method cannot do, before any work is done."""
    require_whole("The method", method, 0, max(Method))
    optimizer = _optimizers()[Method(method)]
    lacking = [each.value for each in Feature.asked_by(problem) if each not in optimizer.supports]
    if lacking:
        raise InputError(
            f"The method {optimizer.method.label} cannot {' or '.join(lacking)}. "
            f"Use the method {Method.AUTOMATIC.label}, or leave that unset."
        )
    optimizer.require_packages()
    if Feature.SEVERAL_TYPES in optimizer.supports:
        return optimizer.place
    return functools.partial(_place_as_many_as_allowed, optimizer.place)


def rehearsals_for(problem: Problem) -> list[Callable[[], None]]:
    """Tiny jobs that call the kernels that the problem needs."""
    is_needed = {
        rehearse_coverage: True,
        rehearse_search: True,
        rehearsal_of_reach(problem): True,
        rehearse_purchases: not problem.has_fixed_count or problem.has_site_costs,
        rehearse_signal: problem.model.signal is not None,
        rehearse_signal_search: problem.model.signal is not None,
        rehearse_connection: problem.links is not None,
    }
    return [rehearsal for rehearsal, needed in is_needed.items() if needed]


def rehearse_search() -> None:
    for method in Method.AUTOMATIC, Method.ANNEALING:
        _rehearse(method)


def rehearse_purchases() -> None:
    _rehearse(budget=3, site_cost=1)


def rehearse_signal_search() -> None:
    _rehearse(model=Model(signal=Signal(1000, 100)))


def rehearse_connection() -> None:
    _rehearse(links=Links([Node(0, 0, 1)]))


def _rehearse(method: Method = Method.AUTOMATIC, **settings: Any) -> None:
    problem = Problem(Terrain(np.zeros((2, 2))), 1, **settings)
    context = SearchContext(Options(Effort.QUICK, iterations=1))
    _optimizers()[method].place(problem, Sampler(problem), context)


@functools.lru_cache(1)
def _optimizers() -> dict[Method, Optimizer]:
    found = pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    modules = (importlib.import_module(module.name) for module in found)
    return {m.OPTIMIZER.method: m.OPTIMIZER for m in modules if hasattr(m, "OPTIMIZER")}


def _place_as_many_as_allowed(
    place: Place, problem: Problem, sampler: Sampler, context: SearchContext
) -> Layout:
    """With one type and no site costs, a budget is a count."""
    goal, offer = problem.goal, problem.catalogue[0]
    limits = [goal.sensor_count or MAX_SENSORS, offer.max_count or MAX_SENSORS]
    if goal.budget is not None and offer.cost > 0:
        limits.append(math.floor(goal.budget * (1 + COST_TOLERANCE) / offer.cost))
    return (
        place(problem.with_goal(Goal(min(limits))), sampler, context) if min(limits) else NO_POSES
    )
