"""Scores and orders a finished layout, on targets fine enough to tell close ones apart."""

from __future__ import annotations

import heapq

import numpy as np

from ..domain.problem import Problem
from ..runtime.monitor import checkpoint
from .context import SearchContext
from .layout import Layout, is_relay
from .sampling import Sampler
from .scoring import rebuild, toggle
from .subproblem import Subproblem

# Enough to tell apart layouts that differ by a hundredth of a point.
_FINE_TARGETS_PER_VIEW = 16_000
# Once the time is up, targets are this many times further apart.
_HASTE = 3


def fine_stride(sampler: Sampler) -> int:
    return sampler.stride_for(_FINE_TARGETS_PER_VIEW)


def estimate_gain(
    problem: Problem, sampler: Sampler, layout: Layout, context: SearchContext
) -> float:
    if len(layout) == 0:
        return 0.0
    return Subproblem(problem, sampler, fine_stride(sampler), context, layout["site"]).gain_of(
        layout
    )


def most_useful_first(
    problem: Problem, sampler: Sampler, layout: Layout, context: SearchContext
) -> Layout:
    """Found from the end, by always dropping the sensor that is missed least. Relays come last."""
    stride = fine_stride(sampler) * (_HASTE if context.is_out_of_time() else 1)
    subproblem = Subproblem(problem, sampler, stride, context.part(0, 0.8), layout["site"])
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(layout)
    rebuild(matrix, state, poses)
    # A sensor's loss seldom falls when another goes, so an old figure serves as a lower bound.
    losses = [(0.0, sensor) for sensor in range(len(poses))]
    dropped: list[int] = []
    while losses:
        checkpoint(context.monitor, 0.8 + 0.2 * len(dropped) / len(poses))
        _, sensor = heapq.heappop(losses)
        loss = toggle(matrix, state, poses, sensor, False)
        if losses and loss > losses[0][0] + 1e-9:
            toggle(matrix, state, poses, sensor, True)
            heapq.heappush(losses, (loss, sensor))
        else:
            dropped.append(sensor)
    layout = layout[dropped[::-1]]
    return layout[np.argsort(is_relay(problem, layout), kind="stable")]
