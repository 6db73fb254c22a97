"""Finds the optimizer of each method, and refuses what it does not support."""

from __future__ import annotations

import functools
import importlib
import math
import pkgutil
from dataclasses import replace
from pathlib import Path

from ..domain.goal import COST_TOLERANCE, MAX_SENSORS, Goal
from ..domain.options import Method
from ..domain.problem import Problem
from ..runtime.errors import InputError, require_whole
from ..search.context import SearchContext
from ..search.layout import NO_POSES, Layout
from ..search.sampling import Sampler
from .optimizer import Feature, Optimizer, Place


def optimizer_for(method: Method, problem: Problem) -> Optimizer:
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
        return optimizer
    return replace(optimizer, place=functools.partial(_place_as_many_as_allowed, optimizer.place))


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
