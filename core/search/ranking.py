"""Scores and orders a finished layout, on targets fine enough to tell close ones apart."""

from __future__ import annotations

import heapq
import math

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..runtime.monitor import checkpoint
from .constraints.connection import Connection
from .constraints.registry import constraints_for, holding, state_of
from .constraints.scope import Scope
from .context import SearchContext
from .layout import Layout
from .sampling import Sampler
from .scoring import rebuild, toggle
from .subproblem import Subproblem

# Enough to tell apart layouts that differ by a hundredth of a point.
_FINE_TARGETS_PER_VIEW = 16_000
# Once the time is up, targets are this many times further apart.
_HASTE = 3
# Layouts share their targets and lines of sight, up to about this many sensors in all.
_POOLED_SENSORS = 400


def fine_stride(sampler: Sampler) -> int:
    return sampler.stride_for(_FINE_TARGETS_PER_VIEW * math.sqrt(sampler.detail))


def estimate_gains(
    problem: Problem, sampler: Sampler, layouts: list[Layout], context: SearchContext
) -> NDArray[np.float64]:
    """A row for each layout: its gain with the worth of required targets, and without."""
    gains, count = (
        np.zeros((len(layouts), 2)),
        math.ceil(_POOLED_SENSORS / max(*map(len, layouts), 1)),
    )
    for first in range(0, len(layouts), count):
        own = layouts[first : first + count]
        if len(pooled := np.concatenate(own)):
            part = context.part(first / len(layouts), (first + len(own)) / len(layouts))
            subproblem = Subproblem.under(problem, sampler, fine_stride(sampler), part, pooled)
            gains[first : first + count] = [subproblem.gains_of(layout) for layout in own]
    return gains


def most_useful_first(
    problem: Problem, sampler: Sampler, layout: Layout, context: SearchContext
) -> Layout:
    """Found from the end, by always dropping the sensor that is missed least.

    None is dropped while others need it for their link, so a network can be built in this order.
    """
    stride = fine_stride(sampler) * (_HASTE if context.is_out_of_time() else 1)
    subproblem = Subproblem.under(problem, sampler, stride, context.part(0, 0.8), layout)
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(layout)
    rebuild(matrix, state, poses)
    network = _Network(problem, subproblem.sites, poses)
    # A sensor's loss seldom falls when another goes, so an old figure serves as a lower bound.
    losses = [(0.0, sensor) for sensor in range(len(poses))]
    dropped: list[int] = []
    needed: list[tuple[float, int]] = []
    while losses:
        checkpoint(context.monitor, 0.8 + 0.2 * len(dropped) / len(poses))
        _, sensor = heapq.heappop(losses)
        loss = toggle(matrix, state, poses, sensor, False)
        is_least = not losses or loss <= losses[0][0] + 1e-9
        if is_least and (network.lets_go(sensor) or not losses):
            dropped.append(sensor)
            while needed:
                heapq.heappush(losses, needed.pop())
        else:
            toggle(matrix, state, poses, sensor, True)
            heapq.heappush(needed if is_least else losses, (loss, sensor))
    return layout[dropped[::-1]]


class _Network:
    """The links among a layout's sensors, as they are taken out one by one."""

    def __init__(self, problem: Problem, sites: NDArray, poses: Layout) -> None:
        self._links = None
        if problem.links is not None:
            held = holding(constraints_for(Scope(problem, sites)), sites, poses)
            self._links = state_of(held, Connection)

    def lets_go(self, sensor: int) -> bool:
        """Takes it out, unless that would cut others off."""
        return self._links is None or self._links.remove_if_spare(sensor)
