"""Scores layouts by the exact model, on every target."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ..domain.listed import failed_features
from ..domain.problem import Problem
from ..domain.results import CoverageFigures
from ..sensing.extras import Extra
from ..sensing.tiled_coverage import sum_tiles
from .context import SearchContext
from .layout import Layout, sensors_of

_ROUNDING_POINTS = 1e-9


class Score(NamedTuple):
    """The greater is the better: required features come before coverage."""

    passing: int  # 0, less the number of required features that fail
    percent: float

    def reaches(self, wanted: Score) -> bool:
        return self.passing >= wanted.passing and self.percent >= wanted.percent - _ROUNDING_POINTS


def exact_score(problem: Problem, layout: Layout, context: SearchContext) -> Score:
    """Of the layout and the existing sensors."""
    listed = problem.targets.listed
    percent, probability = 0.0, np.zeros(len(listed), np.float32)
    if len(layout) or problem.existing_on_terrain:
        figures = exact_figures(problem, layout, context)
        percent, probability = figures.percent, figures.listed_probability
    return Score(-len(failed_features(listed, probability)), percent)


def exact_percent(problem: Problem, layout: Layout, context: SearchContext) -> float:
    return exact_score(problem, layout, context).percent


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
        problem.targets.source,
        lambda tile: None,
        per_sensor=per_sensor,
        workers=context.workers,
        monitor=context.monitor,
        extras=extras,
    )
