"""Scores and orders a finished layout, on targets fine enough to tell close ones apart."""

from __future__ import annotations

import heapq

from ..domain.problem import Problem
from ..runtime.monitor import checkpoint
from .context import Job
from .layout import Layout
from .sampling import Sampler
from .scoring import rebuild, switch
from .subproblem import Stage

_FINE_TARGETS_PER_VIEW = 16_000
# Once the time is up, targets are this many times further apart.
_HASTE = 3


def fine_stride(sampler: Sampler) -> int:
    return sampler.stride_for(_FINE_TARGETS_PER_VIEW)


def estimate_gain(problem: Problem, sampler: Sampler, layout: Layout, job: Job) -> float:
    return Stage(problem, sampler, fine_stride(sampler), job, layout["site"]).gain_of(layout)


def most_useful_first(problem: Problem, sampler: Sampler, layout: Layout, job: Job) -> Layout:
    """Found from the end, by always dropping the sensor that is missed least."""
    stride = fine_stride(sampler) * (_HASTE if job.is_out_of_time() else 1)
    stage = Stage(problem, sampler, stride, job.part(0, 0.8), layout["site"])
    views, network, poses = stage.views, stage.new_network(), stage.poses_of(layout)
    rebuild(views, network, poses)
    # A sensor's loss seldom falls when another goes, so an old figure serves as a lower bound.
    losses = [(0.0, sensor) for sensor in range(len(poses))]
    dropped: list[int] = []
    while losses:
        checkpoint(job.monitor, 0.8 + 0.2 * len(dropped) / len(poses))
        _, sensor = heapq.heappop(losses)
        loss = switch(views, network, poses, sensor, False)
        if losses and loss > losses[0][0] + 1e-9:
            switch(views, network, poses, sensor, True)
            heapq.heappush(losses, (loss, sensor))
        else:
            dropped.append(sensor)
    return layout[dropped[::-1]]
