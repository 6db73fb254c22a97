"""Runs one method on one problem, and scores layouts exactly."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..domain.options import Effort, Method, Options
from ..domain.problem import Problem
from ..domain.terrain import Terrain
from ..runtime.errors import InputError
from ..search.context import SearchContext
from ..search.layout import Layout, sensors_of
from ..search.sampling import Sampler
from ..sensing.tiled_coverage import Needs, rehearse_coverage, sum_tiles
from .automatic import method as automatic
from .published import annealing, cmaes, lattice, lbfgs

PLACERS: dict[Method, Callable[[Problem, Sampler, SearchContext], Layout]] = {
    Method.AUTOMATIC: automatic.place,
    Method.CMA_ES: cmaes.place,
    Method.ANNEALING: annealing.place,
    Method.L_BFGS: lbfgs.place,
    Method.LATTICE: lattice.place,
}


def require_able(method: Method, problem: Problem) -> None:
    """Refuse a constraint that the method could break, before any work is done."""
    spacing = []
    if problem.min_spacing_m > 0:
        spacing.append("a minimum spacing (MIN_SPACING)")
    if problem.sensors_per_site is not None:
        spacing.append("a limit on the sensors per site (SENSORS_PER_SITE)")
    if spacing and method != Method.AUTOMATIC:
        raise InputError(
            f"The method {method.label} cannot keep to {' or '.join(spacing)}. "
            f"Use the method {Method.AUTOMATIC.label}, or leave that unset."
        )
    if method == Method.CMA_ES:
        cmaes.import_cma()


def exact_percent(problem: Problem, layout: Layout, context: SearchContext) -> float:
    """Global coverage by the layout and the existing sensors."""
    sensors = problem.existing_on_terrain + sensors_of(problem, layout)
    if not sensors:
        return 0.0
    return sum_tiles(
        problem.targets.window,
        sensors,
        problem.model,
        problem.terrain.crop,
        lambda window: problem.weights[window.slices],
        lambda tile: None,
        per_sensor=False,
        workers=context.workers,
        monitor=context.monitor,
        needs=Needs.of(problem.targets.needs),
    ).percent


def rehearse_search() -> None:
    problem = Problem(Terrain(np.zeros((2, 2))), 1)
    for method in Method.AUTOMATIC, Method.ANNEALING:
        PLACERS[method](
            problem, Sampler(problem), SearchContext(Options(Effort.QUICK, iterations=1))
        )


REHEARSALS = rehearse_coverage, rehearse_search
