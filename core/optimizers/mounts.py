"""Of plans that are as good and no dearer, takes the one with fewer poles and brackets."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..domain.problem import Problem
from ..search.constraints.registry import is_allowed
from ..search.context import SearchContext
from ..search.exact_scoring import Score, exact_score
from ..search.layout import Layout, cost_of
from .automatic.polish import polish
from .frontier import Trial

# Cameras this near are tried on one mount, the nearest pairs first and no more than so many.
_NEAR_M, _MOST_TRIES = 3.0, 16
# With soft edges no two plans are equal. All moves together may cost this many points.
_AS_GOOD_POINTS = 0.1


def on_fewer_mounts(problem: Problem, chosen: Trial, context: SearchContext) -> Layout:
    """A coverage that was reached stays reached."""
    layout, model = chosen.layout, problem.model
    has_cameras = any(map(model.takes_picture, problem.catalogue.sensor_kinds))
    if not has_cameras or len(layout) < 2 or model.signal is not None:
        return layout
    sites = problem.site_records(np.unique(layout["site"]))
    places_m = np.column_stack([sites["south_m"], sites["east_m"]])
    pairs = cKDTree(places_m).query_pairs(_NEAR_M, output_type="ndarray")
    if len(pairs) == 0:
        return layout
    pairs = pairs[
        np.argsort(np.linalg.norm(np.subtract(*places_m[pairs.T]), axis=1), kind="stable")
    ]
    percent = chosen.score.percent - (0.0 if model.crisp else _AS_GOOD_POINTS)
    if problem.goal.is_reached_by(chosen.score.percent):
        percent = max(percent, problem.goal.target_percent or 0.0)
    least = Score(chosen.score.passing, percent)
    for leaving, staying in sites["key"][np.hstack([pairs, pairs[:, ::-1]]).reshape(-1, 2)][
        :_MOST_TRIES
    ]:
        moved, trial = np.flatnonzero(layout["site"] == leaving), layout.copy()
        trial["site"][moved] = staying
        is_apt = len(moved) and staying in layout["site"] and not context.is_out_of_time()
        if (
            is_apt
            and cost_of(problem, trial) <= cost_of(problem, layout)
            and is_allowed(problem, trial)
        ):
            trial = polish(problem, trial, context, moved)
            if len(trial) == len(layout) and exact_score(problem, trial, context).reaches(least):
                layout = trial
    return layout
