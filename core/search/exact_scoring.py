"""Scores layouts by the exact model, on every target."""

from __future__ import annotations

from typing import Sequence

from ..domain.problem import Problem
from ..domain.results import CoverageFigures
from ..sensing.extras import Extra
from ..sensing.tiled_coverage import Needs, sum_tiles
from .context import SearchContext
from .layout import Layout, sensors_of


def exact_percent(problem: Problem, layout: Layout, context: SearchContext) -> float:
    """Global coverage by the layout and the existing sensors."""
    if len(layout) == 0 and not problem.existing_on_terrain:
        return 0.0
    return exact_figures(problem, layout, context).percent


def exact_figures(
    problem: Problem,
    layout: Layout,
    context: SearchContext,
    *,
    per_sensor: bool = False,
    extras: Sequence[type[Extra]] = (),
) -> CoverageFigures:
    """The existing sensors come first in the figures for each sensor."""
    return sum_tiles(
        problem.targets.window,
        problem.existing_on_terrain + sensors_of(problem, layout),
        problem.model,
        problem.terrain.crop,
        lambda window: problem.weights[window.slices],
        lambda tile: None,
        per_sensor=per_sensor,
        workers=context.workers,
        monitor=context.monitor,
        needs=Needs.of(problem.targets.needs),
        extras=extras,
        focus=problem.targets.squares,
    )
